import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, cross, dot, length, subtract, unit, type Vector } from "../../math/vectors.js";
import type { CellFinder } from "./cellFinder.js";
import { checkCellCount, MAX_CELLS, meanOf } from "./cellMesh.js";
import {
  fromLongestEdge,
  neighboursOf,
  separation,
  type EditableSurface,
  type Vertex,
} from "./editableSurface.js";
import { straightness } from "./featureLines.js";
import { canMove, tryCollapse, tryFlip, type Care } from "./surfaceEdits.js";

/** Edges are kept between these shares of the wanted size. The halves of a split edge are then just too short. */
const SHORTEST = 0.75;
const LONGEST = 1.4;
/**
 * Edges under the first share of the usual size are collapsed even if that flattens the surface, and under the second
 * even if it moves a feature line.
 */
const SHORT = 0.3;
const TINY = 0.16;
/** A triangle is low under this share of the usual size, and a cap if also under that of its longest edge. */
const CAP_HEIGHT = 0.2;
/** A fine mesh coarsens by this factor in each sweep, so that it stays even. */
const GROWTH = 1.6;
const ROUNDS = 4;
/** Enough sweeps of splits for an edge as long as the largest network. */
const MAX_HALVINGS = 40;
/** Splitting may overshoot the limit on cells by this factor, since collapses follow. */
const MAX_SURPLUS = 4;
/** Repeated sweeps stop at this many even if some edit is still possible. */
const MAX_SWEEPS = 8;
/** A line that turns by less than 10⁻⁵ rad is straight. */
const STRAIGHT_COSINE = 1 - 5e-11;

/**
 * Makes all edges about `size` long, by rounds of splits, collapses, flips and smoothing.
 * @param original the user's surface, on which the vertices stay.
 */
export function* remesh(
  surface: EditableSurface,
  original: CellFinder,
  meanEdge: number,
  size: number,
): Sliced {
  for (let step = Math.min(GROWTH * meanEdge, SHORT * size); step < size; step *= GROWTH) {
    yield* collapseEdges(surface, SHORTEST * step, LONGEST * step, step <= SHORT * size ? "lines" : "curves");
    yield* flipEdges(surface);
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (let sweep = 0; sweep < MAX_HALVINGS && (yield* splitEdges(surface, LONGEST * size)) > 0; sweep++) {
      yield* collapseEdges(surface, SHORT * size, LONGEST * size, "curves");
      yield* flipEdges(surface);
      const count = yield* surface.sweep(() => true);
      if (count > MAX_SURPLUS * MAX_CELLS) checkCellCount(count);
      if (round > 0) break;
    }
    yield* collapseEdges(surface, SHORTEST * size, LONGEST * size, "curves");
    yield* flipEdges(surface);
    yield* forEachSliced(surface.vertices.length, 4 * HEAVY_ITEMS, (index) => {
      relax(surface, surface.vertices[index], original);
    });
  }
  yield* flipEdges(surface);
}

/** Removes edges far shorter than `size` and triangles far lower, and changes nothing else. */
export function* removeSlivers(surface: EditableSurface, size: number): Sliced {
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const edits =
      (yield* collapseEdges(surface, SHORT * size, LONGEST * size, "curves")) +
      (yield* collapseEdges(surface, SHORT * size, LONGEST * size, "lines")) +
      (yield* collapseEdges(surface, TINY * size, Infinity, "topology")) +
      (yield* removeCaps(surface, size));
    if (edits === 0) return;
  }
}

function collapseEdges(
  surface: EditableSurface,
  shortest: number,
  longest: number,
  care: Care,
): Sliced<number> {
  // A vertex that has absorbed another is left alone for this sweep, or it would absorb a whole row of short edges.
  const grown = new Set<Vertex>();
  const merge = (from: Vertex, to: Vertex): boolean => {
    if (grown.has(from) || !tryCollapse(surface, from, to, care, longest)) return false;
    grown.add(to);
    return true;
  };
  return surface.sweep(({ corners }) =>
    corners.some((a, corner) => {
      const b = corners[(corner + 1) % 3];
      if (separation(a, b) >= shortest) return false;
      const preference = importance(a) - importance(b);
      if (care === "topology" && preference !== 0 && grown.has(preference < 0 ? a : b)) return false;
      return preference <= 0 ? merge(a, b) || merge(b, a) : merge(b, a) || merge(a, b);
    }),
  );
}

function importance({ regions, isCorner, lines }: Vertex): number {
  return 4 * Number(isCorner) + 2 * Number(regions !== 0) + Number(lines.length > 0);
}

function splitEdges(surface: EditableSurface, longest: number): Sliced<number> {
  return surface.sweep((triangle) => {
    const [a, b] = fromLongestEdge(triangle);
    if (separation(a, b) <= longest) return false;
    surface.split(a, b, 0.5);
    return true;
  });
}

function flipEdges(surface: EditableSurface): Sliced<number> {
  return surface.sweep((triangle) => {
    const [a, b] = fromLongestEdge(triangle);
    return tryFlip(surface, triangle, a, b, "curves");
  });
}

/** Flips the long edge of each low triangle. Failing that, its apex joins a neighbour, or the edge below it. */
function removeCaps(surface: EditableSurface, size: number): Sliced<number> {
  return surface.sweep((triangle) => {
    const [a, b, apex] = fromLongestEdge(triangle);
    const edge = subtract(b.point, a.point);
    const offset = subtract(apex.point, a.point);
    const base = length(edge);
    const height = length(cross(edge, offset)) / base;
    if (height >= CAP_HEIGHT * size) return false;
    if (tryFlip(surface, triangle, a, b, height < TINY * size ? "lines" : "curves")) return true;
    if (height >= CAP_HEIGHT * base)
      return tryCollapse(
        surface,
        apex,
        separation(apex, a) < separation(apex, b) ? a : b,
        "lines",
        LONGEST * size,
      );

    const foot = dot(offset, edge) / base;
    if (Math.min(foot, base - foot) < Math.max(2 * height, TINY * size)) return false;
    const care = height < TINY * size ? "topology" : "lines";
    const middle = surface.split(a, b, foot / base);
    if (
      tryCollapse(surface, apex, middle, care, Infinity) ||
      tryCollapse(surface, middle, apex, care, Infinity)
    )
      return true;
    surface.collapse(middle, a);
    return false;
  });
}

/** Moves a vertex to the middle of its neighbours: along its line if that is straight, or over the surface. */
function relax(surface: EditableSurface, vertex: Vertex, original: CellFinder): void {
  const { star, lines, point } = vertex;
  if (star.length === 0 || vertex.isCorner) return;
  if (lines.length > 0 && straightness(vertex) < STRAIGHT_COSINE) return;
  const centre = meanOf((lines.length > 0 ? lines : neighboursOf(vertex)).map((other) => other.point));
  const normal = unit(star.reduce<Vector>((sum, triangle) => addScaled(sum, triangle.normal, 1), [0, 0, 0]));
  const level = addScaled(centre, normal, dot(subtract(point, centre), normal));
  const goal = lines.length > 0 ? centre : original.nearest(level).point;
  if (surface.regionsAt(goal) >>> 0 === vertex.regions && canMove(vertex, goal, "curves"))
    vertex.point = goal;
}
