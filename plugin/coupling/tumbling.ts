import type { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import {
  ALL_MOTIONS,
  angularLength,
  angularPart,
  plus,
  plusMatrix,
  solve,
  times,
  turned,
  zeroMatrix,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import { inertiaMatrix } from "./effectiveMass.js";

/** Under this turn in a tick, in radians, the last spin is near enough to the next. */
const LEAST_TURN = 0.01;
const PASSES = 3;

const scratchInertia = zeroMatrix();

/** A lone rigid body in 3D at the start of a tick, in world axes. */
export interface Tumbler {
  readonly mass: number;
  readonly moments: Vector6;
  readonly axes: Quaternion;
  readonly twist: Vector6;
  readonly momentum: Vector6;
  /** The fluid's: see `Prediction`. */
  readonly resistance: Matrix6;
}

/**
 * Its principal axes half way through the tick, by the implicit midpoint rule: they turn at the spin that its momentum
 * gives it there. That keeps its energy. With the last tick's spin instead, a tumbling stick gains energy.
 */
export function midwayAxes(
  { mass, moments, axes, twist, momentum, resistance }: Tumbler,
  dt: number,
): Quaternion {
  const turnBy = (spin: Vector6): Quaternion => turned(axes, angularPart(spin).scaleInPlace(dt / 2));
  const passes = angularLength(twist) * dt > LEAST_TURN ? PASSES : 0;
  let midway = turnBy(twist);
  for (let pass = 0; pass < passes; pass++) {
    const inertia = plusMatrix(inertiaMatrix(mass, moments, midway, scratchInertia), resistance);
    midway = turnBy(solve(inertia, plus(momentum, times(resistance, twist)), ALL_MOTIONS));
  }
  return midway;
}
