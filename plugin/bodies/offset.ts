import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Matrix6, Vector6 } from "../math/spatial.js";

/** The rigid motion that the GPU has added to a swimmer, at the end of a tick. */
export interface Offset {
  readonly twist: Vector6;
  /** The momentum that it has given the fluid so far, by the prediction's added mass and drag. */
  readonly given: Vector6;
}

/**
 * How Havok has moved a swimmer in a tick whose loads will come back late. From this the GPU finds the swimmer's offset.
 * World axes, about the centre of mass, SI units.
 */
export interface OffsetRequest {
  /** The same object for as long as its prediction has one past. */
  readonly owner: object;
  readonly centre: Vector3;
  readonly free: readonly number[];
  /** M + V + dt·C, V and C. */
  readonly total: Matrix6;
  readonly addedMass: Matrix6;
  readonly drag: Matrix6;
  /** The predicted impulse, the twist at the end, and how much that changed. */
  readonly impulse: Vector6;
  readonly twist: Vector6;
  readonly change: Vector6;
  readonly residual: Vector6;
  /** The predicted impulse and the residual of the soft bodies that it holds. */
  readonly pull?: Vector6;
  readonly pullResidual?: Vector6;
  /** Whether it has just appeared, or touched another body. */
  readonly isDisturbed: boolean;
  /** The ticks before this one whose loads have not come back. */
  readonly lateTicks: number;
  /** The shares of the residual and of the force's error that a tick would take, were its loads one tick late. */
  readonly residualShare: number;
  readonly forceShare: number;
  /** For each part of a linkage: the outstanding impulse that a unit of its `slipImpulse` along each axis gives the others. */
  readonly mutual?: () => ReadonlyMap<object, readonly Vector6[]>;
  /** Its place among its volume's swimmers, once the GPU has been given it. */
  index?: number;
  /** Filled in when the tick is back, if the GPU has served it. */
  result?: Offset;
}
