import { CreateIcoSphere } from "@babylonjs/core/Meshes/Builders/icoSphereBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidSeries } from "babylon-immersed-fluid";
import { range } from "./measures.js";
import { stepAsync } from "./world.js";

/** How the squares of a sheet are cut: whether square (i, j) takes the rising diagonal. */
export const PATTERNS = {
  slanted: () => true,
  alternating: (i, j) => (i + j) % 2 === 0,
  irregular: (i, j) => Math.sin(12.9 * i + 78.2 * j) > 0,
};

/** A sheet of `along` by `across` squares, whose point (s, t) of the unit square lies at `place(s, t)`. */
export function createSheet(scene, along, across, place, pattern = "alternating") {
  const shake = (index, count, phase) =>
    (index + (pattern === "irregular" && index > 0 && index < count ? 0.25 * Math.sin(phase) : 0)) / count;
  const data = new VertexData();
  data.positions = range(along + 1).flatMap((i) =>
    range(across + 1).flatMap((j) =>
      place(shake(i, along, 37 * i + 11 * j), shake(j, across, 17 * i + 53 * j)).asArray(),
    ),
  );
  data.indices = range(along).flatMap((i) =>
    range(across).flatMap((j) => {
      const [a, b, c, d] = [0, across + 1, across + 2, 1].map((step) => i * (across + 1) + j + step);
      return PATTERNS[pattern](i, j) ? [a, b, c, a, c, d] : [a, b, d, b, c, d];
    }),
  );
  VertexData.ComputeNormals(data.positions, data.indices, (data.normals = []));
  const mesh = new Mesh("sheet", scene);
  data.applyToMesh(mesh);
  return mesh;
}

export async function pointsOfAsync(body) {
  const positions = await body.getPositionsAsync();
  return range(positions.length / 3).map((vertex) => Vector3.FromArray(positions, 3 * vertex));
}

/** Returns the function that gives the mean position of the vertices that a test picks now. */
export async function trackAsync(body, isPicked) {
  const picked = (await pointsOfAsync(body)).flatMap((point, vertex) => (isPicked(point) ? [vertex] : []));
  return async () => {
    const points = await pointsOfAsync(body);
    return picked.reduce(
      (sum, vertex) => sum.addInPlace(points[vertex].scale(1 / picked.length)),
      Vector3.Zero(),
    );
  };
}

/** The volume that a closed mesh's triangles enclose, with its vertices at these points. */
export function enclosedVolume(mesh, points) {
  const indices = mesh.getIndices();
  const cone = (first) => {
    const [a, b, c] = [0, 1, 2].map((corner) => points[indices[first + corner]].subtract(points[0]));
    return a.dot(b.cross(c)) / 6;
  };
  return Math.abs(range(indices.length / 3).reduce((sum, triangle) => sum + cone(3 * triangle), 0));
}

/** The largest extent of points along a direction. */
export function extentAlong(points, direction) {
  const heights = points.map((point) => point.dot(direction));
  return Math.max(...heights) - Math.min(...heights);
}

/** Takes steps until a time, and returns the series of what `measureAsync` gives after each. */
export async function recordAsync(volume, until, dt, measureAsync) {
  const steps = Math.round((until - volume.system.time) / dt);
  return new FluidSeries(
    await stepAsync(volume, steps, dt, async (time) => ({ time, dt, value: await measureAsync() })),
  );
}

/** The length of the line through some points. */
export const lengthThrough = (points) =>
  points.slice(1).reduce((sum, point, index) => sum + Vector3.Distance(point, points[index]), 0);

/** A geodesic sphere with an even mesh. */
export function createCapsule(scene, radius, subdivisions, position = Vector3.Zero()) {
  const mesh = CreateIcoSphere("capsule", { radius, subdivisions, flat: false }, scene);
  mesh.position = position;
  return mesh;
}
