import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import { plus, scaled, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";
import type { IFluidStep } from "../tick.js";

/** Averages a body's load over the ticks of a step. */
export class LoadMeter {
  /** Force and torque, buoyancy included, over the last step whose loads have all come back. */
  public load = ZERO_VECTOR;
  public buoyancy = ZERO_VECTOR;
  /** Runs when `load` has become that of a step. */
  public onStep?: (step: IFluidStep) => void;
  /** Runs when the system goes back to its start. */
  public onReset?: () => void;
  /** Of the last tick to come back, without buoyancy. */
  public lastImpulse = ZERO_VECTOR;
  private impulse = ZERO_VECTOR;
  private buoyantImpulse = ZERO_VECTOR;
  private duration = 0;

  public add(impulse: Vector6, buoyancy: Vector6, duration: number): void {
    this.lastImpulse = impulse;
    this.impulse = plus(this.impulse, impulse);
    this.buoyantImpulse = plus(this.buoyantImpulse, buoyancy, duration);
    this.duration += duration;
  }

  /** Adds to the last tick's impulse. */
  public amend(impulse: Vector6): void {
    this.lastImpulse = plus(this.lastImpulse, impulse);
    this.impulse = plus(this.impulse, impulse);
  }

  /** Drops the loads, and keeps the recordings. */
  public clear(): void {
    this.load = this.buoyancy = this.impulse = this.buoyantImpulse = ZERO_VECTOR;
    this.duration = 0;
  }

  public reset(): void {
    this.clear();
    this.onReset?.();
  }

  public endStep(step: IFluidStep): void {
    const rate = this.duration > 0 ? 1 / this.duration : 0;
    this.buoyancy = scaled(this.buoyantImpulse, rate);
    this.load = plus(this.buoyancy, this.impulse, rate);
    this.impulse = this.buoyantImpulse = ZERO_VECTOR;
    this.duration = 0;
    this.onStep?.(step);
  }

  public keep(state: Keeper): void {
    state.onLoad(() => this.reset());
    state.field("load", VECTOR6, this.load, (saved) => (this.load = saved));
    state.field("buoyancy", VECTOR6, this.buoyancy, (saved) => (this.buoyancy = saved));
    state.field("lastImpulse", VECTOR6, this.lastImpulse, (saved) => (this.lastImpulse = saved));
    state.field("impulse", VECTOR6, this.impulse, (saved) => (this.impulse = saved));
    state.field("buoyantImpulse", VECTOR6, this.buoyantImpulse, (saved) => (this.buoyantImpulse = saved));
    state.field("duration", NUMBER, this.duration, (saved) => (this.duration = saved));
  }
}
