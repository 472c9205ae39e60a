import { babylon, checkedNetwork, networkOf } from "./networks.js";
import { box, exactVolume, expectWithin, insideOut, mapPoints, moved } from "./shapes.js";
import { plane, sphere, sum, tilted, torus } from "./shapes.js";

const solidOf = (mesh, options) => checkedNetwork(mesh, { isSolid: true, ...options });
const turned = (mesh, angle) =>
  mapPoints(mesh, ([x, y, z]) => [
    x * Math.cos(angle) - y * Math.sin(angle),
    x * Math.sin(angle) + y * Math.cos(angle),
    z,
  ]);

describe("a box is filled exactly", () => {
  test.each([
    [3, 0, 16 * 3 * 4 * 5, 4 * 5],
    [3, 0.002, 16 * 3 * 4 * 5, 4 * 5],
    [3, 0.7, 16 * 3 * 4 * 5, 4 * 5],
    [2, 0, 21 * 4 * 2, 5],
    [2, 2.1, 21 * 4 * 2, 5],
  ])("in %dD, turned by %d", (dimensions, angle, cellCount, endNodes) => {
    const regionsAt = ([x, y]) => Number(x * Math.cos(angle) + y * Math.sin(angle) < -4 + 1e-6);
    const mesh = turned(babylon.box({ width: 8, height: 1.5, depth: 2 }), angle);
    const { network, cells, volume } = solidOf(mesh, { dimensions, regionsAt });
    expect(cells.length).toBe(cellCount);
    expectWithin(volume, dimensions === 3 ? 24 : 12, 1e-9);
    expect(sum([...network.regions], (bits) => bits)).toBe(endNodes);
    expectWithin(Math.min(...network.thicknesses), 1.5, 1e-9);
  });

  test("when tilted and inside out", () => {
    expectWithin(solidOf(tilted(insideOut(box([9, 5, 4])))).volume, 180, 1e-9);
  });

  test("with a pattern that is its own mirror image", () => {
    const { cells } = solidOf(box([8, 4, 4]), { elementSize: 2 });
    const keys = (points) => points.map((cell) => cell.map(String).sort().join(" ")).sort();
    expect(keys(mapPoints(cells, ([x, y, z]) => [x, -y, z]))).toEqual(keys(cells));
  });
});

describe("a solid keeps its volume and has no slivers", () => {
  const pair = [...sphere(4, 16), ...moved(sphere(3, 16), [10, 0, 0])];
  const rod = tilted(babylon.cylinder({ height: 8, diameter: 8 }));
  const ring = babylon.torus({ diameter: 10, thickness: 7, tessellation: 12 });
  test.each([
    ["a sphere with a hole", sphere(4, 16, 0.92), 3, exactVolume(sphere(4, 16))],
    ["a tilted cylinder", rod, 3, exactVolume(rod)],
    ["a torus", ring, 3, exactVolume(ring)],
    ["two spheres", pair, 3, exactVolume(pair)],
    ["overlapping boxes", [...box([12, 4, 4]), ...moved(box([3, 10, 3]), [2, 5, 0])], 3, 192 + 72],
    ["a disc", sphere(5), 2, 25 * Math.PI],
    ["an annulus", torus(8, 2), 2, 64 * Math.PI],
  ])("%s", (_, mesh, dimensions, expected) => {
    const { volume, leastAltitude, meanEdge, cells } = solidOf(mesh, { dimensions });
    expectWithin(volume, expected, 0.03);
    expect(leastAltitude).toBeGreaterThan(0.15 * meanEdge);
    expect(cells.length).toBeLessThan(5000);
  });

  test("and a sphere has no voids", () => {
    expectWithin(solidOf(babylon.sphere({ diameter: 12, segments: 16 })).area, 144 * Math.PI, 0.03);
  });

  test("and a thin tail is not lost", () => {
    const { nodes } = solidOf([...sphere(8), ...moved(box([20, 0.6, 2]), [16, 0.9, 0])], { dimensions: 2 });
    expect(Math.max(...nodes.map(([x]) => x))).toBeGreaterThan(25.5);
  });
});

const CORNERS = [0, 0, 0, 9, 9, 9, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 0];
const given = (cells) => ({ given: { positions: new Float64Array(CORNERS), cells: new Uint32Array(cells) } });

test("given cells are turned positive, and unused nodes dropped", () => {
  const { nodes, volume } = solidOf([], given([0, 3, 2, 4, 2, 5, 3, 4]));
  expect(nodes.length).toBe(5);
  expectWithin(volume, 1 / 3, 1e-9);
  expectWithin(solidOf([], { dimensions: 2, ...given([0, 3, 2, 2, 5, 3]) }).volume, 1, 1e-9);
});

test.each([
  ["an open sheet", plane(8, 8), {}, "INVALID_MESH", /^it is an open sheet.*addSoftBody/],
  [
    "a sheet on a solid",
    [...box([4, 4, 4]), ...moved(plane(8, 4), [6, 0, 0])],
    {},
    "INVALID_MESH",
    /^a part/,
  ],
  ["a foil", box([40, 40, 0.05]), {}, "INVALID_MESH", /too thin.*elementSize.*addSoftBody/],
  ["too many cells", box([9, 9, 9]), { elementSize: 0.01 }, "MESH_TOO_LARGE", /larger elementSize/],
  ["a part of a cell", [], given([0, 2, 3]), "INVALID_MESH", /4 indices/],
  ["a missing node", [], given([0, 2, 3, 6]), "INVALID_MESH", /node 6/],
  ["a flat cell", [], given([0, 2, 3, 5]), "INVALID_MESH", /flat/],
  ["overlapping cells", [], given([0, 2, 3, 4, 0, 2, 3, 1]), "INVALID_MESH", /overlap/],
])("%s is refused", (_, mesh, options, code, message) => {
  expect(() => networkOf(mesh, { isSolid: true, ...options })).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  );
});
