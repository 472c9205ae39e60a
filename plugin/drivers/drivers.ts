import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Keeper } from "../../src/state/keeper.js";
import { list, optional } from "../../src/state/kinds.js";
import { DriverForces } from "../../src/terms/drivers/drivers.js";
import { invalidOption } from "../options/checks.js";
import type { Participant, RestartCause } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import { VECTOR } from "../state/kinds.js";
import type { Step, Tick } from "../tick.js";
import { Driver, FIRMNESS } from "./driver.js";
import type { DRIVER_KINDS } from "./driverKinds.js";
import type { IFluidDriver } from "./driverOptions.js";

/** Every cell is tested against every driver. */
const MOST_DRIVERS = 64;
/** A push lasts until it has left e⁻³ of the difference of velocity. Beyond this many at a time, the oldest ends early. */
const PUSH_DECAYS = 3;
const MOST_PUSHES = 16;

/** A volume's jets, fans and stirrers. */
export class Drivers implements Participant {
  public readonly all = new Set<Driver>();
  /** Jets that end by themselves, and the time that each has left, in s. */
  private readonly pushes = new Map<Driver, number>();

  public constructor(private readonly simulation: Simulation) {}

  public add(owner: string, kind: keyof typeof DRIVER_KINDS, options: unknown, scene: Scene): IFluidDriver {
    if (this.all.size >= MOST_DRIVERS) {
      throw invalidOption(
        owner,
        `a volume takes ${MOST_DRIVERS} jets, fans and stirrers. Dispose one first.`,
      );
    }
    const driver: Driver = new Driver(owner, kind, options, scene, this.simulation, () => {
      this.all.delete(driver);
    });
    this.all.add(driver);
    return driver.handle;
  }

  /** Sets a ball of fluid moving, with a short jet. */
  public push(options: { position: Vector3; radius: number; velocity: Vector3 }, scene: Scene): void {
    const { pushes, simulation } = this;
    const speed = options.velocity.length();
    if (speed > 0) {
      const jet = new Driver(simulation.settings.owner, "Jet", options, scene, simulation, () => undefined);
      pushes.set(jet, (PUSH_DECAYS * Math.max(options.radius, simulation.units.length)) / (FIRMNESS * speed));
      [...pushes.keys()].slice(0, -MOST_PUSHES).forEach((oldest) => pushes.delete(oldest));
    }
  }

  public skip(share: number): void {
    this.all.forEach((driver) => driver.skip(share));
  }

  public beginStep({ duration }: Step): void {
    this.pushes.forEach((left, jet) =>
      left > 0 ? this.pushes.set(jet, left - duration) : this.pushes.delete(jet),
    );
    this.acting.forEach((driver) =>
      driver.beginStep(duration, (error) => this.simulation.notices.report(error)),
    );
  }

  public speed(): number {
    return this.acting.reduce((most, { speed }) => Math.max(most, speed), 0) / this.simulation.units.length;
  }

  public send(tick: Tick): void {
    const forces = this.simulation.model.terms.find((term) => term instanceof DriverForces);
    forces?.set(this.acting.flatMap((driver) => driver.send(tick) ?? []));
  }

  public restart(cause: RestartCause): void {
    this.pushes.clear();
    if (cause === "reset") {
      this.all.forEach((driver) => driver.reset());
    }
  }

  /** Drivers come and go, so if their number has changed each begins wherever it is. */
  public keep(state: Keeper): void {
    const all = [...this.all];
    // Pushes are not saved, so saving ends them as loading must.
    state.onSaveOrLoad(() => this.pushes.clear());
    const positions = all.map(({ position }) => position);
    state.field("drivers", list(optional(VECTOR)), positions, (saved) =>
      all.forEach((driver, index) => driver.reset(saved.length === all.length ? saved[index] : undefined)),
    );
  }

  private get acting(): Driver[] {
    return [...this.all, ...this.pushes.keys()];
  }
}
