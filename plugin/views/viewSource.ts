import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Field } from "../../src/gpu/field.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import type { Grid } from "../../src/grid/grid.js";
import type { Driver } from "../drivers/driver.js";
import type { Drivers } from "../drivers/drivers.js";
import type { GaugeHost } from "../loads/surfaceGauge.js";
import type { Simulation } from "../simulation/simulation.js";
import type { SoftBodies } from "../soft/softBodies.js";

/** What a view may know of its volume. The grid and the fields are others after a restart. */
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
  /** What is in the fluid, and the flow model that holds the bodies' markers. */
  readonly immersed: Pick<
    Simulation,
    "rigid" | "rows" | "participants" | "model" | "box" | "density" | "kinematicViscosity"
  >;
  readonly soft: Pick<SoftBodies, "parts" | "structures">;
  readonly drivers: ReadonlySet<Driver>;
  /** The simulated time that the fields have reached, in s. */
  readonly time: number;
  /** The largest velocity component of late, in grid units a second. */
  readonly speed: number;
  /** The velocity of the wind tunnel, in m/s, or zero. */
  readonly flow: Vector3;
  /** The value of `pressure` that counts as zero. */
  zeroPressureAsync(): Promise<number>;
  /** Reports an error that has no caller to go to. */
  report(error: unknown): void;
}

export function createViewSource(
  name: string,
  scene: Scene,
  { simulation, soft, drivers }: { simulation: Simulation; soft: SoftBodies; drivers: Drivers },
  host: GaugeHost,
): ViewSource {
  return {
    name,
    scene,
    origin: simulation.box.origin,
    immersed: simulation,
    soft,
    drivers: drivers.all,
    get grid() {
      return simulation.box.grid;
    },
    get velocity() {
      return simulation.model.fields.velocity;
    },
    get pressure() {
      return simulation.model.fields.pressure;
    },
    get time() {
      return simulation.age;
    },
    get speed() {
      return simulation.model.speed;
    },
    get flow() {
      return simulation.stream.flow;
    },
    zeroPressureAsync: () => host.zeroPressureAsync(),
    report: (error) => simulation.notices.report(error),
  };
}

/** The axes that the grid solves, from the one that the stream follows least. Of equals, y comes last. */
export function axesByCalm({ grid, flow }: ViewSource): number[] {
  const speeds = flow.asArray().map(Math.abs);
  return [2, 0, 1].filter((axis) => axis < grid.dimensions).sort((a, b) => speeds[a] - speeds[b]);
}
