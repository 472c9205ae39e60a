import { addScaledAt } from "../../math/vectors.js";
import type { ShapeOptions, TriangleSoup } from "./bodyShape.js";
import { classifyParts } from "./classify.js";
import { findParts } from "./parts.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "./slices.js";
import { weldSoup } from "./weld.js";

/**
 * The outward normal of each triangle that bounds a solid in 3D, and zero for the others. A cut alone cannot
 * tell a hole through a solid from a part buried in it, and leaks far more at a gap than the surface does.
 */
export function* findOutwardNormals(
  soup: TriangleSoup,
  surface: ShapeOptions["surface"],
): Sliced<Float64Array> {
  const facets = yield* weldSoup(soup, 3);
  const parts = yield* findParts(facets);
  const isSolid = yield* classifyParts(facets, parts, surface);
  const normals = new Float64Array(soup.indices.length);
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    addScaledAt(normals, facets.triangles[facet], facets.normals, facet, isSolid[parts.ofFacet[facet]]);
  });
  return normals;
}
