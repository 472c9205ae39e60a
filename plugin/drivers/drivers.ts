import type { Scene } from "@babylonjs/core/scene.js";
import type { Keeper } from "../../src/state/keeper.js";
import { list, optional } from "../../src/state/kinds.js";
import { DriverForces } from "../../src/terms/drivers/drivers.js";
import { invalidOption } from "../options/checks.js";
import type { Participant, RestartCause } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import { VECTOR } from "../state/kinds.js";
import type { Step, Tick } from "../tick.js";
import { Driver } from "./driver.js";
import type { DriverKind } from "./driverKinds.js";
import type { IFluidDriver } from "./driverOptions.js";

/** Every cell is tested against every driver. */
const MOST_DRIVERS = 64;

/** A volume's jets, fans and stirrers. */
export class Drivers implements Participant {
  public readonly all = new Set<Driver>();

  public constructor(private readonly simulation: Simulation) {}

  public add(owner: string, kind: DriverKind, options: unknown, scene: Scene): IFluidDriver {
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

  public skip(share: number): void {
    this.all.forEach((driver) => driver.skip(share));
  }

  public beginStep({ duration }: Step): void {
    this.all.forEach((driver) =>
      driver.beginStep(duration, (error) => this.simulation.notices.report(error)),
    );
  }

  public speed(): number {
    return [...this.all].reduce((most, { speed }) => Math.max(most, speed), 0) / this.simulation.units.length;
  }

  public send(tick: Tick): void {
    const forces = this.simulation.model.terms.find((term) => term instanceof DriverForces);
    forces?.set([...this.all].flatMap((driver) => driver.send(tick) ?? []));
  }

  public restart(cause: RestartCause): void {
    if (cause === "reset") {
      this.all.forEach((driver) => driver.reset());
    }
  }

  /** Drivers come and go, so if their number has changed each begins wherever it is. */
  public keep(state: Keeper): void {
    const all = [...this.all];
    const positions = all.map(({ position }) => position);
    state.field("drivers", list(optional(VECTOR)), positions, (saved) =>
      all.forEach((driver, index) => driver.reset(saved.length === all.length ? saved[index] : undefined)),
    );
  }
}
