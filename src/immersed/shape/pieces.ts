import { addScaled, dot, length, subtract, type ReadonlyVector } from "../../math/vectors.js";
import { centreOf, cornerOf, edgeLength, longestEdge, type Facets } from "./facets.js";
import { pseudoRandom } from "./keyTable.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "./slices.js";

/** Strips lengthen once slivers would need more than this many, beyond the number that their area calls for. */
const MAX_EXTRA_STRIPS = 2_000_000;

/** Receives the centroid and the exact area of a piece of a facet. */
export type PieceVisitor = (facet: number, x: number, y: number, z: number, area: number) => void;

/** A right triangle with its legs along `base` and `rise`, or a segment if `rise` is zero. */
interface Wedge {
  readonly tip: ReadonlyVector;
  readonly base: ReadonlyVector;
  readonly rise: ReadonlyVector;
  readonly area: number;
}

/** Cuts every facet into pieces no more than `size` across: strips along its longest edge, then rows. */
export function* cutIntoPieces(facets: Facets, size: number, visit: PieceVisitor): Sliced {
  const { dimensions, areas } = facets;
  let totalLength = 0;
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    if (areas[facet] > 0) totalLength += longestEdge(facets, facet);
  });
  const maxStrips = MAX_EXTRA_STRIPS + facets.totalArea / size ** (dimensions - 1);
  const sliverStrip = Math.max(size, totalLength / maxStrips);

  let work = 0;
  for (let facet = 0; facet < facets.count; facet++) {
    if (++work > LIGHT_ITEMS) {
      work = 0;
      yield;
    }
    if (areas[facet] === 0) continue;
    const longest = longestEdge(facets, facet);
    if (longest <= size) {
      visit(
        facet,
        centreOf(facets, facet, 0),
        centreOf(facets, facet, 1),
        centreOf(facets, facet, 2),
        areas[facet],
      );
      continue;
    }
    // The long strips of neighbouring slivers are staggered, or their centroids would gather in rings.
    const stretched = sliverStrip > size && areas[facet] < longest * size;
    const stagger = stretched ? pseudoRandom(facet, 0, 0) : 0;
    for (const wedge of wedgesOf(facets, facet, longest)) {
      const strips = Math.ceil(length(wedge.base) / (stretched ? sliverStrip : size));
      for (let strip = -stagger; strip < strips; strip++) {
        const start = Math.max(0, strip / strips);
        const end = Math.min(1, (strip + 1) / strips);
        work += cutStrip(facet, wedge, start, end, dimensions, size, visit);
        if (work > LIGHT_ITEMS) {
          work = 0;
          yield;
        }
      }
    }
  }
}

/** Splits a triangle along its height over the longest edge. */
function wedgesOf(facets: Facets, facet: number, longest: number): Wedge[] {
  let first = 0;
  while (edgeLength(facets, facet, first) < longest) first++;
  const a = cornerOf(facets, facet, first);
  const b = cornerOf(facets, facet, (first + 1) % 3);
  const edge = subtract(b, a);
  const area = facets.areas[facet];
  if (facets.dimensions === 2) return [{ tip: a, base: edge, rise: [0, 0, 0], area }];
  const apex = cornerOf(facets, facet, (first + 2) % 3);
  const share = Math.min(1, Math.max(0, dot(subtract(apex, a), edge) / longest ** 2));
  const foot = addScaled(a, edge, share);
  const rise = subtract(apex, foot);
  return [
    { tip: a, base: subtract(foot, a), rise, area: area * share },
    { tip: b, base: subtract(foot, b), rise, area: area * (1 - share) },
  ];
}

/** Cuts the strip between two shares of a wedge's base into rows of equal area. Returns how many. */
function cutStrip(
  facet: number,
  { tip, base, rise, area }: Wedge,
  start: number,
  end: number,
  dimensions: number,
  size: number,
  visit: PieceVisitor,
): number {
  const sum = start + end;
  const stripArea = area * (end - start) * (dimensions === 2 ? 1 : sum);
  if (stripArea <= 0) return 0;
  const along = dimensions === 2 ? sum / 2 : ((2 / 3) * (sum * sum - start * end)) / sum;
  const rows = Math.max(1, Math.ceil((along * length(rise)) / size));
  for (let row = 0; row < rows; row++) {
    const up = (along * (row + 0.5)) / rows;
    const x = tip[0] + along * base[0] + up * rise[0];
    const y = tip[1] + along * base[1] + up * rise[1];
    const z = tip[2] + along * base[2] + up * rise[2];
    visit(facet, x, y, z, stripArea / rows);
  }
  return rows;
}
