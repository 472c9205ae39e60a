import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import { dot, plus, times, ZERO_VECTOR, type Vector6, type Matrix6 } from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";

/** The margin of a linkage in open fluid, and the most that walls and neighbours may raise it to. */
const LEAST = 1.5;
const MOST = 4.5;
/** Above this it counts as having rung. */
const RAISED = 2;
/** It rings if the change of its twist changes in a tick by this share of its gait's speed. A smooth gait has a thirtieth of that. */
const RINGING = 0.03;
/** The factors, for each tick, by which the margin grows while it rings and relaxes otherwise. */
const GROWTH = 1.04;
const DECAY = 0.999;
/** A gait that starts from rest has no speed to compare with for this many ticks. */
const FIRST_TICKS = 24;

/**
 * How many times its estimate a linkage's added mass is taken to be. The fluid rings behind a long thin wall, and
 * feeds on an estimate that is too low, while one that is too high only delays the linkage a little.
 */
export class AddedMassFactor {
  public value = LEAST;
  private twist = ZERO_VECTOR;
  private change = ZERO_VECTOR;
  private age = 0;

  /** How many times more slowly the links' accounts should follow the loads, which starves a ringing that the margin does not cure. */
  public get slowdown(): number {
    return this.value / LEAST;
  }

  /** Whether it has rung of late. */
  public get isRaised(): boolean {
    return this.value > RAISED;
  }

  /** Takes the whole's twist and inertia, and the speed at which it bends, in m/s. */
  public observe(twist: Vector6, inertia: Matrix6, gaitSpeed: number): void {
    const change = plus(twist, this.twist, -1);
    const jerk = plus(change, this.change, -1);
    const square = (vector: Vector6): number => dot(vector, times(inertia, vector));
    const usual = square([gaitSpeed, gaitSpeed, gaitSpeed, 0, 0, 0]) + square(twist);
    const rings = ++this.age > FIRST_TICKS && square(jerk) > RINGING ** 2 * usual;
    this.value = Math.min(MOST, Math.max(LEAST, (rings ? GROWTH : DECAY) * this.value));
    [this.twist, this.change] = [twist, change];
  }

  public keep(state: Keeper): void {
    state.field("value", NUMBER, this.value, (saved) => (this.value = saved));
    state.field("twist", VECTOR6, this.twist, (saved) => (this.twist = saved));
    state.field("change", VECTOR6, this.change, (saved) => (this.change = saved));
    state.field("age", NUMBER, this.age, (saved) => (this.age = saved));
  }
}
