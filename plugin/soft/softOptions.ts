import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";

/** Picks part of a soft body, by its world position when it is added. */
export type SoftRegion = (worldPosition: Vector3) => boolean;

/** Fibres that stiffen a material along one direction. */
export interface ISoftFibers {
  /** In world space, when the body is added. */
  readonly direction: Vector3 | ((worldPosition: Vector3) => Vector3);
  /** What they add to Young's modulus along themselves, in Pa. */
  readonly modulus: number;
}

/**
 * Changes the shape that part of a soft body has at rest. Positions and directions are in world space, as the body
 * was when it was added, and the time is the system's, in s. Muscles that overlap add up.
 */
export interface ISoftMuscle {
  /** The share of their length that the fibres lose, from −1 to 0.5. A solid keeps its volume. */
  readonly contraction?: (restPosition: Vector3, time: number) => number;
  /** What is added to a shell's curvature along the fibres, in 1/m. It needs `toward`. */
  readonly curvature?: (restPosition: Vector3, time: number) => number;
  /** The side of the shell that a positive curvature makes hollow. It need not be perpendicular to the surface. */
  readonly toward?: Vector3 | ((restPosition: Vector3) => Vector3);
  /** Of the fibres. A solid needs it. It is projected onto a shell, in which they run every way by default. */
  readonly direction?: Vector3 | ((restPosition: Vector3) => Vector3);
  /** The whole body by default. */
  readonly where?: SoftRegion;
}
