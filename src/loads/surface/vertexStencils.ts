import { markerDepth } from "../../immersed/points.js";
import type { BodyShape, Marker, TriangleSoup } from "../../immersed/shape/bodyShape.js";
import { buildBoxTree, nearestVertex } from "../../immersed/shape/boxTree.js";
import { PointGrid } from "../../immersed/shape/pointGrid.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, dot, length, scale, subtract, vectorAt, type Vector } from "../../math/vectors.js";
import { linearWeights } from "./linearWeights.js";
import { windingOf } from "./windings.js";

/** The most markers that one vertex takes its value from. */
export const STENCIL_SIZE = 8;
/** A vertex with no marker this near, in cells, is buried: a corner finds two rings of them. */
const REACH = 1.7;
/** Markers within 45° of each other lie on one face. */
const SAME_FACE = Math.SQRT1_2;
/** A marker at right angles to a vertex loses to any that faces its way, in square cells. */
const TURN_PENALTY = REACH ** 2;
/** A marker farther than this from the plane of a face, in cells, lies on another layer. */
const SAME_LAYER = 0.5;

/** How values at the markers are carried to vertices: `STENCIL_SIZE` entries a vertex. */
export interface VertexStencils {
  /** Twice a marker's index, plus one where the vertex faces the back of a sheet. The best match is first. */
  readonly sides: Uint32Array;
  /** They sum to one, or are all zero for a buried vertex. */
  readonly weights: Float32Array;
}

/** Vertices in the frame of a shape's soup. */
export interface Vertices {
  readonly positions: Float64Array;
  /** Normals by the winding of the triangles round each, of any length. */
  readonly windings: Float64Array;
  /** −1 where a vertex's front is opposite to its winding. */
  readonly fronts?: Int8Array;
}

/** In 2D, a vertex off the plane takes the values of the nearest point of the outline. */
export function* findStencils(
  { positions, windings, fronts }: Vertices,
  { markers }: BodyShape,
  soup: TriangleSoup,
  dimensions: 2 | 3,
): Sliced<VertexStencils> {
  const query = markers.length;
  const points = new Float64Array(3 * (query + 1));
  const grid = new PointGrid(points, REACH);
  // A solid's marker looks outward however its triangle is wound.
  const turns = new Int8Array(markers.length);
  yield* forEachSliced(markers.length, LIGHT_ITEMS, (index) => {
    const { triangle, normal } = markers[index];
    points.set(wallPointOf(markers[index]), 3 * index);
    turns[index] = Math.sign(dot(windingOf(soup, triangle), normal));
    grid.add(index);
  });
  const outline = dimensions === 2 && (yield* buildBoxTree(Uint32Array.from(markers.keys()), points));

  const count = positions.length / 3;
  const sides = new Uint32Array(STENCIL_SIZE * count);
  const weights = new Float32Array(sides.length);
  yield* forEachSliced(count, MEDIUM_ITEMS / 2, (vertex) => {
    const position = vectorAt(positions, vertex);
    if (outline) position[2] = 0;
    points.set(position, 3 * query);
    let found = grid.search(query);
    if (found === 0 && outline) {
      points.set(vectorAt(points, nearestVertex(outline, points, position)), 3 * query);
      found = grid.search(query);
    }
    if (found === 0) return;

    const winding = vectorAt(windings, vertex);
    const facing = scale(winding, 1 / (length(winding) || 1));
    const near = grid.found.slice(0, found).map((index) => {
      const { normal, sheet } = markers[index];
      const offset = subtract(vectorAt(points, index), vectorAt(points, query));
      const cosine = turns[index] * dot(normal, facing);
      const square = dot(offset, offset);
      const mismatch = 1 - (sheet ? Math.abs(cosine) : Math.max(cosine, 0));
      return { index, normal, sheet, offset, square, score: square + TURN_PENALTY * mismatch };
    });
    const best = near.reduce((least, one) => (one.score < least.score ? one : least));
    const isOnFace = ({ normal, sheet, offset }: typeof best): boolean => {
      const cosine = dot(normal, best.normal);
      const height = Math.abs(dot(subtract(offset, best.offset), best.normal));
      return sheet === best.sheet && (sheet ? Math.abs(cosine) : cosine) > SAME_FACE && height < SAME_LAYER;
    };
    const others = near.filter((one) => one !== best && isOnFace(one)).sort((a, b) => a.square - b.square);
    const face = [best, ...others.slice(0, STENCIL_SIZE - 1)];
    const front = (fronts?.[vertex] ?? 1) * dot(facing, best.normal) < 0 ? -1 : 1;
    const offsets = face.map(({ offset }) => offset);
    weights.set(linearWeights(offsets, best.normal), STENCIL_SIZE * vertex);
    face.forEach(({ index, normal, sheet }, entry) => {
      sides[STENCIL_SIZE * vertex + entry] =
        2 * index + Number(sheet && front * dot(normal, best.normal) < 0);
    });
  });
  return { sides, weights };
}

/** The point of the true surface straight over a marker. */
export function wallPointOf(marker: Marker): Vector {
  return addScaled(marker.position, marker.normal, markerDepth(marker));
}
