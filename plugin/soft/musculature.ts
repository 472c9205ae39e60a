import type { Keeper } from "../../src/state/keeper.js";
import { converted, floats, list, NUMBER, optional } from "../../src/state/kinds.js";
import { activationStruct } from "../../src/structure/records.js";
import type { Muscle } from "./muscle.js";

/** How fast a muscle changes is judged at about this many of its sites, over as many substeps as a tick may have. */
const PROBES = 24;
const SUBSTEPS_AHEAD = 8;
/**
 * The largest second difference in time that a substep may have, as a share of the peak: that of a sine with 40
 * substeps in a period. `softSwimmerLongStep` guards it.
 */
const ALLOWED_DIFFERENCE = ((2 * Math.PI) / 40) ** 2;
/** A peak counts as at least this strain, or this turn of the whole body in radians. */
const LEAST_PEAK = 0.01;
/**
 * A change of this share of the peak between two steps is a jump, after which the substep starts again from the
 * shortest.
 */
const JUMP = 0.2;
/** The substep grows by at most this factor in a tick, so that the reported speeds keep up with the body. */
const GROWTH = 2;

const [MAIN, MIXED] = [activationStruct.offsetOf("main"), activationStruct.offsetOf("mixed")];

const largestOf = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The muscles of one body: their activation through each tick, and the substep of the fluid that resolves it. */
export class Musculature {
  /** The time of the last sample. It is the system's, less any that the fluid has dropped. None before the first tick. */
  private time?: number;
  private last: Float32Array;
  /** For each muscle, the weighted values at its probes at `time`, and the largest that they have been. */
  private probed: readonly Float64Array[] = [];
  private peaks: number[] = [];
  /** The substep of the fluid that the gait allows, in s. */
  private allowedSubstep = 0;

  public constructor(
    private readonly muscles: readonly Muscle[],
    private readonly activeCount: number,
  ) {
    this.last = new Float32Array(activeCount * activationStruct.words);
  }

  /** @param shortest - the least that it may ask for, in s */
  public longestSubstep(shortest: number): number {
    return Math.max(this.allowedSubstep, shortest);
  }

  /** Goes slack, and forgets the gait. */
  public reset(): void {
    this.time = undefined;
    this.last = new Float32Array(this.last.length);
    this.probed = [];
    this.peaks = [];
    this.allowedSubstep = 0;
  }

  /** Looks again at the gait, since the user may have changed it. */
  public beginStep(shortest: number): void {
    const { time, probed } = this;
    if (time === undefined) {
      return;
    }
    const changes = this.probeAll(time).map(
      (values, muscle) =>
        largestOf(values.map((value, at) => value - probed[muscle][at])) / this.peaks[muscle],
    );
    this.allowedSubstep = Math.max(...changes) > JUMP ? 0 : this.resolve(time, this.allowedSubstep, shortest);
  }

  /** Moves on through a tick that ends at `end`, and returns the `Activation`s at the ends of its equal intervals. */
  public pass(end: number, duration: number, intervals: number, shortest: number): Float32Array[] {
    const start = this.time ?? end - duration;
    const samples = [this.last];
    for (let interval = 1; interval <= intervals; interval++) {
      samples.push(this.activate(start + (duration * interval) / intervals));
    }
    this.time = start + duration;
    this.last = samples[intervals];
    this.probed = this.probeAll(this.time);
    const proven = Math.min(this.longestSubstep(shortest), duration);
    this.allowedSubstep = this.resolve(this.time, Math.max(this.allowedSubstep, GROWTH * proven), shortest);
    return samples;
  }

  /** @param hasSameNetwork - if not, its elements are others, and it samples the muscles again at the saved time */
  public keep(state: Keeper, hasSameNetwork: boolean): void {
    state.field("time", optional(NUMBER), this.time, (saved) => (this.time = saved));
    state.field("peaks", list(NUMBER), this.peaks, (saved) => (this.peaks = [...saved]));
    state.field("pace", NUMBER, this.allowedSubstep, (saved) => (this.allowedSubstep = saved));
    if (!hasSameNetwork) {
      state.onLoad(() => {
        this.last = this.time === undefined ? this.last.map(() => 0) : this.activate(this.time);
        this.probed = this.time === undefined ? [] : this.probeAll(this.time);
      });
      return;
    }
    for (const [field, name] of [
      ["main", "main"],
      ["mixed", "mixed"],
    ] as const) {
      const column = activationStruct.gather(this.last, field);
      state
        .at("activations")
        .field(name, floats(column.length), column, (saved) =>
          activationStruct.scatter(saved, this.last, field),
        );
    }
    const probes = list(
      converted(
        list(NUMBER),
        (values: Float64Array) => [...values],
        (saved): Float64Array => Float64Array.from(saved),
      ),
    );
    state.field("probed", probes, this.probed, (saved) => (this.probed = saved));
  }

  private activate(time: number): Float32Array {
    const { words } = activationStruct;
    const records = new Float32Array(this.activeCount * words);
    for (const muscle of this.muscles) {
      const values = muscle.sample(time);
      muscle.sites.forEach(({ activation, main, mixed }, site) => {
        for (let axis = 0; axis < 3; axis++) {
          records[activation * words + MAIN + axis] += values[site] * main[axis];
          records[activation * words + MIXED + axis] += values[site] * mixed[axis];
        }
      });
    }
    return records;
  }

  private probeAll(time: number): Float64Array[] {
    return this.muscles.map((muscle, index) => {
      const values = muscle
        .sample(time, Math.ceil(muscle.sites.length / PROBES))
        .map((value) => value * muscle.weight);
      this.peaks[index] = Math.max(this.peaks.at(index) ?? LEAST_PEAK, largestOf(values));
      return values;
    });
  }

  /** The longest substep, up to `wanted`, over which the gait is nearly linear through the next tick. */
  private resolve(time: number, wanted: number, shortest: number): number {
    let substep = wanted;
    while (substep > shortest) {
      const excess = this.largestSecondDifference(time, substep) / ALLOWED_DIFFERENCE;
      if (excess <= 1) {
        return substep;
      }
      // A smooth gait's second difference goes as the square of the substep. That of a jump does not fall at all.
      substep *= Math.max(0.5, 0.95 / Math.sqrt(excess));
    }
    return substep;
  }

  /** The largest second difference of any muscle ahead, over its peak. */
  private largestSecondDifference(time: number, substep: number): number {
    const samples = Array.from({ length: SUBSTEPS_AHEAD + 1 }, (_, index) =>
      this.probeAll(time + index * substep),
    );
    const differences = samples.slice(2).flatMap((after, index) =>
      after.map((values, muscle) => {
        const [before, middle] = [samples[index][muscle], samples[index + 1][muscle]];
        return largestOf(values.map((value, at) => value - 2 * middle[at] + before[at])) / this.peaks[muscle];
      }),
    );
    return Math.max(...differences);
  }
}
