import { checkNumber, invalidValue, isRecord } from "../options/checks.js";
import type { IFluidStep } from "../tick.js";
import { findRises, type Rise } from "./cycles.js";

/** A number that stands for one step. */
export interface IFluidSeriesSample extends IFluidStep {
  readonly value: number;
}

const OWNER = "Fluid series";
/** A cycle must swing this many standard deviations to each side of the mean. A sine swings 1.41. */
const LEAST_SWING = 0.5;

function checkSamples(samples: unknown): IFluidSeriesSample[] {
  if (!Array.isArray(samples)) {
    throw invalidValue(OWNER, "samples", samples, "an array of { time, dt, value }");
  }
  let time: number | undefined;
  return Array.from(samples, (sample: unknown, index) => {
    const given = isRecord(sample) ? sample : {};
    time = checkNumber(OWNER, `samples[${index}].time`, given.time, { min: time });
    const dt = checkNumber(OWNER, `samples[${index}].dt`, given.dt, { above: 0 });
    return { time, dt, value: checkNumber(OWNER, `samples[${index}].value`, given.value) };
  });
}

/** One quantity over time, with its statistics. It never changes. A statistic that lacks the samples is NaN. */
export class FluidSeries {
  /** Oldest first. */
  public readonly samples: readonly IFluidSeriesSample[];

  /** @param samples - in order of time; they are copied */
  public constructor(samples: readonly IFluidSeriesSample[]) {
    this.samples = checkSamples(samples);
  }

  /** The mean over time: each sample weighs as much as its step is long. */
  public get mean(): number {
    return this.average((value) => value);
  }

  /** The root mean square of the departure from `mean`. */
  public get standardDeviation(): number {
    const { mean } = this;
    return Math.sqrt(this.average((value) => (value - mean) ** 2));
  }

  public get min(): number {
    return extreme(this.samples, Math.min);
  }

  public get max(): number {
    return extreme(this.samples, Math.max);
  }

  /** Half the swing from trough to peak, averaged over the whole cycles. With none, half of `max − min`. */
  public get amplitude(): number {
    const rises = this.rises();
    const cycles = rises.slice(1).map(({ index }, cycle) => this.samples.slice(rises[cycle].index, index));
    const swings = (cycles.length > 0 ? cycles : [this.samples]).map(
      (samples) => extreme(samples, Math.max) - extreme(samples, Math.min),
    );
    return swings.reduce((sum, swing) => sum + swing) / (2 * swings.length);
  }

  /** In Hz, from the times at which the values rise through their mean. NaN without a whole cycle. */
  public get frequency(): number {
    const rises = this.rises();
    const cycles = rises.length - 1;
    return cycles > 0 ? cycles / (rises[cycles].time - rises[0].time) : NaN;
  }

  /** `frequency` times a reference length, in m, over a reference speed, in m/s. */
  public getStrouhalNumber(reference: { readonly length: number; readonly speed: number }): number {
    const given: Record<string, unknown> = isRecord(reference) ? reference : {};
    const length = checkNumber(OWNER, "length", given.length, { above: 0 });
    return (this.frequency * length) / checkNumber(OWNER, "speed", given.speed, { above: 0 });
  }

  /** The steps whose middles lie between two times, in s. Without `to`, all from `from` on. */
  public window(from: number, to?: number): FluidSeries {
    checkNumber(OWNER, "from", from);
    const end = to === undefined ? Infinity : checkNumber(OWNER, "to", to, { min: from });
    return new FluidSeries(
      this.samples.filter(({ time, dt }) => time - dt / 2 >= from && time - dt / 2 < end),
    );
  }

  /** The whole cycles alone, whose mean no part of a cycle biases. With none, the same series. */
  public wholeCycles(): FluidSeries {
    const rises = this.rises();
    const cycles = rises.length - 1;
    return cycles > 0 ? new FluidSeries(this.samples.slice(rises[0].index, rises[cycles].index)) : this;
  }

  /** @internal */
  private rises(): Rise[] {
    return findRises(this.samples, this.mean, LEAST_SWING * this.standardDeviation);
  }

  /** @internal */
  private average(term: (value: number) => number): number {
    const duration = this.samples.reduce((sum, { dt }) => sum + dt, 0);
    return this.samples.reduce((sum, { dt, value }) => sum + dt * term(value), 0) / duration;
  }
}

function extreme(samples: readonly IFluidSeriesSample[], pick: (a: number, b: number) => number): number {
  return samples.reduce((most, { value }) => pick(most, value), samples.at(0)?.value ?? NaN);
}
