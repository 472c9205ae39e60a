import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { MassProperties } from "../havok/havokInternals.js";
import { eigenpairs } from "./eigen.js";
import { dot, inertiaToWorld, join, sixBySix, times, type Six, type SixBySix } from "./spatial.js";

/** Zero inertia locks an axis in Havok. Here it is this many times the largest inertia in play. */
const LOCKED_INERTIA = 1e9;

/** What Havok is told that a body weighs, for one step. */
export interface LentMass {
  readonly properties: MassProperties;
  readonly matrix: SixBySix;
}

export function inertiaMatrix(mass: number, moments: Six, axes: Quaternion): SixBySix {
  const diagonal = [mass, mass, mass, ...moments];
  return inertiaToWorld(
    axes,
    Vector3.ZeroReadOnly,
  )(sixBySix((row, column) => (row === column ? diagonal[row] : 0)));
}

/** The body's own principal moments of inertia, in kg·m², from those per unit mass. */
export function principalMoments(mass: number, inertia: Six, resistance: SixBySix): Six {
  const largest = Math.max(mass * Math.max(...inertia), resistance[3][3], resistance[4][4], resistance[5][5]);
  return inertia.map((moment) => (moment > 0 ? mass * moment : LOCKED_INERTIA * largest));
}

/**
 * The mass that contacts and joints should meet: the body's own with the fluid's. Havok's mass has no
 * direction, so it takes the least.
 */
export function lendMass(
  [centre, ownMass, ownInertia, orientation]: MassProperties,
  resistance: SixBySix,
  axes: Quaternion,
): LentMass {
  const mass = ownMass + Math.max(0, eigenpairs(resistance)[2].value);
  const ownMoments = principalMoments(ownMass, ownInertia, resistance);
  const moments = [Vector3.Right(), Vector3.Up(), Vector3.Forward()].map((axis, index) => {
    const spin = join(Vector3.ZeroReadOnly, axis.applyRotationQuaternionInPlace(axes));
    return ownMoments[index] + dot(spin, times(resistance, spin));
  });
  const inertia = moments.map((moment, index) => (ownInertia[index] > 0 ? moment / mass : 0));
  return { properties: [centre, mass, inertia, orientation], matrix: inertiaMatrix(mass, moments, axes) };
}
