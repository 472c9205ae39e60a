import type { BodyShape, TriangleSoup } from "../immersed/shape/bodyShape.js";
import { nearestBarycentric } from "../immersed/shape/barycentric.js";
import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../immersed/shape/slices.js";
import type { MarkerLayout } from "./markerLayout.js";
import { CellFinder } from "./network/cellFinder.js";

/** A soft body's markers at rest, each bound to the nearest triangle of a soup, as a rigid body's are. */
export function* shapeOnSoup(layout: MarkerLayout, soup: TriangleSoup): Sliced<BodyShape> {
  const finder = yield* CellFinder.build({ positions: soup.positions, cells: soup.indices, nodesPerCell: 3 });
  const markers = [...layout.markers];
  yield* forEachSliced(markers.length, 4 * HEAVY_ITEMS, (index) => {
    const { surfacePoint } = markers[index];
    const triangle = finder.nearest(surfacePoint).cell;
    markers[index] = {
      ...markers[index],
      triangle,
      barycentric: nearestBarycentric(soup, triangle, surfacePoint),
    };
  });
  return { ...layout, markers };
}
