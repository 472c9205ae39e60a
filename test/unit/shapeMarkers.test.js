import {
  areaOf,
  box,
  cylinder,
  distance,
  dot,
  expectWithin,
  moved,
  plane,
  shapeOf,
  sphere,
  sum,
  tilted,
} from "./shapes.js";

const nearest = (point, markers) =>
  Math.min(...markers.map(({ surfacePoint }) => distance(point, surfacePoint)));

test.each([
  ["two triangles", tilted(plane(8, 8))],
  ["a fine sphere", sphere(3, 96)],
  ["long thin triangles", tilted(cylinder(1.5, 8, 2, 200))],
])("markers on %s are about 0.7 cell apart, with no gap and no crowd", (_, mesh) => {
  const shape = shapeOf(mesh);
  const { markers } = shape;
  expectWithin(Math.sqrt(areaOf(shape) / markers.length), 0.7, 0.1);
  const probes = shapeOf(
    mesh.map((triangle) => triangle.map((point) => point.map((value) => 2 * value))),
  ).markers;
  const gaps = probes.map(({ surfacePoint }) =>
    nearest(
      surfacePoint.map((value) => value / 2),
      markers,
    ),
  );
  expect(Math.max(...gaps)).toBeLessThan(0.7);
  const areas = markers.map(({ area }) => area / 0.49);
  expect(Math.min(...areas)).toBeGreaterThan(0.3);
  expect(Math.max(...areas)).toBeLessThan(1.8);
});

test("a sphere's markers lie the retraction under it, and face out of it even if it is inside out", () => {
  const inverted = sphere(3, 96).map(([a, b, c]) => [a, c, b]);
  for (const { position, normal } of shapeOf(inverted, { retraction: 0.4 }).markers) {
    expectWithin(Math.hypot(...position), 2.6, 0.01);
    expect(dot(position, normal) / Math.hypot(...position)).toBeGreaterThan(0.999);
  }
});

test.each([2, 3])("in %iD a box's markers lie on a smaller box, even at its edges", (dimensions) => {
  const size = [6, 4, 3];
  for (const { position } of shapeOf(box(size), { dimensions }).markers) {
    const depths = size.slice(0, dimensions).map((side, axis) => side / 2 - Math.abs(position[axis]));
    expectWithin(Math.min(...depths), 0.5, 0.02);
  }
});

test("a plate thinner than two retractions has its markers on its mid-plane", () => {
  const { markers, volume } = shapeOf(box([6, 6, 0.3]));
  const onFaces = markers.filter(({ normal }) => Math.abs(normal[2]) > 0.9);
  expectWithin(volume, 10.8, 1e-6);
  expectWithin(areaOf({ markers: onFaces }), 72, 0.02);
  expect(Math.max(...onFaces.map(({ position }) => Math.abs(position[2])))).toBeLessThan(0.01);
});

test("a body smaller than a cell still has a closed surface", () => {
  const { markers } = shapeOf(sphere(0.3));
  expect(markers.length).toBeGreaterThan(40);
  const netNormal = [0, 1, 2].map((axis) => sum(markers, ({ normal, area }) => normal[axis] * area));
  expect(Math.hypot(...netNormal) / areaOf({ markers })).toBeLessThan(0.01);
});

test("each marker is bound to a point of the mesh within its patch, and the binding repeats exactly", () => {
  const mesh = moved(tilted(sphere(3, 24)), [5, 0, 0]);
  const shape = shapeOf(mesh);
  for (const { triangle, barycentric, surfacePoint } of shape.markers) {
    const point = [0, 1, 2].map((axis) => sum([0, 1, 2], (at) => barycentric[at] * mesh[triangle][at][axis]));
    expect(distance(point, surfacePoint)).toBeLessThan(0.25);
  }
  expect(shapeOf(mesh)).toEqual(shape);
});
