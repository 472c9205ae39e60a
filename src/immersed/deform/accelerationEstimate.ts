import type { Keeper } from "../../state/keeper.js";
import { NUMBER } from "../../state/kinds.js";

/**
 * The acceleration of a state, such as a rig's, that is sampled once a step. Linear interpolation would make the velocity
 * jump at each sample, so at a progress s through the step the state is (1 − s)·from + s·to + s(s − 1)/2·curve,
 * with curve = smoothness·acceleration·duration². The acceleration is a backward difference of the steps' mean velocities.
 */
export class AccelerationEstimate {
  /** The second derivative of the state with respect to the step's progress. */
  public readonly curve: Float32Array;
  /** A limiter from 0 to 1: a·b / max(a², b²) for the last two accelerations. It is 0 at a sudden start or stop. */
  public smoothness = 0;
  private readonly velocity: Float32Array;
  private readonly acceleration: Float32Array;
  private duration = 0;

  public constructor(length: number) {
    [this.curve, this.velocity, this.acceleration] = [0, 1, 2].map(() => new Float32Array(length));
  }

  public beginStep(from: ArrayLike<number>, to: ArrayLike<number>, duration: number): void {
    const { curve, velocity, acceleration } = this;
    let [product, square, lastSquare] = [0, 0, 0];
    for (let at = 0; at < curve.length; at++) {
      const speed = (to[at] - from[at]) / duration;
      const rate = (2 * (speed - velocity[at])) / (duration + this.duration);
      product += rate * acceleration[at];
      square += rate ** 2;
      lastSquare += acceleration[at] ** 2;
      velocity[at] = speed;
      acceleration[at] = rate;
    }
    this.smoothness = product > 0 ? product / Math.max(square, lastSquare) || 0 : 0;
    this.duration = duration;
    const factor = this.smoothness * duration ** 2;
    for (let at = 0; at < curve.length; at++) {
      curve[at] = factor > 0 ? factor * acceleration[at] : 0;
    }
  }

  /** What a state was some seconds before the end of the last step, by extrapolation. */
  public before(state: Float32Array, seconds: number): Float32Array {
    const lead = (this.smoothness * (this.duration - seconds)) / 2;
    return state.map((value, at) => value - seconds * (this.velocity[at] + lead * this.acceleration[at]));
  }

  public reset(): void {
    [this.curve, this.velocity, this.acceleration].forEach((values) => values.fill(0));
    this.smoothness = this.duration = 0;
  }

  public keep(state: Keeper): void {
    state.field("smoothness", NUMBER, this.smoothness, (saved) => (this.smoothness = saved));
    state.field("duration", NUMBER, this.duration, (saved) => (this.duration = saved));
    state.array("curve", this.curve);
    state.array("velocity", this.velocity);
    state.array("acceleration", this.acceleration);
  }
}
