import { triple } from "../../../src/grid/grid.js";
import type { ReadonlyVector, Vector } from "../../../src/math/vectors.js";
import type { Box } from "../../medium/box.js";
import { composeToRef, createAffine, invertToRef, type Affine } from "../../mesh/affine.js";

/** A box along the axes. */
export interface Bounds {
  readonly low: ReadonlyVector;
  readonly high: ReadonlyVector;
}

/**
 * From a soft body's grid units to the world. In 2D z = 0 is the fluid's plane.
 * @param bounds - of a body that is to be shown at the periodic image whose centre is in the box
 * @param offset - is added to the positions first
 */
export function gridToWorld(
  { grid, origin, center }: Box,
  bounds?: Bounds,
  offset: ReadonlyVector = [0, 0, 0],
): Affine {
  const { unit, periodic, extent, dimensions } = grid;
  const map = Float64Array.of(unit, 0, 0, 0, unit, 0, 0, 0, unit, origin.x, origin.y, origin.z);
  if (dimensions === 2) map[11] = center.z;
  for (let axis = 0; axis < dimensions; axis++) {
    map[9 + axis] += unit * offset[axis];
    if (!bounds || !periodic[axis]) continue;
    const middle = (bounds.low[axis] + bounds.high[axis]) / 2 + offset[axis];
    map[9 + axis] -= unit * extent[axis] * Math.floor(middle / extent[axis]);
  }
  return map;
}

/** The map from one space to another, given the map from each to the world. */
export function toSpaceOf(target: Affine, from: Affine): Affine {
  return composeToRef(from, invertToRef(target, createAffine()), createAffine());
}

/** The images of points that are packed as x, y, z. */
export function mapPoints(map: Affine, points: ArrayLike<number>): Float64Array {
  const images = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      images[at + axis] =
        points[at] * map[axis] +
        points[at + 1] * map[3 + axis] +
        points[at + 2] * map[6 + axis] +
        map[9 + axis];
    }
  }
  return images;
}

/** The image of a displacement. */
export function mapVector(map: Affine, [x, y, z]: ReadonlyVector): Vector {
  return triple((axis) => x * map[axis] + y * map[3 + axis] + z * map[6 + axis]);
}

/** The bounds of the image of a box. */
export function mapBounds(map: Affine, { low, high }: Bounds): Bounds {
  const corner = (pick: (a: number, b: number) => number): Vector =>
    triple((axis) => {
      const share = (row: number): number =>
        pick(low[row] * map[3 * row + axis], high[row] * map[3 * row + axis]);
      return map[9 + axis] + share(0) + share(1) + share(2);
    });
  return { low: corner(Math.min), high: corner(Math.max) };
}

/** The bounds of points that are packed as x, y, z. */
export function boundsOf(points: Float64Array): Bounds {
  const low = triple(() => Infinity);
  const high = triple(() => -Infinity);
  for (let at = 0; at < points.length; at++) {
    low[at % 3] = Math.min(low[at % 3], points[at]);
    high[at % 3] = Math.max(high[at % 3], points[at]);
  }
  return { low, high };
}
