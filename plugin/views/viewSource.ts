import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Field } from "../../src/gpu/field.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import type { Grid } from "../../src/grid/grid.js";
import type { Simulation } from "../volume/simulation.js";

/** What a view may know of its volume. */
export interface ViewSource {
  readonly name: string;
  readonly scene: Scene;
  readonly grid: Grid;
  /**
   * The grid's low corner, in world space. A point of the grid lies at `origin + position · grid.unit`.
   * In 2D the plane is at the grid's z = 0.5. It changes in place when the box moves.
   */
  readonly origin: Vector3;
  /** In grid units a second, with ghosts filled. */
  readonly velocity: Field;
  /** Pressure over density, in (grid units a second)², up to a constant. */
  readonly pressure: GpuBuffer;
  /** The bodies in the fluid, and the solver that holds their markers. */
  readonly immersed: Pick<
    Simulation,
    "bodies" | "passages" | "soft" | "structures" | "solver" | "kinematicViscosity"
  >;
  /** The simulated time that the fields have reached, in s. */
  readonly time: number;
  /** The largest velocity component of late, in grid units a second. */
  readonly speed: number;
  /** The velocity of the wind tunnel, in m/s, or zero. */
  readonly flow: Vector3;
  /** Reports an error that has no caller to go to. */
  report(error: unknown): void;
}
