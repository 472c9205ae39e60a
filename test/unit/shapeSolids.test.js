import { box, cylinder, exactArea, exactVolume, insideOut, mapPoints, moved, plane } from "./shapes.js";
import {
  areaOf,
  distance,
  expectWithin,
  seededRandom,
  shapeOf,
  sphere,
  sum,
  tilted,
  torus,
} from "./shapes.js";

const SIZE = [6, 4, 3];
const brick = tilted(box(SIZE));

describe("a solid has the same volume and wet area", () => {
  const random = seededRandom(1);
  const [a, b] = brick[0];
  test.each([
    ["with 12 triangles", brick],
    ["with 4,800 triangles", tilted(box(SIZE, () => 20))],
    ["inside out", insideOut(brick)],
    ["wound at random", brick.flatMap((triangle) => (random() < 0.5 ? [triangle] : insideOut([triangle])))],
    ["double-sided", [...brick, ...insideOut(brick)]],
    ["with doubled and degenerate triangles", [[a, a, a], [a, b, a], ...brick, ...brick.slice(3, 7)]],
    [
      "with a triangle of no area on an edge",
      [[a, a.map((value, axis) => (value + b[axis]) / 2), b], ...brick],
    ],
    ["with T-junctions", tilted(box(SIZE, (face) => face + 1))],
    ["with cracks", mapPoints(brick, (point) => point.map((value) => value + 1e-3 * random()))],
    [
      "far from its origin, in f32",
      mapPoints(moved(brick, [900, -700, 500]), (point) => point.map(Math.fround)),
    ],
    ["in two halves that touch", tilted([-1.5, 1.5].flatMap((x) => moved(box([3, 4, 3]), [x, 0, 0])))],
    ["in two parts that overlap", tilted([-1, 1].flatMap((x) => moved(box([4, 4, 3]), [x, 0, 0])))],
    ["with a part buried in it", [...brick, ...sphere(1, 12)]],
  ])("%s", (_, mesh) => {
    const shape = shapeOf(mesh);
    expectWithin(shape.volume, 72, 0.005);
    expectWithin(areaOf(shape), 108, 0.01);
    expectWithin(
      sum(shape.innerPoints, ({ volume }) => volume),
      shape.volume,
      1e-9,
    );
    expect(shape.markers.filter(({ sheet }) => sheet)).toEqual([]);
  });
});

test("overlapping spheres have the volume, area and centroid of their union", () => {
  const ball = sphere(3, 64);
  const shape = shapeOf([...ball, ...insideOut(moved(ball, [3, 0, 0]))]);
  // Each loses a cap of height r/2: 5/32 of its volume and a quarter of its area.
  expectWithin(shape.volume, 2 * (27 / 32) * exactVolume(ball), 0.005);
  expectWithin(areaOf(shape), 2 * 0.75 * exactArea(ball), 0.01);
  expect(distance(shape.centroid, [1.5, 0, 0])).toBeLessThan(0.02);
});

test("a small hole leaves a solid, and is reported", () => {
  const shape = shapeOf(tilted(sphere(3, 32, 0.92)));
  expectWithin(shape.volume, exactVolume(sphere(3, 32)), 0.005);
  expect([shape.closedHoles, shapeOf(brick).closedHoles]).toEqual([true, false]);
});

test("inner points have a torus's second moment, and none is in its hole", () => {
  const { innerPoints, volume } = shapeOf(torus(3, 1.2));
  const radii = innerPoints.map(({ position: [x, y] }) => Math.hypot(x, y));
  const moment = sum([...radii.keys()], (index) => innerPoints[index].volume * radii[index] ** 2);
  expectWithin(moment / volume, 3 ** 2 + 0.75 * 1.2 ** 2, 0.02);
  expect(Math.min(...radii)).toBeGreaterThan(1.75);
});

describe("an open surface is a sheet, with its markers on it", () => {
  test.each([
    ["a plane", plane(6, 4), 24],
    ["a double-sided plane", [...plane(6, 4), ...insideOut(plane(6, 4, 3))], 24],
    ["a hemisphere", sphere(3, 24, 0.5)],
    ["a pipe", cylinder(2, 6, 0, 24)],
    ["a cup", cylinder(2, 4, 1, 24)],
  ])("%s", (...[, mesh, area = exactArea(mesh)]) => {
    const shape = shapeOf(tilted(mesh));
    expect([shape.volume, shape.innerPoints]).toEqual([0, []]);
    expectWithin(areaOf(shape), area, 0.01);
    expect(
      shape.markers.every((marker) => marker.sheet && distance(marker.position, marker.surfacePoint) === 0),
    ).toBe(true);
  });
});

test("the surface option overrules the guess", () => {
  expect(shapeOf(brick, { surface: "sheet" }).volume).toBe(0);
  expectWithin(shapeOf(box(SIZE).slice(2), { surface: "solid" }).volume, 72, 0.05);
});

test.each([
  ["a plane", plane(12, 2), true, 12],
  ["a box a tenth of a cell thick", box([12, 2, 0.1]), false, 24 + 1.6],
])("a fin that is %s keeps its markers where it is wet", (_, fin, isSheet, wetArea) => {
  const { markers } = shapeOf([...box(SIZE), ...fin]);
  const onFin = markers.filter(({ surfacePoint: [x] }) => Math.abs(x) > 3.01);
  expectWithin(areaOf({ markers: onFin }), wetArea, 0.05);
  expect(onFin.every(({ sheet, position }) => sheet === isSheet && Math.abs(position[2]) <= 0.05)).toBe(true);
});

describe("in 2D the shape is the cut by z = 0", () => {
  const cut = (mesh) => shapeOf(mesh, { dimensions: 2 });
  test.each([
    ["a sphere off its centre", moved(sphere(5, 96), [0, 0, 3]), 16 * Math.PI, 8 * Math.PI],
    ["a sphere through its vertices", sphere(5, 96), 25 * Math.PI, 10 * Math.PI],
    ["a torus, with its hole", torus(5, 2, 96), 40 * Math.PI, 20 * Math.PI],
    [
      "a torus inside out, with a rod in its hole",
      [...insideOut(torus(5, 2, 96)), ...box([2, 2, 2])],
      40 * Math.PI + 4,
      20 * Math.PI + 8,
    ],
    ["a box with a part buried in it", [...box(SIZE), ...insideOut(box([2, 2, 2]))], 24, 20],
    ["a pipe", cylinder(4, 2, 0, 96), 16 * Math.PI, 8 * Math.PI],
    ["a box that rests on the plane", moved(box(SIZE), [0, 0, 1.5]), 24, 20],
    ["boxes that overlap", [...box(SIZE), ...moved(box(SIZE), [3, 2, 0])], 42, 30],
  ])("%s", (_, mesh, area, perimeter) => {
    const shape = cut(mesh);
    expectWithin(shape.volume, area, 0.005);
    expectWithin(areaOf(shape), perimeter, 0.005);
    expect([...shape.markers, ...shape.innerPoints].every(({ position }) => position[2] === 0)).toBe(true);
  });

  test("a plane across it is a line, and a mesh beside it is nothing", () => {
    const line = cut(mapPoints(plane(6, 4), ([x, y]) => [x, 0, y]));
    expect([line.volume, line.markers.every(({ sheet }) => sheet)]).toEqual([0, true]);
    expectWithin(areaOf(line), 6, 1e-6);
    expect(cut(moved(brick, [0, 0, 9])).markers).toEqual([]);
  });
});

test("a surface too large or not finite is refused", () => {
  const refusal = (code) => expect.objectContaining({ code });
  expect(() => shapeOf(plane(500, 500))).toThrow(refusal("MESH_TOO_LARGE"));
  expect(() => shapeOf(plane(1e30, 1e30))).toThrow(refusal("MESH_TOO_LARGE"));
  expect(() => shapeOf(moved(brick, [NaN, 0, 0]))).toThrow(refusal("INVALID_MESH"));
});
