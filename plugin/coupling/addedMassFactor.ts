import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import { plus, quadraticForm, ZERO_VECTOR, type Matrix6, type Vector6 } from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";

// All of these were chosen by trial on the case linkedHard.
/** The factor in open fluid, and the most that walls and neighbours may raise it to. */
const LEAST = 1.5;
const MOST = 4.5;
/** Above this it counts as having oscillated. */
const RAISED = 2;
/**
 * The linkage oscillates if the second difference of its twist, from tick to tick, exceeds this share of its speed. A
 * smooth gait has a thirtieth of that.
 */
const OSCILLATION = 0.03;
/** The factors, for each tick, by which it grows during an oscillation and decays otherwise. */
const GROWTH = 1.04;
const DECAY = 0.999;
/** A gait that starts from rest has no speed to compare with for this many ticks. */
const FIRST_TICKS = 24;

/**
 * The factor on the estimate of a linkage's added mass. Behind a long thin wall the forcing and the projection
 * overshoot each other. With an estimate that is too low, that oscillation grows; one that is too high only delays
 * the linkage a little.
 */
export class AddedMassFactor {
  public value = LEAST;
  private twist = ZERO_VECTOR;
  private change = ZERO_VECTOR;
  private age = 0;

  /**
   * The factor on the links' own time constants. Filtering their loads more damps an oscillation in bending, which the
   * linkage's added mass does not reach.
   */
  public get slowdown(): number {
    return this.value / LEAST;
  }

  /** Whether the linkage has oscillated of late. */
  public get isRaised(): boolean {
    return this.value > RAISED;
  }

  /** Takes the linkage's rigid twist and inertia, and the speed at which it bends, in m/s. */
  public observe(twist: Vector6, inertia: Matrix6, deformationSpeed: number): void {
    const change = plus(twist, this.twist, -1);
    const jerk = plus(change, this.change, -1);
    const square = (vector: Vector6): number => quadraticForm(inertia, vector);
    const usual = square([deformationSpeed, deformationSpeed, deformationSpeed, 0, 0, 0]) + square(twist);
    const oscillates = ++this.age > FIRST_TICKS && square(jerk) > OSCILLATION ** 2 * usual;
    this.value = Math.min(MOST, Math.max(LEAST, (oscillates ? GROWTH : DECAY) * this.value));
    [this.twist, this.change] = [twist, change];
  }

  public keep(state: Keeper): void {
    state.field("value", NUMBER, this.value, (saved) => (this.value = saved));
    state.field("twist", VECTOR6, this.twist, (saved) => (this.twist = saved));
    state.field("change", VECTOR6, this.change, (saved) => (this.change = saved));
    state.field("age", NUMBER, this.age, (saved) => (this.age = saved));
  }
}
