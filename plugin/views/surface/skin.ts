import type { TriangleSoup } from "../../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../../src/immersed/shape/slices.js";
import { length } from "../../../src/immersed/shape/vectors.js";
import { findStencils, type VertexStencils } from "../../../src/loads/surface/vertexStencils.js";
import { findWindings, windingOf } from "../../../src/loads/surface/windings.js";
import type { BoundShape } from "../../bodies/form.js";

/** Longer edges are halved, in cells, so that a coarse mesh shows all that its markers know. */
const LONGEST_EDGE = 1.5;
/** On a body with more area than this, in square cells, edges stay longer in proportion. */
const MOST_AREA = 20_000;

/** A body's triangles, split for painting. The vertices of its soup come first. */
export interface Skin extends VertexStencils {
  readonly positions: Float64Array;
  readonly indices: Uint32Array;
  /** For each added vertex, the two earlier ones that it lies midway between. */
  readonly parents: readonly number[];
}

export function* buildSkin({ soup, shape }: BoundShape, dimensions: 2 | 3): Sliced<Skin> {
  let area = 0;
  yield* forEachSliced(soup.indices.length / 3, LIGHT_ITEMS / 4, (triangle) => {
    const winding = windingOf(soup, triangle);
    area += (dimensions === 3 ? length(winding) : Math.abs(winding[2])) / 2;
  });
  const longest = LONGEST_EDGE * Math.max(1, Math.sqrt(area / MOST_AREA));
  const { indices, parents } = yield* splitEdges(soup, longest, dimensions);
  const positions = withMidpoints(soup.positions, parents);
  const windings = yield* findWindings({ positions, indices });
  const stencils = yield* findStencils({ positions, windings }, shape, soup, dimensions);
  return { ...stencils, positions, indices, parents };
}

/** The positions of a skin's vertices, given those of its soup. */
export function withMidpoints(corners: Float64Array, parents: readonly number[]): Float64Array {
  const positions = new Float64Array(corners.length + (3 * parents.length) / 2);
  positions.set(corners);
  for (let pair = 0, at = corners.length; pair < parents.length; pair += 2) {
    for (let axis = 0; axis < 3; axis++) {
      positions[at++] = (positions[3 * parents[pair] + axis] + positions[3 * parents[pair + 1] + axis]) / 2;
    }
  }
  return positions;
}

/** An edge's fate depends on its length alone, so neighbouring triangles agree and leave no cracks. */
function* splitEdges(
  soup: TriangleSoup,
  longest: number,
  dimensions: 2 | 3,
): Sliced<Pick<Skin, "indices" | "parents">> {
  const points: number[] = [];
  yield* forEachSliced(soup.positions.length, 8 * LIGHT_ITEMS, (at) => points.push(soup.positions[at]));
  const parents: number[] = [];
  const midpoints = new Map<string, number>();
  const midpointOf = (a: number, b: number): number => {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    const midpoint = midpoints.get(key) ?? points.length / 3;
    if (midpoint === points.length / 3) {
      midpoints.set(key, midpoint);
      parents.push(a, b);
      points.push(...[0, 1, 2].map((axis) => (points[3 * a + axis] + points[3 * b + axis]) / 2));
    }
    return midpoint;
  };
  const lengthOf = (a: number, b: number): number => {
    const along = (axis: number): number => points[3 * a + axis] - points[3 * b + axis];
    return Math.hypot(along(0), along(1), dimensions === 3 ? along(2) : 0);
  };

  const indices: number[] = [];
  const pending: number[][] = [];
  for (let first = 0, work = 1; first < soup.indices.length || pending.length > 0; work++) {
    const corners = pending.pop() ?? [...soup.indices.subarray(first, (first += 3))];
    const lengths = corners.map((corner, edge) => lengthOf(corner, corners[(edge + 1) % 3]));
    const edge = lengths.indexOf(Math.max(...lengths));
    if (lengths[edge] > longest) {
      const [a, b, c] = [0, 1, 2].map((step) => corners[(edge + step) % 3]);
      const middle = midpointOf(a, b);
      pending.push([a, middle, c], [middle, b, c]);
    } else {
      indices.push(...corners);
    }
    if (work % MEDIUM_ITEMS === 0) yield;
  }
  return { indices: Uint32Array.from(indices), parents };
}
