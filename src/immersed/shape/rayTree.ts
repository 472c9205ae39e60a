import { buildTreeOfBoxes, type BoxTree } from "./boxTree.js";
import { edgeLength, type Facets } from "./facets.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "./slices.js";

/** A triangle is cut into pieces of about this many times its width, and at least half a cell, and into no more than the last. */
const PIECE_ASPECT = 2;
const SHORTEST_PIECE = 0.5;
const MOST_PIECES = 12;
/** Fewer triangles than this are quick to search as they are, and the pieces of more stay under the second number. */
const FEWEST_FACETS = 2000;
const MOST_BOXES = 1_000_000;
/** Covers the rounding of a piece's corners, in cells. */
const PADDING = 1e-9;

/**
 * A tree for rays, in which each long thin triangle has several short boxes (early split clipping).
 * One box round a slanting triangle is nearly empty, so a ray through a CAD model would visit most of them.
 * Returns the given tree where that gains little.
 */
export function* buildRayTree(facets: Facets, whole: BoxTree): Sliced<BoxTree> {
  const { positions, corners, dimensions } = facets;
  const count = whole.items.length;
  const mostPieces = Math.min(MOST_PIECES, Math.floor(MOST_BOXES / count));
  if (dimensions === 2 || count < FEWEST_FACETS || mostPieces < 2) return whole;

  const [items, boxes]: number[][] = [[], []];
  yield* forEachSliced(count, MEDIUM_ITEMS, (index) => {
    const facet = whole.items[index];
    const edges = [0, 1, 2].map((corner) => edgeLength(facets, facet, corner));
    const width = Math.min(...edges);
    const wanted = Math.floor(Math.max(...edges) / Math.max(PIECE_ASPECT * width, SHORTEST_PIECE));
    const pieces = Math.max(1, Math.min(mostPieces, wanted));
    const [left, right, apex] = [0, 1, 2].map(
      (turn) => 3 * corners[3 * facet + ((edges.indexOf(width) + turn) % 3)],
    );
    for (let piece = 0; piece < pieces; piece++) {
      const [from, to, first] = [piece / pieces, (piece + 1) / pieces, boxes.length];
      boxes.push(0, 0, 0, 0, 0, 0);
      for (let axis = 0; axis < 3; axis++) {
        const tip = positions[apex + axis];
        const [a, b] = [positions[left + axis] - tip, positions[right + axis] - tip];
        boxes[first + axis] = tip + Math.min(from * a, to * a, from * b, to * b) - PADDING;
        boxes[first + 3 + axis] = tip + Math.max(from * a, to * a, from * b, to * b) + PADDING;
      }
      items.push(facet);
    }
  });
  return items.length < 2 * count
    ? whole
    : yield* buildTreeOfBoxes(Uint32Array.from(items), Float64Array.from(boxes));
}
