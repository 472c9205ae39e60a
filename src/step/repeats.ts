import type { Keeper } from "../state/keeper.js";
import { within } from "../state/kinds.js";

/** The most times that a stage is forced and projected again. */
const MAX_REPEATS = 30;
/** One repeat is dropped once the slip is under this share of the tolerance. */
const SLACK = 0.7;

/**
 * How often each stage repeats its forcing and projection. The GPU cannot be asked within a step, so the count
 * follows the slip that the last steps left.
 */
export class Repeats {
  public count = 0;

  /** @param tolerance - the mean slip to stay under, in grid units a second */
  public constructor(private readonly tolerance: number) {}

  public observe(slip: number): void {
    if (slip > this.tolerance) {
      this.count = Math.min(
        MAX_REPEATS,
        Math.ceil((this.count + 1) * Math.min(2, slip / this.tolerance)) - 1,
      );
    } else if (slip < SLACK * this.tolerance) {
      this.count = Math.max(0, this.count - 1);
    }
  }

  public keep(state: Keeper): void {
    state.field("count", within(0, MAX_REPEATS, true), this.count, (saved) => (this.count = saved));
  }
}
