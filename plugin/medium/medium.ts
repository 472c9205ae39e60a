import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Box } from "./box.js";
import type { Units } from "./units.js";

/** What a body knows of the fluid that it is in. SI units. */
export interface Medium {
  readonly box: Box;
  readonly units: Units;
  readonly density: number;
  /** The velocity of the stream, in m/s, or zero. */
  readonly flow: Vector3;
  readonly kinematicViscosity: number;
  /** The largest kinematic viscosity, which differs in a fluid that thins. */
  readonly restViscosity: number;
  /** The largest velocity component of late. */
  readonly speed: number;
}
