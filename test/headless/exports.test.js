import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { FieldsToVtkAsync, ForcesToCsv, SeriesToVtk, SurfacesToVtkAsync } from "babylon-immersed-fluid";
import { parse } from "csv-parse/sync";
import { createHeadlessContextAsync } from "../support/headlessContext.js";
import { readElements, readPolyData } from "../support/readVtk.js";
import { createBox } from "../support/scenes/bodies.js";
import { range, vec } from "../support/scenes/measures.js";
import { createSheet } from "../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../support/scenes/world.js";

const NAMES = ['=HYPERLINK("x"),\r\n<b>&amp; é 翼', "]]></Array> flap"];
let context, volume, box, flap, histories, empty;

beforeAll(async () => {
  context = await createHeadlessContextAsync();
  const scene = createPlainScene(context);
  const center = vec(5, 1, -2);
  const refine = { center, size: vec(1.2, 0.8, 0.8) };
  const fluid = { density: 900, kinematicViscosity: 0.02 };
  volume = await createVolumeAsync(
    scene,
    { size: vec(3, 2, 1.5), center, cellSize: 0.1, refine, flow: vec(1, 0, 0), fluid },
    NAMES[0],
  );
  empty = await SurfacesToVtkAsync(volume);
  const mesh = Object.assign(createBox(scene, 0.4, center), { name: NAMES[0] });
  mesh.thinInstanceAdd([Matrix.Translation(-0.3, 0.1, 0), Matrix.Translation(0.2, -0.2, 0)]);
  box = volume.addBody(mesh);
  const sheet = createSheet(scene, 3, 2, (u, v) => center.add(vec(0.6, 0.5 * u, 0.5 * v - 0.25)));
  flap = volume.addSoftBody(Object.assign(sheet, { name: NAMES[1] }), {
    preset: "rubber",
    pinned: ({ y }) => y < 1.01,
  });
  histories = [box, flap].map((body) => body.recordForces());
  await stepAsync(volume, 3, 0.02);
}, 180_000);

afterAll(() => context?.engine.dispose());

test("the fields of a stretched grid read back as the samples at its cells' centres", async () => {
  const { arrays, fieldData, elements } = readElements(await FieldsToVtkAsync(volume), "RectilinearGrid");
  const { x, y, z } = volume.cells;
  expect(elements("Piece")[0].getAttribute("Extent")).toBe(`0 ${x} 0 ${y} 0 ${z}`);
  expect(
    [arrays.x[0], arrays.x[x], arrays.y[0], arrays.z[z]].map((value) => Number(value.toFixed(9))),
  ).toEqual([3.5, 6.5, 0, -1.25]);
  expect(fieldData.getArray("TimeValue").getData()[0]).toBe(volume.system.time);
  expect(fieldData.getArray("volumeName").getData()).toEqual([NAMES[0]]);

  const middle = (faces, cell) => (faces[cell] + faces[cell + 1]) / 2;
  const centres = range(x * y * z).map((cell) =>
    vec(
      middle(arrays.x, cell % x),
      middle(arrays.y, Math.floor(cell / x) % y),
      middle(arrays.z, Math.floor(cell / (x * y))),
    ),
  );
  const samples = await volume.sampleAsync(centres);
  const largest = (error) =>
    samples.reduce((most, sample, cell) => Math.max(most, Math.abs(error(sample, cell))), 0);
  expect(largest(({ velocity }) => velocity.y)).toBeGreaterThan(0.3);
  expect(
    largest(({ velocity }, cell) =>
      velocity.subtract(vec(...arrays.velocity.subarray(3 * cell, 3 * cell + 3))).length(),
    ),
  ).toBeLessThan(1e-4);
  expect(largest(({ pressure }, cell) => pressure - arrays.pressure[cell])).toBeLessThan(
    1e-4 * largest(({ pressure }) => pressure),
  );
}, 60_000);

test("surfaces read back with their places, stresses and names", async () => {
  const data = readPolyData(await SurfacesToVtkAsync(volume));
  const [rigid, soft] = [await box.getSurfaceLoadsAsync(), await flap.getSurfaceLoadsAsync()];
  const pointArray = (name) => [...data.getPointData().getArray(name).getData()];
  expect(data.getFieldData().getArray("meshNames").getData()).toEqual([NAMES[0], NAMES[0], NAMES[1]]);
  expect([...data.getCellData().getArray("mesh").getData()]).toEqual(
    [0, 1, 2].flatMap((mesh) => Array(12).fill(mesh)),
  );
  expect(Math.max(...rigid.pressure)).toBeGreaterThan(100);
  expect(pointArray("pressure")).toEqual([...rigid.pressure, ...soft.pressure]);
  expect(pointArray("backShear")).toEqual([...rigid.back.shear, ...soft.back.shear]);

  const points = [...data.getPoints().getData()];
  expect(points.slice(3 * 48)).toEqual([...(await flap.getPositionsAsync())]);
  const xs = points.slice(0, 3 * 48).filter((_, index) => index % 3 === 0);
  expect([Math.min(...xs), Math.max(...xs)]).toEqual([4.5, 5.4].map(Math.fround));
  expect(
    Math.min(
      ...data
        .getPolys()
        .getData()
        .slice(-48)
        .filter((_, index) => index % 4),
    ),
  ).toBe(48);
  // By the right-hand rule each box encloses its own volume, with a plus sign.
  const polys = data.getPolys().getData();
  const corner = (at) => vec(...points.slice(3 * polys[at], 3 * polys[at] + 3)).subtract(volume.center);
  const cones = range(24).map(
    (at) => corner(4 * at + 1).dot(corner(4 * at + 2).cross(corner(4 * at + 3))) / 6,
  );
  expect(cones.reduce((sum, cone) => sum + cone)).toBeCloseTo(2 * 0.4 ** 3, 5);
  expect(readElements(empty, "PolyData").elements("Piece")[0].getAttribute("NumberOfPoints")).toBe("0");
}, 60_000);

test("a series lists its files by time, whatever they are called", () => {
  const file = `a "b" <c> & 'd'.vtr`;
  const { elements } = readElements(
    SeriesToVtk([
      { time: 0.5, files: [file, "0.vtp"] },
      { time: 1, files: ["1.vtr"] },
    ]),
    "Collection",
  );
  // This parser leaves character references as they are.
  const decode = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  const rows = elements("DataSet").map((entry) =>
    ["timestep", "part", "file"].map((name) => decode(entry.getAttribute(name))),
  );
  expect(rows).toEqual([
    ["0.5", "0", file],
    ["0.5", "1", "0.vtp"],
    ["1", "0", "1.vtr"],
  ]);
});

test("forces read back exactly from CSV, and no name is a formula", () => {
  const rows = parse(ForcesToCsv(histories), { columns: true });
  expect(rows.map(({ body }) => body)).toEqual(
    [`'${NAMES[0]}`, NAMES[1]].flatMap((name) => Array(3).fill(name)),
  );
  expect([rows[2].time_s, rows[2].force_x_N, rows[5].torque_z_Nm].map(Number)).toEqual([
    volume.system.time,
    box.force.x,
    flap.torque.z,
  ]);
});

test.each([
  [() => FieldsToVtkAsync(box), /volume is an object/],
  [() => ForcesToCsv(volume.recordPoint(volume.center)), /recordForces/],
  [() => SeriesToVtk([{ time: NaN, files: [] }]), /frames\[0\].time is NaN/],
  [() => SeriesToVtk([{ time: 0, files: "a.vtr" }]), /a list of paths/],
])("bad input to an export is refused: %#", (action, message) =>
  expect((async () => action())()).rejects.toThrow(message),
);
