import {
  addScaled,
  cross,
  dot,
  length,
  subtract,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import type { TriangleSoup } from "./bodyShape.js";

/** The weights of a triangle's vertices for its point nearest to `point`. They are never negative. */
export function nearestBarycentric(soup: TriangleSoup, triangle: number, point: ReadonlyVector): Vector {
  const corners = [0, 1, 2].map((corner) =>
    subtract(vectorAt(soup.positions, soup.indices[3 * triangle + corner]), point),
  );
  const [a, b, c] = corners;
  const normal = cross(subtract(b, a), subtract(c, a));
  const shares = [dot(cross(b, c), normal), dot(cross(c, a), normal), dot(cross(a, b), normal)];
  const sum = shares[0] + shares[1] + shares[2];
  if (sum > 0 && Math.min(...shares) >= 0) return [shares[0] / sum, shares[1] / sum, shares[2] / sum];

  let weights: Vector = [1, 0, 0];
  let least = Infinity;
  corners.forEach((start, corner) => {
    const next = (corner + 1) % 3;
    const edge = subtract(corners[next], start);
    const share = Math.min(1, Math.max(0, -dot(start, edge) / dot(edge, edge)));
    const distance = length(addScaled(start, edge, share));
    if (distance < least) {
      least = distance;
      weights = [0, 0, 0];
      weights[corner] = 1 - share;
      weights[next] = share;
    }
  });
  return weights;
}
