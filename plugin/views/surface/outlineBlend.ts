import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../../../src/immersed/shape/slices.js";
import { STENCIL_SIZE, wallPointOf, type VertexStencils } from "../../../src/loads/surface/vertexStencils.js";

/** A vertex less than this far under the outline, in cells, lies on it. */
const ON_OUTLINE = 0.15;

/**
 * A 2D solid's end caps lie within its outline. By the nearest point of that they would show a seam wherever two sides
 * are equally near. This gives their vertices Floater's (2003) mean value coordinates instead, wᵢ ∝ (nᵢ·rᵢ) dsᵢ / |rᵢ|³,
 * where rᵢ leads to marker i. The markers of each sector round a vertex count as the heaviest of them.
 */
export function* blendInsideOutline(
  positions: Float64Array,
  { markers }: BodyShape,
  { sides, weights }: VertexStencils,
): Sliced {
  const points = markers.map(wallPointOf);
  yield* forEachSliced(positions.length / 3, HEAVY_ITEMS, (vertex) => {
    const first = STENCIL_SIZE * vertex;
    const offsetTo = (marker: number): number[] =>
      [0, 1].map((axis) => points[marker][axis] - positions[3 * vertex + axis]);
    const depthUnder = (marker: number, [x, y]: number[]): number =>
      markers[marker].sheet ? 0 : x * markers[marker].normal[0] + y * markers[marker].normal[1];
    const nearest = sides[first] >> 1;
    const depth = weights[first] === 0 ? 0 : depthUnder(nearest, offsetTo(nearest));
    if (depth < ON_OUTLINE) {
      return;
    }
    const sectors = Array.from({ length: STENCIL_SIZE }, () => ({ sum: 0, heaviest: 0, marker: nearest }));
    // From deep inside, fewer markers will do.
    for (let marker = 0; marker < markers.length; marker += Math.ceil(depth / 4)) {
      const [x, y] = offsetTo(marker);
      const weight =
        (Math.max(0, depthUnder(marker, [x, y])) * markers[marker].area) / (Math.hypot(x, y) + 1e-9) ** 3;
      const sector =
        sectors[Math.round(STENCIL_SIZE * (1 + Math.atan2(y, x) / (2 * Math.PI))) % STENCIL_SIZE];
      sector.sum += weight;
      if (weight > sector.heaviest) {
        Object.assign(sector, { heaviest: weight, marker });
      }
    }
    const total = sectors.reduce((all, { sum }) => all + sum, 0);
    if (total > 0) {
      sectors
        .sort((a, b) => b.sum - a.sum)
        .forEach(({ sum, marker }, entry) => {
          sides[first + entry] = 2 * marker;
          weights[first + entry] = sum / total;
        });
    }
  });
}
