import type { FacetMesh } from "./facets.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "./slices.js";

/**
 * The segments in which triangles meet the plane z = 0, unwelded. Every vertex counts as above the
 * plane or below it, never on it, so that the cut of a closed surface is closed.
 */
export function* cutByPlane(mesh: FacetMesh): Sliced<FacetMesh> {
  const { positions, corners } = mesh;
  let highest = -Infinity;
  yield* forEachSliced(corners.length, LIGHT_ITEMS, (corner) => {
    highest = Math.max(highest, positions[3 * corners[corner] + 2]);
  });
  // A mesh that only touches the plane is cut just inside itself, whichever side it is on.
  const isAbove = (vertex: number): boolean =>
    highest > 0 ? positions[3 * vertex + 2] > 0 : positions[3 * vertex + 2] === 0;

  const ends: number[] = [];
  const segments: number[] = [];
  const triangles: number[] = [];
  const addCrossing = (above: number, below: number): number => {
    const fraction = positions[3 * above + 2] / (positions[3 * above + 2] - positions[3 * below + 2]);
    const x = positions[3 * above] + fraction * (positions[3 * below] - positions[3 * above]);
    const y = positions[3 * above + 1] + fraction * (positions[3 * below + 1] - positions[3 * above + 1]);
    return ends.push(x, y, 0) / 3 - 1;
  };
  yield* forEachSliced(mesh.triangles.length, LIGHT_ITEMS, (facet) => {
    let start = -1;
    let end = -1;
    for (let corner = 0; corner < 3; corner++) {
      const from = corners[3 * facet + corner];
      const to = corners[3 * facet + ((corner + 1) % 3)];
      if (isAbove(from) && !isAbove(to)) start = addCrossing(from, to);
      if (isAbove(to) && !isAbove(from)) end = addCrossing(to, from);
    }
    if (start < 0) return;
    segments.push(start, end, end);
    triangles.push(mesh.triangles[facet]);
  });
  return {
    dimensions: 2,
    positions: new Float64Array(ends),
    corners: new Uint32Array(segments),
    triangles: new Uint32Array(triangles),
  };
}
