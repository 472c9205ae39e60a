import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, optional, within } from "../../src/state/kinds.js";
import type { ITissueStimulus, ITissueStimulusOptions } from "./tissueOptions.js";
import { checkWait } from "./tissueSettings.js";

/** When one stimulus pulses. The system's time, in s. */
export class Stimulus implements ITissueStimulus {
  private wait: number;
  /** When the last pulse began. */
  private last?: number;
  private isFired = false;

  public constructor(
    private readonly owner: string,
    public readonly options: Required<ITissueStimulusOptions>,
  ) {
    this.wait = options.period;
  }

  public get period(): number {
    return this.wait;
  }

  public set period(period: number) {
    this.wait = checkWait(this.owner, "period", period, this.options.duration);
  }

  public fire(): void {
    this.isFired = true;
  }

  /** Moves on through a tick, and returns when its pulses begin, with the last one before it. One that is overdue comes at once. */
  public pass(from: number, to: number): number[] {
    const onsets = this.last === undefined ? [] : [this.last];
    const due = this.last === undefined ? this.options.start : this.last + this.wait;
    for (let onset = this.isFired ? from : Math.max(from, due); onset < to; onset += this.wait) {
      onsets.push((this.last = onset));
    }
    this.isFired = false;
    return onsets;
  }

  public reset(): void {
    this.last = undefined;
    this.isFired = false;
  }

  public keep(state: Keeper): void {
    state.field("wait", within(this.options.duration, Infinity), this.wait, (saved) => (this.wait = saved));
    state.field(
      "last",
      optional(within(-Number.MAX_VALUE, Number.MAX_VALUE)),
      this.last,
      (saved) => (this.last = saved),
    );
    state.field("isFired", FLAG, this.isFired, (saved) => (this.isFired = saved));
  }
}
