import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Grid } from "../../src/grid/grid.js";
import type { BodyTable } from "../../src/immersed/bodyTable.js";
import type { FieldSet } from "../../src/step/fieldSet.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Driver } from "../drivers/driver.js";
import type { Drivers } from "../drivers/drivers.js";
import type { GaugeHost } from "../loads/surfaceGauge.js";
import type { Box } from "../medium/box.js";
import type { Units } from "../medium/units.js";
import type { Boundary } from "../options/boundaries.js";
import type { Participant, Rows } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Part } from "../soft/part.js";
import type { SoftBodies } from "../soft/softBodies.js";

/** What a view may know of its volume. The grid and the fields are replaced at a restart. */
export interface ViewSource {
  readonly name: string;
  readonly scene: Scene;
  readonly grid: Grid;
  /**
   * The grid's low corner, in world space. A point of the grid lies at `origin + position · grid.unit`.
   * In 2D the plane is at the grid's z = 0.5. It changes in place when the box moves.
   */
  readonly origin: Vector3;
  readonly box: Box;
  readonly units: Units;
  /** In kg/m³ and m²/s. */
  readonly density: number;
  readonly kinematicViscosity: number;
  readonly fields: FieldSet;
  /** The bodies' markers and motions on the GPU, and which row each body had in the last tick. `rows` is new at every tick. */
  readonly table: BodyTable;
  readonly rows: Pick<Rows, "of" | "bodies">;
  readonly rigid: ReadonlySet<ImmersedBody>;
  readonly soft: Pick<SoftBodies, "parts" | "structures">;
  /** The rigid ones, and then the soft ones. */
  readonly parts: readonly Part[];
  readonly drivers: ReadonlySet<Driver>;
  /** Whether the volume is. */
  readonly isEnabled: boolean;
  /** In the order xMin, xMax, yMin and so on. */
  readonly faces: readonly Boundary[];
  /** The simulated time that the fields have reached, in s. */
  readonly time: number;
  /** The largest velocity component of late, in grid units a second. */
  readonly speed: number;
  /** The velocity of the wind tunnel, in m/s, or zero. */
  readonly flow: Vector3;
  /** None if it is no body of this volume. */
  partsOf(body: object): readonly Part[] | undefined;
  /** Sets a ball of fluid moving, within the next few steps. SI units, world space. */
  push(position: Vector3, radius: number, velocity: Vector3): void;
  /** Tells an observer of every tick and restart, until it is removed. */
  observe(observer: Pick<Participant, "read" | "restart">): { remove(): void };
  /** The value of `fields.pressure` that counts as zero. */
  zeroPressureAsync(): Promise<number>;
  /** Reports an error that has no caller to go to. */
  report(error: unknown): void;
}

export function createViewSource(
  name: string,
  scene: Scene,
  { simulation, soft, drivers }: { simulation: Simulation; soft: SoftBodies; drivers: Drivers },
  partsOf: ViewSource["partsOf"],
  host: GaugeHost,
): ViewSource {
  return {
    name,
    scene,
    origin: simulation.box.origin,
    box: simulation.box,
    rigid: simulation.rigid.parts,
    soft,
    drivers: drivers.all,
    partsOf,
    push: (position, radius, velocity) => drivers.push({ position, radius, velocity }, scene),
    get parts() {
      return [...simulation.rigid.parts, ...soft.parts];
    },
    get isEnabled() {
      return simulation.isEnabled;
    },
    get faces() {
      return simulation.stream.faces;
    },
    get grid() {
      return simulation.box.grid;
    },
    get units() {
      return simulation.units;
    },
    get density() {
      return simulation.density;
    },
    get kinematicViscosity() {
      return simulation.kinematicViscosity;
    },
    get fields() {
      return simulation.model.fields;
    },
    get table() {
      return simulation.model.table;
    },
    get rows() {
      return simulation.rows;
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
    observe(observer) {
      simulation.participants.add(observer);
      return { remove: () => simulation.participants.delete(observer) };
    },
    zeroPressureAsync: () => host.zeroPressureAsync(),
    report: (error) => simulation.notices.report(error),
  };
}

/** The parts of some of the volume's bodies, or by default of all. */
export function partsShown(source: ViewSource, bodies?: readonly object[]): readonly Part[] {
  return bodies?.flatMap((body) => source.partsOf(body) ?? []) ?? source.parts;
}

/** The geometric mean of the box's sides, in grid units. */
export function meanSide({ grid: { extent, dimensions } }: ViewSource): number {
  return (extent[0] * extent[1] * extent[2]) ** (1 / dimensions);
}

/** The grid's axes, in order of the stream's speed along them, slowest first. Ties go to z, then x. */
export function axesByFlowSpeed({ grid, flow }: ViewSource): number[] {
  const speeds = flow.asArray().map(Math.abs);
  return [2, 0, 1].filter((axis) => axis < grid.dimensions).sort((a, b) => speeds[a] - speeds[b]);
}
