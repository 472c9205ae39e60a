import type { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { triple } from "../../src/grid/grid.js";
import { eigenvalueRange } from "../../src/math/eigen.js";
import type { MassProperties } from "../havok/bodyAccess.js";
import {
  quadraticForm,
  rotationMatrixToRef,
  ZERO_VECTOR,
  zeroMatrix,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";

/** Zero inertia locks an axis in Havok. Here it is this many times the largest inertia in play. */
const LOCKED_INERTIA = 1e9;

/** The mass properties that Havok is given for one step, and the same as a matrix in world axes. */
export interface EffectiveMass {
  readonly properties: MassProperties;
  readonly matrix: Matrix6;
}

const scratchAxes = zeroMatrix();
const scratchSpin = ZERO_VECTOR.slice();

/** The inertia of a body about its centre of mass, in world axes. `result` must be zero, or hold another such inertia. */
export function inertiaMatrix(
  mass: number,
  moments: Vector6,
  axes: Quaternion,
  result = zeroMatrix(),
): Matrix6 {
  const rows = rotationMatrixToRef(axes, scratchAxes);
  for (let row = 0; row < 3; row++) {
    result[row][row] = mass;
    for (let column = 0; column < 3; column++) {
      const a = rows[row];
      const b = rows[column];
      result[3 + row][3 + column] =
        moments[0] * a[0] * b[0] + moments[1] * a[1] * b[1] + moments[2] * a[2] * b[2];
    }
  }
  return result;
}

/** The body's own principal moments of inertia, in kg·m², from those per unit mass. */
export function principalMoments(mass: number, inertia: Vector6, resistance: Matrix6): number[] {
  const own = mass * Math.max(inertia[0], inertia[1], inertia[2]);
  const largest = Math.max(own, resistance[3][3], resistance[4][4], resistance[5][5]);
  return triple((axis) => (inertia[axis] > 0 ? mass * inertia[axis] : LOCKED_INERTIA * largest));
}

/**
 * The mass that contacts and joints should meet: the body's own with the fluid's. Havok's mass has no
 * direction, so it takes the least, of those in the plane if it moves in one.
 */
export function effectiveMassOf(
  [centre, ownMass, ownInertia, orientation]: MassProperties,
  resistance: Matrix6,
  axes: Quaternion,
  isPlanar: boolean,
): EffectiveMass {
  const mass = ownMass + Math.max(0, isPlanar ? leastInPlane(resistance) : eigenvalueRange(resistance).least);
  const moments = principalMoments(ownMass, ownInertia, resistance);
  const rows = rotationMatrixToRef(axes, scratchAxes);
  for (let axis = 0; axis < 3; axis++) {
    for (let part = 0; part < 3; part++) scratchSpin[3 + part] = rows[part][axis];
    moments[axis] += quadraticForm(resistance, scratchSpin);
  }
  const inertia = triple((axis) => (ownInertia[axis] > 0 ? moments[axis] / mass : 0));
  return { properties: [centre, mass, inertia, orientation], matrix: inertiaMatrix(mass, moments, axes) };
}

/** The lesser eigenvalue of a symmetric matrix's leading 2×2 block. */
function leastInPlane([[xx, xy], [, yy]]: Matrix6): number {
  return (xx + yy) / 2 - Math.hypot((xx - yy) / 2, xy);
}
