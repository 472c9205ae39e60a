import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { FluidProperties } from "../fluids.js";
import type { IFluidFreeSurfaceOptions } from "../options/freeSurfaceOptions.js";
import type {
  FluidBoundary,
  IFluidBoundaries,
  IFluidForcingOptions,
  IFluidRefineOptions,
} from "../options/publicOptions.js";
import type { FluidBody } from "../measure/fluidBody.js";

/** What a volume moves with: a node, a body, the mean of several, or nothing. A node stands for the bodies that it holds. */
export type FluidFollowTarget = TransformNode | FluidBody | readonly (TransformNode | FluidBody)[] | null;

/** The options of `FluidVolume.CreateAsync`, in SI units and world space. */
export interface IFluidVolumeOptions {
  /** The sides of the axis-aligned box, in m. */
  size: Vector3;
  /** The centre of the box, in m. The default is the origin. */
  center?: Vector3;
  /** Keeps the box at its present offset from this, while the fluid stays put. Faces are then `"slip"` by default. */
  follow?: FluidFollowTarget;
  /** One of `Fluids`, or your own. The default is `Fluids.Water`. */
  fluid?: FluidProperties;
  /**
   * The side of a cell, in m. Counts may be rounded a little to suit the solver. With neither this nor
   * `resolution`, the grid follows the device's measured speed and its memory, and a loaded state brings its own.
   */
  cellSize?: number;
  /** Cells along the longest side, in place of `cellSize`. */
  resolution?: number;
  /** Makes a wind tunnel of this velocity, in m/s: uniform at first, inflow upstream, outflow downstream, slip elsewhere. */
  flow?: Vector3;
  /** One boundary for all faces, or one for each. They override those of `flow`. The default is `"wall"`. */
  boundaries?: FluidBoundary | IFluidBoundaries;
  /** The velocity at the start, in m/s, at a world position. The default is `flow`, or rest. */
  initialVelocity?: (position: Vector3) => Vector3;
  /** 3 (default), or 2: the x–y plane through `center`, with bodies cut by it and loads given for the depth `size.z`. */
  dimensions?: 2 | 3;
  /** Gives only this box cells of `cellSize`. Periodic axes are not stretched. */
  refine?: IFluidRefineOptions;
  /** `"auto"` (default) models the eddies that the grid misses, and adds nothing where it resolves the flow. */
  turbulence?: "auto" | "none" | "les";
  /** How the fluid is made to stick to bodies. */
  forcing?: IFluidForcingOptions;
  /** Whether the wall faces get Havok colliders, which keep bodies in. Those in `open` get none. The default is `false`. */
  contain?: boolean | { open: readonly (keyof IFluidBoundaries)[] };
  /** Puts a second fluid over `fluid`, with gravity and a surface between them. `true` fills the lower half under air. */
  freeSurface?: boolean | IFluidFreeSurfaceOptions;
  /**
   * The most cells that the fluid or a body crosses in a substep, up to 1.6. It only shortens substeps: by default they
   * are as long as is stable, which is 1.6 cells, or 1.2 with the subgrid model.
   */
  courant?: number;
}

/** What `FluidVolume.restartAsync` can change. What is left out stays as it is. */
export type IFluidRestartOptions = Pick<IFluidVolumeOptions, "fluid" | "cellSize" | "resolution">;
