import { addScaled, cross, dot, length, subtract, unit, type ReadonlyVector } from "../../math/vectors.js";
import { CORNER_COSINE, distance } from "./cellMesh.js";
import {
  apexOf,
  neighboursOf,
  separation,
  trianglesOn,
  type EditableSurface,
  type Triangle,
  type Vertex,
} from "./editableSurface.js";
import { straightness } from "./featureLines.js";

/** What a collapse must keep: the surface's curves and lines, its lines alone, or just its topology. */
export type Care = "curves" | "lines" | "topology";

/** An edit may leave a triangle this far from the user's surface, as a cosine: 37°, or else 84°. */
const FAITHFUL_COSINE = 0.8;
const UNFOLDED_COSINE = 0.1;
/** An edit may worsen triangles down to this height over their longest edge. An equilateral one has 0.87. */
const FAIR_QUALITY = 0.2;
/** A vertex with more triangles than this, such as the hub of a fan, stays. */
const MAX_STAR = 24;
/** A flip must gain this share in quality, so that rounding does not undo it. */
const FLIP_GAIN = 1.02;

/** A triangle's height over its longest edge, or −1 if it faces further from `normal` than the cosine allows. */
function quality(
  a: ReadonlyVector,
  b: ReadonlyVector,
  c: ReadonlyVector,
  normal: ReadonlyVector,
  cosine: number,
): number {
  const own = cross(subtract(b, a), subtract(c, a));
  const size = length(own);
  if (dot(own, normal) <= cosine * size) return -1;
  return size / Math.max(distance(a, b), distance(b, c), distance(c, a)) ** 2;
}

/** The quality of a triangle with one of its corners at `point`. */
function qualityWith(
  { corners, normal }: Triangle,
  vertex: Vertex,
  point: ReadonlyVector,
  cosine: number,
): number {
  const corner = corners.indexOf(vertex);
  return quality(point, corners[(corner + 1) % 3].point, corners[(corner + 2) % 3].point, normal, cosine);
}

/** Whether the triangles round a vertex stay fair if it moves. Those that touch `except` do not count. */
export function canMove(vertex: Vertex, point: ReadonlyVector, care: Care, except?: Vertex): boolean {
  const cosine = care === "curves" ? FAITHFUL_COSINE : UNFOLDED_COSINE;
  let after = Infinity;
  for (const triangle of vertex.star) {
    if (except && triangle.corners.includes(except)) continue;
    after = Math.min(after, qualityWith(triangle, vertex, point, cosine));
    if (after <= 0) return false;
  }
  const isNoBetter = (triangle: Triangle): boolean =>
    qualityWith(triangle, vertex, vertex.point, -2) <= after;
  return after >= FAIR_QUALITY || vertex.star.some(isNoBetter);
}

/** Merges `from` into `to` if that keeps what `care` asks, and stretches no edge beyond `longest`. */
export function tryCollapse(
  surface: EditableSurface,
  from: Vertex,
  to: Vertex,
  care: Care,
  longest: number,
): boolean {
  if (from.star.length > MAX_STAR) return false;
  if (care !== "topology") {
    if (from.isCorner || from.regions & ~to.regions) return false;
    if (from.lines.length > 0 && !from.lines.includes(to)) return false;
    if (care === "curves" && from.lines.length > 0 && straightness(from) < CORNER_COSINE) return false;
  }
  const neighbours = neighboursOf(from);
  let before = longest;
  let after = 0;
  for (const other of neighbours) {
    before = Math.max(before, separation(other, from));
    after = Math.max(after, separation(other, to));
  }
  // The long sides of a needle lengthen by far less than its short side.
  if (after > before + separation(from, to) / 4) return false;
  if (!canMove(from, to.point, care, to) || !keepsTopology(from, to, neighbours)) return false;
  surface.collapse(from, to);
  return true;
}

/** Whether a collapse closes no hole or tunnel, pinches no borders together and leaves no loose edge. */
function keepsTopology(from: Vertex, to: Vertex, neighbours: readonly Vertex[]): boolean {
  const apexes = trianglesOn(from, to).map((triangle) => apexOf(triangle, from, to));
  if (apexes.length === 2) {
    if (from.lines.some((end) => trianglesOn(from, end).length !== 2)) return false;
    if (
      trianglesOn(apexes[0], apexes[1]).some(({ corners }) => corners.includes(to)) &&
      from.star.length === 3
    )
      return false;
  }
  if (apexes.some(({ star }) => star.length === 1)) return false;
  return neighbours.every(
    (other) => other === to || apexes.includes(other) || trianglesOn(other, to).length === 0,
  );
}

/** Flips the edge from `a` to `b` of a triangle, if the worse of the two triangles on it gains by that. */
export function tryFlip(
  surface: EditableSurface,
  first: Triangle,
  a: Vertex,
  b: Vertex,
  care: Care,
): boolean {
  if (a.lines.includes(b)) return false;
  const sides = trianglesOn(a, b);
  if (sides.length !== 2) return false;
  const second = sides[sides[0] === first ? 1 : 0];
  const c = apexOf(first, a, b);
  const d = apexOf(second, a, b);
  if (separation(c, d) >= separation(a, b) && care === "curves") return false;
  const normal = unit(addScaled(first.normal, second.normal, 1));
  const cosine = care === "curves" ? FAITHFUL_COSINE : UNFOLDED_COSINE;
  const before = Math.min(qualityWith(first, a, a.point, -2), qualityWith(second, a, a.point, -2));
  const after = Math.min(
    quality(a.point, d.point, c.point, normal, cosine),
    quality(d.point, b.point, c.point, normal, cosine),
  );
  if (after <= FLIP_GAIN * Math.max(0, before) || trianglesOn(c, d).length > 0) return false;
  surface.flip(a, b);
  return true;
}
