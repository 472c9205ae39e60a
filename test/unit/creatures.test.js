import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { CreateEel, CreateFish, CreateFoil, CreateWing } from "../../dist/plugin/index.js";
import { meshVolume } from "../support/scenes/bodies.js";
import { peak, range } from "../support/scenes/measures.js";
import { createScene, drawnVertices } from "./meshScene.js";

const scene = createScene();
const solids = { CreateEel, CreateFish, CreateFoil };

function trianglesOf(mesh) {
  const [points, indices] = [drawnVertices(mesh), mesh.getIndices()];
  return range(indices.length / 3).map((at) => range(3).map((corner) => points[indices[3 * at + corner]]));
}

const windingOf = (mesh) =>
  Math.sign(trianglesOf(mesh).reduce((sum, [a, b, c]) => sum + a.dot(b.cross(c)), 0));
const extentOf = (mesh) => mesh.getBoundingInfo().boundingBox.extendSize.scale(2);
const integrate = (f, to) => range(1e4).reduce((sum, at) => sum + f(((at + 0.5) * to) / 1e4), 0) * (to / 1e4);

describe.each(Object.keys(solids))("%s", (name) => {
  test.each([8, 13, 64])("is watertight at a tessellation of %i", (tessellation) => {
    const key = (point) => point.asArray().map((value) => Math.round(value * 1e7) + 0);
    const edges = trianglesOf(solids[name]("solid", { tessellation }, scene)).flatMap((corners) =>
      range(3).map((at) => [key(corners[at]), key(corners[(at + 1) % 3])]),
    );
    const sorted = (list) => list.map((edge) => edge.join(" ")).sort();
    expect(sorted(edges)).toEqual(sorted(edges.map(([from, to]) => [to, from])));
  });

  test.each([false, true])("faces outwards as Babylon's sphere does, right-handed: %s", (rightHanded) => {
    const handed = createScene();
    handed.useRightHandedSystem = rightHanded;
    const [mesh, sphere] = [solids[name]("solid", {}, handed), CreateSphere("sphere", {}, handed)];
    expect([windingOf(mesh), mesh.sideOrientation]).toEqual([windingOf(sphere), sphere.sideOrientation]);
    const normals = mesh.getVerticesData("normal");
    const points = drawnVertices(mesh);
    const top = points.findIndex(({ y }) => y === Math.max(...points.map((point) => point.y)));
    expect(normals[3 * top + 1]).toBeGreaterThan(0);
    expect(mesh.getVerticesData("uv").every((value) => value >= 0 && value <= 1)).toBe(true);
    expect(mesh.isVertexBufferUpdatable("position")).toBe(true);
  });
});

test("the eel is a hemisphere and a cone, and its x–y plane holds their outline", () => {
  const eel = CreateEel("eel", { length: 2 }, scene);
  const exact = (2 / 3) * Math.PI * 0.08 ** 3 + (Math.PI / 3) * 0.08 ** 2 * 1.92;
  expect(Math.abs(meshVolume(eel) / exact - 1)).toBeLessThan(0.01);
  const outline = drawnVertices(eel).filter(({ z }) => Math.abs(z) < 1e-9);
  const gapOf = ({ x, y }) =>
    x < -0.92 ? Math.hypot(x + 0.92, y) - 0.08 : Math.abs(y) - (0.08 * (1 - x)) / 1.92;
  expect(outline).toHaveLength(128);
  expect(peak(outline.map(gapOf))).toBeLessThan(1e-6);
});

test("the fish has the danio's proportions and volume", () => {
  const fish = CreateFish("fish", { length: 1.165 }, scene);
  const halfHeight = (x) =>
    x < 0.1 ? 0.1525 * Math.tanh(6 * x + 1.8) : 0.075 - 0.076 * Math.tanh(6.3 * x - 3.08);
  const body = integrate((s) => (Math.PI * halfHeight(s - 0.3) ** 2) / 2.2, 1);
  const chord = (z) => -80.283 * z ** 3 + 13.351 * z ** 2 - 0.786 * z + 0.1075;
  const fin = 2 * integrate((z) => 0.0817 * chord(z) ** 2, 0.15);
  expect(Math.abs(meshVolume(fish) / (body + fin) - 1)).toBeLessThan(0.01);
  expect(Vector3.Distance(extentOf(fish), new Vector3(1.165, 0.3, 0.3 / 2.2))).toBeLessThan(0.001);
  expect(fish.getBoundingInfo().minimum.x).toBeCloseTo(-1.165 / 2, 6);
});

test("a NACA 0012 is 12% thick at 30% of its chord, with an area of 0.0817 chords squared", () => {
  const foil = CreateFoil("foil", { chord: 2, span: 3 }, scene);
  expect(Vector3.Distance(extentOf(foil), new Vector3(2, 0.24, 3))).toBeLessThan(0.001);
  expect(drawnVertices(foil).reduce((a, b) => (b.y > a.y ? b : a)).x).toBeCloseTo(-0.4, 1);
  expect(meshVolume(foil) / 12).toBeCloseTo(0.0817, 3);
});

test("a NACA 4412 lies 6% either side of a mean line that is 4% high at 40%", () => {
  const points = drawnVertices(CreateFoil("foil", { naca: "4412", tessellation: 512 }, scene));
  const heights = points.filter(({ x }) => Math.abs(x + 0.1) < 0.002).map(({ y }) => y);
  expect(Math.max(...heights)).toBeCloseTo(0.04 + 0.058, 3);
  expect(Math.min(...heights)).toBeCloseTo(0.04 - 0.058, 3);
});

test.each([
  ["right", false, 1],
  ["left", false, -1],
  ["right", true, -1],
])(
  "the %s wing, right-handed: %s, is a flat sheet from the origin that faces up",
  (side, rightHanded, sign) => {
    const handed = createScene();
    handed.useRightHandedSystem = rightHanded;
    const wing = CreateWing("wing", { length: 2, chord: 0.5, side }, handed);
    expect(Vector3.Distance(extentOf(wing), new Vector3(0.5, 0, 2))).toBeLessThan(0.001);
    expect(wing.getBoundingInfo().boundingBox.center.z).toBeCloseTo(sign, 6);
    expect(wing.getVerticesData("normal").every((value, at) => at % 3 !== 1 || value > 0.999)).toBe(true);
  },
);

test.each([
  [CreateFish, { lenght: 1 }, /Did you mean "length"/],
  [CreateFish, { length: 0 }, /length is 0/],
  [CreateEel, { radius: 0.6 }, /radius is 0.6/],
  [CreateEel, { tessellation: 2 }, /tessellation is 2/],
  [CreateFoil, { naca: 12 }, /naca is 12/],
  [CreateFoil, { naca: "2012" }, /naca is "2012"/],
  [CreateFoil, { naca: "2400" }, /naca is "2400"/],
  [CreateWing, { side: "port" }, /side is "port"/],
])("bad options are refused, and leave no mesh: %#", (create, options, message) => {
  const count = scene.meshes.length;
  expect(() => create("bad", options, scene)).toThrow(message);
  expect(scene.meshes).toHaveLength(count);
});
