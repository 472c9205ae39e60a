import { checkKeys, checkNumber, invalidValue } from "../options/checks.js";
import type { IFluidStep } from "../tick.js";
import { FluidSeries } from "./series.js";

export interface IFluidHistoryOptions {
  /** The most samples to keep, after which each new one replaces the oldest. By default 36,000. */
  readonly capacity?: number;
}

/** A recording with one sample a step, each stamped with its own step however late it came from the GPU. */
export interface IFluidHistory<Sample> {
  /** A new array of the samples, oldest first. */
  readonly samples: readonly (IFluidStep & Sample)[];
  readonly isDisposed: boolean;
  /** One number of each sample so far, as a series with statistics. */
  getSeries(value: (sample: IFluidStep & Sample) => number): FluidSeries;
  /** Drops the samples, and goes on recording. */
  clear(): void;
  /** Stops recording. The samples stay. */
  dispose(): void;
}

/** Ten minutes at 60 steps a second. */
const DEFAULT_CAPACITY = 36_000;

export class History<Sample> implements IFluidHistory<Sample> {
  public isDisposed = false;
  private readonly capacity: number;
  private ring: (IFluidStep & Sample)[] = [];
  private oldest = 0;

  public constructor(
    protected readonly owner: string,
    options: unknown,
    private readonly onDispose: () => void,
  ) {
    const { capacity = DEFAULT_CAPACITY } = checkKeys(owner, options ?? {}, ["capacity"]);
    this.capacity = checkNumber(owner, "capacity", capacity, { min: 1, integer: true });
  }

  public get samples(): (IFluidStep & Sample)[] {
    return this.ring.slice(this.oldest).concat(this.ring.slice(0, this.oldest));
  }

  public add(step: IFluidStep, sample: Sample): void {
    if (this.isDisposed) {
      return;
    }
    if (this.ring.length < this.capacity) {
      this.ring.push({ ...step, ...sample });
    } else {
      this.ring[this.oldest] = { ...step, ...sample };
      this.oldest = (this.oldest + 1) % this.capacity;
    }
  }

  public getSeries(value: (sample: IFluidStep & Sample) => number): FluidSeries {
    if (typeof value !== "function") {
      throw invalidValue(this.owner, "value", value, "a function that picks a number from a sample");
    }
    return new FluidSeries(this.samples.map((one) => ({ time: one.time, dt: one.dt, value: value(one) })));
  }

  public clear(): void {
    this.ring = [];
    this.oldest = 0;
  }

  public dispose(): void {
    this.isDisposed = true;
    this.onDispose();
  }
}
