// A step is one call of `stepAsync`, or one frame. It is made of ticks, and docs/architecture.md follows one.
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";

/** One step of a fluid system. */
export interface IFluidStep {
  /** The system's time at the end of the step, in s. */
  readonly time: number;
  /** The step's length, in s. */
  readonly dt: number;
}

/** The step that ticks are working through. Times in s. */
export interface Step {
  readonly duration: number;
  /** The system's time at its end. */
  readonly end: number;
  readonly gravity: Vector3;
  remaining: number;
  /** What remained of it when the fluids last ticked. */
  fluidRemaining: number;
}

/** One tick of the fluids. Times in s. */
export interface Tick {
  readonly duration: number;
  /** The system's time at its end. */
  readonly time: number;
  /** How much of the step has passed by then, and how much of what remained of the step the tick takes. */
  readonly progress: number;
  readonly share: number;
  /** The share of the bodies' moves that the fluid sees. It is under 1 only when the fluid drops time. */
  readonly simulatedShare: number;
  readonly gravity: Vector3;
  /** Set if this is the last tick of its step. */
  readonly endedStep?: IFluidStep;
}

/** One frame at 60 Hz, in s. It is the scale of time where the flow is too slow to give one. */
export const FRAME = 1 / 60;
