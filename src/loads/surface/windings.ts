import type { TriangleSoup } from "../../immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { cross, subtract, vectorAt, type Vector } from "../../math/vectors.js";

/** The cross product of a triangle's edges from its first corner. */
export function windingOf({ positions, indices }: TriangleSoup, triangle: number): Vector {
  const origin = vectorAt(positions, indices[3 * triangle]);
  const edge = (corner: number): Vector =>
    subtract(vectorAt(positions, indices[3 * triangle + corner]), origin);
  return cross(edge(1), edge(2));
}

/** For each vertex, the sum of that over its triangles. */
export function* findWindings(soup: TriangleSoup): Sliced<Float64Array> {
  const windings = new Float64Array(soup.positions.length);
  yield* forEachSliced(soup.indices.length / 3, LIGHT_ITEMS / 4, (triangle) => {
    const winding = windingOf(soup, triangle);
    for (let corner = 0; corner < 3; corner++) {
      for (let axis = 0; axis < 3; axis++)
        windings[3 * soup.indices[3 * triangle + corner] + axis] += winding[axis];
    }
  });
  return windings;
}
