import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { FluidProperties } from "../fluids.js";

/** Regular waves, which are made along the sides that they come from and absorbed along the others. */
export interface IFluidWaveOptions {
  /** From trough to crest, in m. */
  height: number;
  /** In s, for an observer who drifts with `flow`. */
  period: number;
  /** The way that they travel. Its y is ignored. The default is +x. */
  direction?: Vector3;
}

/** A second fluid over the volume's `fluid`, which does not mix with it. */
export interface IFluidFreeSurfaceOptions {
  /** The world height of the still surface, in m. The default is the box's centre, or where `initial` would settle. */
  level?: number;
  /** The signed distance to the surface at the start, in m, at a world position. It is negative in `fluid`. */
  initial?: (position: Vector3) => number;
  /** The default is `Fluids.Air`. */
  above?: FluidProperties;
  /** In N/m. The default is 0.072 for `Fluids.Water` under `Fluids.Air`, and otherwise 0. */
  tension?: number;
  /** At the box's faces, through `fluid`, in radians from π/6 to 5π/6. The default is π/2. */
  contactAngle?: number;
  waves?: IFluidWaveOptions;
}
