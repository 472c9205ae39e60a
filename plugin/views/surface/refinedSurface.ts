import type { TriangleSoup } from "../../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../../src/immersed/shape/slices.js";
import { findStencils, type VertexStencils } from "../../../src/loads/surface/vertexStencils.js";
import { findWindings, windingOf } from "../../../src/loads/surface/windings.js";
import { length } from "../../../src/math/vectors.js";
import type { MarkerLayout } from "../../../src/structure/markerLayout.js";
import { shapeOnSoup } from "../../../src/structure/shapeOnSoup.js";
import type { BoundShape } from "../../bodies/meshShape.js";
import { splitEdges, type SplitSoup } from "../../mesh/splitEdges.js";
import { blendInsideOutline } from "./outlineBlend.js";

/** Longer edges are halved, in cells, so that a coarse mesh shows all that its markers know. */
const LONGEST_EDGE = 1.5;
/** On a body with more area than this, in square cells, edges stay longer in proportion. */
const MOST_AREA = 20_000;

/** A body's triangles, subdivided for painting, with the markers from which each vertex takes its value. */
export type RefinedSurface = SplitSoup & VertexStencils;

export function* refineSurface(
  { soup, shape }: Pick<BoundShape, "soup" | "shape">,
  dimensions: 2 | 3,
): Sliced<RefinedSurface> {
  let area = 0;
  yield* forEachSliced(soup.indices.length / 3, LIGHT_ITEMS / 4, (triangle) => {
    const winding = windingOf(soup, triangle);
    area += (dimensions === 3 ? length(winding) : Math.abs(winding[2])) / 2;
  });
  const longest = LONGEST_EDGE * Math.max(1, Math.sqrt(area / MOST_AREA));
  const split = yield* splitEdges(soup, longest, dimensions);
  const windings = yield* findWindings(split);
  const stencils = yield* findStencils({ positions: split.positions, windings }, shape, soup, dimensions);
  if (dimensions === 2) {
    yield* blendInsideOutline(split.positions, shape, stencils);
  }
  return { ...split, ...stencils };
}

/** @param soup - what the body draws, at rest */
export function* refineSoftSurface(
  soup: TriangleSoup,
  layout: MarkerLayout,
  dimensions: 2 | 3,
): Sliced<RefinedSurface> {
  return yield* refineSurface({ soup, shape: yield* shapeOnSoup(layout, soup) }, dimensions);
}

/** The positions of a refined surface's vertices, given those of its soup. */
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
