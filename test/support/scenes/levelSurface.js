import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { range, vec } from "./measures.js";

/** A cube's six tetrahedra, by corners whose bits are their offsets along x, y and z. */
const TETRAHEDRA = [
  [1, 3],
  [1, 5],
  [2, 3],
  [2, 6],
  [4, 5],
  [4, 6],
].map(([a, b]) => [0, a, b, 7]);

/** The corners of none, one or two triangles where the field changes sign in a tetrahedron. */
function cut(corners) {
  const [inside, outside] = [true, false].map((side) => corners.filter(({ value }) => value < 0 === side));
  const crossing = (a, b) => Vector3.Lerp(a.point, b.point, a.value / (a.value - b.value));
  const points = inside.flatMap((a) => outside.map((b) => crossing(a, b)));
  return points.length === 4 ? [0, 1, 2, 2, 1, 3].map((index) => points[index]) : points;
}

/** The surface where `field` is zero, within a box. It is open where it meets the box. */
export function createLevelSurface(scene, field, low, high, step) {
  const counts = high
    .subtract(low)
    .asArray()
    .map((side) => Math.round(side / step));
  const positions = range(counts[0] * counts[1] * counts[2]).flatMap((cell) => {
    const first = vec(
      cell % counts[0],
      Math.floor(cell / counts[0]) % counts[1],
      Math.floor(cell / (counts[0] * counts[1])),
    );
    const corners = range(8).map((bits) => {
      const point = first
        .add(vec(bits & 1, (bits >> 1) & 1, bits >> 2))
        .scale(step)
        .add(low);
      return { point, value: field(point) };
    });
    return TETRAHEDRA.flatMap((indices) => cut(indices.map((index) => corners[index]))).flatMap((point) =>
      point.asArray(),
    );
  });
  const mesh = new Mesh("level surface", scene);
  Object.assign(new VertexData(), { positions, indices: range(positions.length / 3) }).applyToMesh(mesh);
  return mesh;
}
