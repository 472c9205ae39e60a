import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { range } from "./measures.js";

/** A mesh's triangles, with its vertices at these points. */
export function trianglesOf(mesh, points) {
  const indices = mesh.getIndices();
  return range(indices.length / 3).map((triangle) =>
    [0, 1, 2].map((corner) => points[indices[3 * triangle + corner]]),
  );
}

const orientation = (a, b, c, d) => Math.sign(b.subtract(a).cross(c.subtract(a)).dot(d.subtract(a)));

function pierces(from, to, [a, b, c]) {
  const turns = [orientation(from, to, a, b), orientation(from, to, b, c), orientation(from, to, c, a)];
  return (
    orientation(a, b, c, from) * orientation(a, b, c, to) < 0 &&
    Math.abs(turns[0] + turns[1] + turns[2]) === 3
  );
}

const sizeOf = ([a, b, c]) => Math.max(Vector3.Distance(a, b), Vector3.Distance(a, c));

/** How many pairs of triangles, one from each list, pass through each other. */
export function countCrossings(first, second) {
  const reach = Math.max(...first.map(sizeOf)) + Math.max(...second.map(sizeOf));
  const edgePierces = (own, other) => own.some((from, corner) => pierces(from, own[(corner + 1) % 3], other));
  const cross = (a, b) => Vector3.Distance(a[0], b[0]) < reach && (edgePierces(a, b) || edgePierces(b, a));
  return first.reduce((sum, a) => sum + second.filter((b) => cross(a, b)).length, 0);
}
