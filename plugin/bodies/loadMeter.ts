import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import { plus, scaled, ZERO_SIX, type Six } from "../coupling/spatial.js";
import { SIX } from "../files/stateKinds.js";
import type { IFluidStep } from "../system/stepper.js";

/** Averages a body's load over the ticks of a step. */
export class LoadMeter {
  /** Force and torque, buoyancy included, over the last step whose loads have all come back. */
  public load = ZERO_SIX;
  public buoyancy = ZERO_SIX;
  /** Runs when `load` has become that of a step. */
  public onStep?: (step: IFluidStep) => void;
  /** Runs when the system goes back to its start. */
  public onReset?: () => void;
  /** Of the last tick to come back, without buoyancy. */
  public lastImpulse = ZERO_SIX;
  private impulse = ZERO_SIX;
  private buoyantImpulse = ZERO_SIX;
  private duration = 0;

  public add(impulse: Six, buoyancy: Six, duration: number): void {
    this.lastImpulse = impulse;
    this.impulse = plus(this.impulse, impulse);
    this.buoyantImpulse = plus(this.buoyantImpulse, buoyancy, duration);
    this.duration += duration;
  }

  /** Adds to the last tick's impulse. */
  public amend(impulse: Six): void {
    this.lastImpulse = plus(this.lastImpulse, impulse);
    this.impulse = plus(this.impulse, impulse);
  }

  public reset(): void {
    this.load = this.buoyancy = this.impulse = this.buoyantImpulse = ZERO_SIX;
    this.duration = 0;
    this.onReset?.();
  }

  public endStep(step: IFluidStep): void {
    const rate = this.duration > 0 ? 1 / this.duration : 0;
    this.buoyancy = scaled(this.buoyantImpulse, rate);
    this.load = plus(this.buoyancy, this.impulse, rate);
    this.impulse = this.buoyantImpulse = ZERO_SIX;
    this.duration = 0;
    this.onStep?.(step);
  }

  public keep(state: Keeper): void {
    state.onLoad(() => this.reset());
    state.fields(this, {
      load: SIX,
      buoyancy: SIX,
      lastImpulse: SIX,
      impulse: SIX,
      buoyantImpulse: SIX,
      duration: NUMBER,
    });
  }
}
