import type { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { eigenpairs } from "../../src/math/eigen.js";
import type { MassProperties } from "../havok/bodyAccess.js";
import { dot, times, worldAxes, type Vector6, type Matrix6 } from "../math/spatial.js";

/** Zero inertia locks an axis in Havok. Here it is this many times the largest inertia in play. */
const LOCKED_INERTIA = 1e9;

/** The mass properties that Havok is given for one step, and the same as a matrix in world axes. */
export interface EffectiveMass {
  readonly properties: MassProperties;
  readonly matrix: Matrix6;
}

export function inertiaMatrix(mass: number, moments: Vector6, axes: Quaternion): Matrix6 {
  const rows = worldAxes(axes);
  const moment = (a: Vector6, b: Vector6): number =>
    moments[0] * a[0] * b[0] + moments[1] * a[1] * b[1] + moments[2] * a[2] * b[2];
  return [
    [mass, 0, 0, 0, 0, 0],
    [0, mass, 0, 0, 0, 0],
    [0, 0, mass, 0, 0, 0],
    ...rows.map((row) => [0, 0, 0, moment(row, rows[0]), moment(row, rows[1]), moment(row, rows[2])]),
  ];
}

/** The body's own principal moments of inertia, in kg·m², from those per unit mass. */
export function principalMoments(mass: number, inertia: Vector6, resistance: Matrix6): Vector6 {
  const largest = Math.max(mass * Math.max(...inertia), resistance[3][3], resistance[4][4], resistance[5][5]);
  return inertia.map((moment) => (moment > 0 ? mass * moment : LOCKED_INERTIA * largest));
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
  const [[xx, xy], [, yy]] = resistance;
  const least = isPlanar ? (xx + yy) / 2 - Math.hypot((xx - yy) / 2, xy) : eigenpairs(resistance)[2].value;
  const mass = ownMass + Math.max(0, least);
  const ownMoments = principalMoments(ownMass, ownInertia, resistance);
  const [x, y, z] = worldAxes(axes);
  const moments = [0, 1, 2].map((index) => {
    const spin = [0, 0, 0, x[index], y[index], z[index]];
    return ownMoments[index] + dot(spin, times(resistance, spin));
  });
  const inertia = moments.map((moment, index) => (ownInertia[index] > 0 ? moment / mass : 0));
  return { properties: [centre, mass, inertia, orientation], matrix: inertiaMatrix(mass, moments, axes) };
}
