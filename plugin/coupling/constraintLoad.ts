import type { Keeper } from "../../src/state/keeper.js";
import { minmod, scaled, vector6, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";

/**
 * Predicts the load of contacts and joints on a free body. Havok solves them with a mass that has no direction, and the
 * error of that is in proportion to their impulse. With this load already in the body's equation, only its change has
 * that error. So a lasting one, such as the weight of a cargo, meets the whole added mass.
 */
export class ConstraintLoad {
  /** In the last two ticks. */
  private last = ZERO_VECTOR;
  private before = ZERO_VECTOR;

  /** The impulse to expect in a tick: that of the load on which the last two agree, which leaves impacts out. */
  public predict(dt: number): Vector6 {
    return vector6((index) => dt * minmod(this.last[index], this.before[index]));
  }

  public record(impulse: Vector6, dt: number): void {
    [this.before, this.last] = [this.last, scaled(impulse, 1 / dt)];
  }

  public keep(state: Keeper): void {
    state.field("last", VECTOR6, this.last, (saved) => (this.last = saved));
    state.field("before", VECTOR6, this.before, (saved) => (this.before = saved));
  }
}
