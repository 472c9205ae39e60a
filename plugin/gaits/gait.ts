import { checkNumber } from "../options/checks.js";
import { Eased } from "./eased.js";

/** What every gait takes. */
export interface IGaitOptions {
  /** In Hz. A negative one runs the gait backwards. */
  frequency: number;
  /** The time in which the gait grows smoothly from the rest pose, in s. Default one period; 0 starts in full. */
  rampTime?: number;
  /** The time in which a setting changed on the way is 98% reached, in s. Default one period. */
  easeTime?: number;
}

export const GAIT_KEYS = ["frequency", "rampTime", "easeTime"] as const;

/** Where a gait is in its cycle and in its start. */
interface Beat {
  /** In radians. */
  readonly phase: number;
  /** From 0 at rest to 1 in full. */
  readonly strength: number;
}

/**
 * A periodic motion whose settings may change as it runs. A change starts at the latest time that the gait was
 * asked for. A time under half of that one is a reset: the gait is then as if new, with its present settings.
 */
export abstract class Gait {
  private readonly rampTime: number;
  private readonly easeTime: number;
  private readonly settings: Eased[] = [];
  private readonly easedFrequency: Eased;
  private latestTime = 0;

  /** @internal */
  protected constructor(
    private readonly owner: string,
    given: Partial<Record<keyof IGaitOptions, unknown>>,
  ) {
    const frequency = checkNumber(owner, "frequency", given.frequency);
    const period = 1 / (Math.abs(frequency) || 1);
    this.rampTime = checkNumber(owner, "rampTime", given.rampTime ?? period, { min: 0 });
    this.easeTime = checkNumber(owner, "easeTime", given.easeTime ?? period, { above: 0 });
    this.easedFrequency = this.createSetting("frequency", frequency);
  }

  /** In Hz. The phase runs on unbroken when it is set. */
  get frequency(): number {
    return this.easedFrequency.target;
  }

  set frequency(value: number) {
    this.change(this.easedFrequency, "frequency", value);
  }

  /** @internal */
  protected createSetting(name: string, value: unknown): Eased {
    const setting = new Eased(checkNumber(this.owner, name, value), this.easeTime);
    this.settings.push(setting);
    return setting;
  }

  /** @internal */
  protected change(setting: Eased, name: string, value: unknown): void {
    setting.retarget(checkNumber(this.owner, name, value), this.latestTime);
  }

  /** @internal Call it before reading any setting at that time. */
  protected beatAt(time: number): Beat {
    checkNumber(this.owner, "time", time);
    // The test is not `time === 0`, since the first time after a reset is the end of a step; nor any earlier time, since callers look one step back.
    const isReset = time < this.latestTime / 2;
    if (isReset) for (const setting of this.settings) setting.restart();
    this.latestTime = isReset ? time : Math.max(time, this.latestTime);
    const share = this.rampTime > 0 ? Math.min(1, Math.max(0, time / this.rampTime)) : 1;
    return {
      phase: 2 * Math.PI * this.easedFrequency.integralAt(time),
      strength: share * share * (3 - 2 * share),
    };
  }
}
