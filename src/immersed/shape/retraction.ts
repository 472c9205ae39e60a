import {
  addScaled,
  dot,
  length,
  scale,
  subtract,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import type { Patch } from "./patches.js";
import { PointGrid } from "./pointGrid.js";
import { forEachSliced, HEAVY_ITEMS, type Sliced } from "./slices.js";
import type { Solid } from "./solid.js";
import { TOUCHING_GAP } from "./wetSurface.js";

/** Patches whose normals are within 20° lie on one smooth face, and need no mitre. */
const SMOOTH_COSINE = 0.94;
/** Patches more than 135° apart are two sides of a thin part, whose thickness already limits the depth. */
const OPPOSITE_COSINE = -0.7;
/** Sweeps over the neighbouring faces. One is exact for right angles. */
const MITRE_SWEEPS = 4;
/** The longest offset at a convex edge or corner (a mitre), over the retraction: a cube's corner needs √3. */
const MITRE_LIMIT = 1.75;

/** A solid that is thinner than this, in cells, closes no face of the grid by its volume alone. */
const THIN_PART = 2.2;

/**
 * Where each patch's marker goes, and the thickness of a thin solid under it. On a solid it lies `retraction` deep, or half way through where the
 * solid is thinner, and equally deep under the faces beyond a convex edge. On a sheet it stays.
 * @param simple whether every facet of the solid is known to bound the union.
 */
export function* retractPatches(
  patches: readonly Patch[],
  solid: Solid,
  simple: boolean,
  retraction: number,
  spacing: number,
): Sliced<{ position: Vector; thickness?: number }[]> {
  const gap = TOUCHING_GAP * spacing;
  /** The distance along a ray at which it leaves the union, or `far`. */
  const findExit = (origin: ReadonlyVector, direction: ReadonlyVector, near: number, far: number): number =>
    solid
      .cast(origin, direction, near, far)
      .find(
        ({ distance, cosine }) =>
          cosine > 0 && (simple || !solid.contains(addScaled(origin, direction, distance + gap))),
      )?.distance ?? far;

  const points = new Float64Array(3 * patches.length);
  const grid = new PointGrid(points, retraction + spacing);
  const thicknesses: (number | undefined)[] = [];
  const depths = new Float64Array(patches.length);
  yield* forEachSliced(patches.length, HEAVY_ITEMS, (index) => {
    const { point, normal, sheet } = patches[index];
    if (sheet) return;
    const exit = Math.max(0, findExit(point, scale(normal, -1), -gap, Math.max(THIN_PART, 2 * retraction)));
    const depth = Math.min(exit / 2, retraction);
    thicknesses[index] = exit < THIN_PART ? exit : undefined;
    // The ray finds no exit where it leaves through a hole.
    depths[index] = solid.open && !solid.contains(addScaled(point, normal, -depth)) ? 0 : depth;
    points.set(point, 3 * index);
    grid.add(index);
  });

  const positions: Vector[] = [];
  yield* forEachSliced(patches.length, HEAVY_ITEMS, (index) => {
    const patch = patches[index];
    const straight = addScaled(patch.point, patch.normal, -depths[index]);
    positions.push(straight);
    if (depths[index] === 0) return;
    const faces = grid.found
      .slice(0, grid.search(index))
      .filter((other) => meetAtConvexEdge(patch, patches[other], gap));
    if (faces.length === 0) return;

    const mitre = subtract(sinkUnder(straight, [...faces, index], patches, depths), straight);
    const wanted = length(mitre);
    if (wanted === 0) return;
    const direction = scale(mitre, 1 / wanted);
    const allowed = Math.min(wanted, Math.sqrt((MITRE_LIMIT * retraction) ** 2 - depths[index] ** 2));
    const room = findExit(straight, direction, 0, 2 * allowed) / 2;
    positions[index] = addScaled(straight, direction, room);
  });
  return positions.map((position, index) => ({ position, thickness: thicknesses[index] }));
}

function meetAtConvexEdge(patch: Patch, other: Patch, gap: number): boolean {
  const cosine = dot(patch.normal, other.normal);
  if (cosine > SMOOTH_COSINE || cosine < OPPOSITE_COSINE) return false;
  const toOther = subtract(other.point, patch.point);
  return dot(toOther, patch.normal) < gap && dot(toOther, other.normal) > -gap;
}

/** Pushes a point in turn under each patch's plane, by that patch's depth. */
function sinkUnder(
  start: Vector,
  faces: readonly number[],
  patches: readonly Patch[],
  depths: Float64Array,
): Vector {
  let position = start;
  for (let sweep = 0; sweep < MITRE_SWEEPS; sweep++) {
    for (const face of faces) {
      const { point, normal } = patches[face];
      const excess = dot(position, normal) - dot(point, normal) + depths[face];
      if (excess > 0) position = addScaled(position, normal, -excess);
    }
  }
  return position;
}
