import { babylon, checkedNetwork, networkOf } from "./networks.js";
import {
  box,
  distance,
  exactArea,
  exactVolume,
  expectWithin,
  insideOut,
  mapPoints,
  moved,
} from "./shapes.js";
import { plane, seededRandom, sphere, surface, tilted } from "./shapes.js";

const DOUBLE_SIDED = { sideOrientation: 2 };
const upright = (mesh) => mapPoints(mesh, ([x, y, z]) => [x, z, y]);
const inRegion = ({ network, nodes }, bit) => nodes.filter((_, node) => network.regions[node] & bit);
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe("a closed shell faces outward, keeps its volume and has no slivers", () => {
  const random = seededRandom(1);
  const ball = babylon.icosphere({ radius: 8, flat: true });
  const torus = babylon.torus({ diameter: 16, thickness: 4 });
  test.each([
    ["a UV sphere", babylon.sphere({ diameter: 16, segments: 14 })],
    ["a coarse UV sphere", babylon.sphere({ diameter: 16, segments: 4 })],
    ["a fine sphere", sphere(5, 48)],
    ["a flat-shaded icosphere", ball],
    [
      "an icosphere wound at random",
      ball.flatMap((face) => (random() < 0.5 ? [face] : insideOut([face]))),
      ball,
    ],
    ["a box", tilted(babylon.box({ width: 12, height: 6, depth: 4 }))],
    ["a box whose faces meet at hanging vertices", box([12, 8, 6], (face) => face + 1)],
    ["a cylinder", babylon.cylinder({ height: 20, diameter: 8 })],
    ["a cylinder of needles", babylon.cylinder({ height: 20, diameter: 8, tessellation: 160 })],
    ["a cone", babylon.cylinder({ height: 20, diameterTop: 0, diameterBottom: 10 })],
    ["a double-sided torus", babylon.torus({ diameter: 16, thickness: 4, ...DOUBLE_SIDED }), torus],
    ["two spheres", [...sphere(5, 16), ...moved(sphere(3, 16), [12, 0, 0])]],
  ])("%s", (_, mesh, plain = mesh) => {
    const { network, volume, leastAltitude, meanEdge, junctions } = checkedNetwork(mesh);
    expect(network.isClosed).toBe(true);
    expect(junctions).toBe(0);
    expectWithin(volume, exactVolume(plain), 0.01);
    expect(leastAltitude).toBeGreaterThan(0.15 * meanEdge);
  });
});

test("a closed shell keeps its volume under an elementSize too large for it", () => {
  const lens = mapPoints(babylon.icosphere({ radius: 1, subdivisions: 2 }), ([x, y, z]) => [4 * x, 7 * y, z]);
  expectWithin(checkedNetwork(lens, { elementSize: 7 }).volume, exactVolume(lens), 0.01);
});

describe("a sheet", () => {
  test("keeps a reasonable triangulation", () => {
    const { cells, longestEdge } = checkedNetwork(
      babylon.ground({ width: 24, height: 12, subdivisions: 10 }),
    );
    expect(cells.length).toBe(200);
    expectWithin(longestEdge, Math.hypot(2.4, 1.2), 1e-5);
  });

  test.each([
    ["single", babylon.plane({ width: 24, height: 12 })],
    ["double-sided", babylon.plane({ width: 24, height: 12, ...DOUBLE_SIDED })],
    ["with other diagonals behind", [...plane(24, 12), ...mapPoints(plane(24, 12), ([x, y]) => [-x, y, 0])]],
  ])("of two triangles, %s, becomes an even grid", (_, mesh) => {
    const { cells, area, leastAltitude } = checkedNetwork(tilted(mesh));
    expect(cells.length).toBe(2 * 16 * 8);
    expectWithin(area, 288, 1e-9);
    expectWithin(leastAltitude, 1.5 / Math.SQRT2, 1e-9);
  });

  test("keeps its outline, pinned edge and single pin when decimated", () => {
    const regionsAt = ([x, y]) => (x < -12 + 1e-6 ? 1 : 0) | (Math.hypot(x - 2, y - 1) < 1e-6 ? 2 ** 31 : 0);
    const sheet = checkedNetwork(plane(24, 12, 36), { regionsAt });
    expectWithin(sheet.meanEdge, 1.5, 0.2);
    expectWithin(sheet.area, 288, 1e-9);
    expect(inRegion(sheet, 1)).toEqual(sheet.nodes.filter(([x]) => x < -11.99));
    expect(inRegion(sheet, 2 ** 31).map((node) => distance(node, [2, 1, 0]) < 1e-6)).toEqual([true]);
  });

  test.each([0.7, 4])("takes an elementSize of %d", (elementSize) => {
    // The mean takes in the diagonals of a grid.
    expectWithin(checkedNetwork(plane(24, 24, 16), { elementSize }).meanEdge, elementSize, 0.25);
  });

  test("loses the slivers among randomly placed vertices", () => {
    const random = seededRandom(2);
    const shifts = Array.from({ length: 21 * 21 }, () => 0.999 * (random() - 0.5));
    const sheet = surface(20, 20, (u, v) => {
      const [column, row] = [Math.round(20 * u), Math.round(20 * v)];
      return [column + (column % 20 ? shifts[21 * row + column] : 0), row, 0];
    });
    const { leastAltitude, area } = checkedNetwork(sheet);
    expect(leastAltitude).toBeGreaterThan(0.18);
    expectWithin(area, 400, 1e-9);
  });

  test("stays joined to a fin", () => {
    const half = plane(12, 12);
    const mesh = [...moved(half, [0, 6, 0]), ...moved(half, [0, -6, 0]), ...moved(upright(half), [0, 0, 6])];
    for (const shape of [mesh, mapPoints(mesh, ([x, y, z]) => [x + y + z, y, z])]) {
      const { area, junctions } = checkedNetwork(shape);
      expectWithin(area, exactArea(shape), 1e-6);
      expect(junctions).toBeGreaterThan(4);
    }
  });
});

describe("in 2D", () => {
  test("a plane is an even filament, pinned at one node", () => {
    const line = checkedNetwork(upright(plane(36, 4)), {
      dimensions: 2,
      regionsAt: ([x]) => Number(x < -18 + 1e-6),
    });
    expect(line.cells.length).toBe(24);
    expectWithin(line.leastAltitude, 1.5, 1e-9);
    expect(inRegion(line, 1)).toEqual([[-18, 0, 0]]);
  });

  test("a box keeps its corners, and a circle its area", () => {
    expectWithin(checkedNetwork(insideOut(box([10, 7, 2])), { dimensions: 2 }).volume, 70, 1e-9);
    expectWithin(checkedNetwork(sphere(5), { dimensions: 2, elementSize: 3 }).volume, 25 * Math.PI, 0.01);
  });

  test("lines branch", () => {
    const arm = moved(upright(plane(10, 2)), [5, 0, 0]);
    const arms = [arm, mapPoints(arm, ([x, y, z]) => [y, x, z]), moved(arm, [-10, 0, 0])];
    const { junctions, freeSides, area } = checkedNetwork(arms.flat(), { dimensions: 2 });
    expect([junctions, freeSides]).toEqual([1, 3]);
    expectWithin(area, 30, 1e-9);
  });

  test("a region that the cut misses takes the nearest node", () => {
    const regionsAt = ([x, , z]) => Number(x > 17 && z > 1);
    expect(inRegion(checkedNetwork(upright(plane(36, 4)), { dimensions: 2, regionsAt }), 1)).toEqual([
      [18, 0, 0],
    ]);
  });
});

test.each([
  ["no triangles", [], {}, "INVALID_MESH", /^it has no triangle/],
  ["a vertex that is not finite", moved(plane(1, 1), [NaN, 0, 0]), {}, "INVALID_MESH", /not finite/],
  ["no cut", moved(sphere(1, 8), [0, 0, 5]), { dimensions: 2 }, "INVALID_MESH", /does not cross/],
  ["too many triangles", sphere(9, 8), { elementSize: 0.01 }, "MESH_TOO_LARGE", /larger elementSize/],
  [
    "too many segments",
    sphere(9, 8),
    { elementSize: 1e-5, dimensions: 2 },
    "MESH_TOO_LARGE",
    /larger elementSize/,
  ],
])("a shell with %s is refused", (_, mesh, options, code, message) => {
  expect(() => networkOf(mesh, options)).toThrow(refusal(code, message));
});
