import type { TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../src/immersed/shape/slices.js";

/** Splitting adds at most this many vertices; beyond that it leaves longer edges. */
const MOST_ADDED = 200_000;

/** A soup with shorter edges. The vertices that it had come first. */
export interface SplitSoup extends TriangleSoup {
  /** For each added vertex, the two earlier ones that it lies midway between. */
  readonly parents: readonly number[];
  /** Where each of the old triangles starts among the indices, and where the last one ends. */
  readonly starts: readonly number[];
}

/** In 2D nothing varies along z, so length along it does not count. */
export function edgeLength(points: ArrayLike<number>, a: number, b: number, dimensions: number): number {
  let sum = 0;
  for (let axis = 0; axis < dimensions; axis++) sum += (points[3 * a + axis] - points[3 * b + axis]) ** 2;
  return Math.sqrt(sum);
}

/** Halves long edges. Whether an edge is split depends on its length alone, so neighbouring triangles agree, even across seams. */
export function* splitEdges(soup: TriangleSoup, longest: number, dimensions: number): Sliced<SplitSoup> {
  return (
    (yield* trySplitting(soup, longest, dimensions)) ?? (yield* splitEdges(soup, 2 * longest, dimensions))
  );
}

/** Gives nothing if it would add too many vertices. */
function* trySplitting(
  soup: TriangleSoup,
  longest: number,
  dimensions: number,
): Sliced<SplitSoup | undefined> {
  const [points, indices, parents, starts]: number[][] = [[], [], [], []];
  yield* forEachSliced(soup.positions.length, 8 * LIGHT_ITEMS, (at) => points.push(soup.positions[at]));
  const mostVertices = points.length / 3 + MOST_ADDED;
  const midpoints = new Map<number, number>();
  const midpointOf = (a: number, b: number): number => {
    const key = Math.min(a, b) * 2 * mostVertices + Math.max(a, b);
    const midpoint = midpoints.get(key) ?? points.length / 3;
    if (midpoint === points.length / 3) {
      midpoints.set(key, midpoint);
      parents.push(a, b);
      for (let axis = 0; axis < 3; axis++) points.push((points[3 * a + axis] + points[3 * b + axis]) / 2);
    }
    return midpoint;
  };
  const pending: number[][] = [];
  for (let first = 0, work = 1; first < soup.indices.length || pending.length > 0; work++) {
    if (pending.length === 0) starts.push(indices.length);
    const corners = pending.pop() ?? [...soup.indices.subarray(first, (first += 3))];
    const lengths = corners.map((corner, at) =>
      edgeLength(points, corner, corners[(at + 1) % 3], dimensions),
    );
    const edge = lengths.indexOf(Math.max(...lengths));
    if (lengths[edge] > longest) {
      const [a, b, c] = [0, 1, 2].map((step) => corners[(edge + step) % 3]);
      const middle = midpointOf(a, b);
      if (middle >= mostVertices) return undefined;
      pending.push([a, middle, c], [middle, b, c]);
    } else {
      indices.push(...corners);
    }
    if (work % MEDIUM_ITEMS === 0) yield;
  }
  starts.push(indices.length);
  return { positions: Float64Array.from(points), indices: Uint32Array.from(indices), parents, starts };
}
