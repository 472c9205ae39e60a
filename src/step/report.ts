import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { Struct, type Fields, type Unpacked } from "../gpu/struct.js";

/** What the last projection of a tick found. The first two are NaN or infinite if the flow has diverged. */
const PEAK_FIELDS = {
  /** The largest Σ|uᵢ|/Δxᵢ: cells crossed a second. */
  crossingRate: "f32",
  /** The largest velocity component. */
  speed: "f32",
  /** The most that the projection changed a component by. */
  correction: "f32",
} as const;

/** Every report starts with one. */
export const peaksStruct = new Struct("Peaks", PEAK_FIELDS);

export type Peaks = Unpacked<typeof PEAK_FIELDS>;

/** A tick's report, once it is back from the GPU. */
export class TickReport {
  /** @param starts - the first word of each section, by its record */
  public constructor(
    private readonly data: Float32Array,
    private readonly starts: ReadonlyMap<object, number>,
  ) {}

  /** Whether the engine was disposed of before it came. */
  public get isEmpty(): boolean {
    return this.data.length === 0;
  }

  public get isFinite(): boolean {
    return this.data.every(Number.isFinite);
  }

  /** One record of the section that was added for `struct`. */
  public read<F extends Fields>(struct: Struct<F>, index = 0): Unpacked<F> {
    const start = this.starts.get(struct);
    if (start === undefined) {
      throw new TypeError(`This tick's report has no section of ${struct.name}.`);
    }
    return struct.unpack(this.data.subarray(start), index);
  }
}

/** All that a tick sends to the CPU, in one readback: the peaks, and then a section for whatever asks for one. */
export class Report {
  public readonly buffer: GpuBuffer;
  private starts = new Map<object, number>();
  private vectors = 0;

  public constructor(gpu: GpuContext) {
    this.buffer = gpu.buffer("tick report", 16);
  }

  /** Starts a tick's report. */
  public begin(): void {
    this.starts = new Map();
    this.vectors = 0;
    this.buffer.clear();
    this.addSection(peaksStruct, 1);
  }

  /** Makes room for some zeroed records, before the tick's first stage. Returns the index of their first `vec4f`. */
  public addSection<F extends Fields>(struct: Struct<F>, count: number): number {
    const first = this.vectors;
    this.starts.set(struct, 4 * first);
    this.vectors += Math.ceil((count * struct.words) / 4);
    this.buffer.reserve(16 * this.vectors);
    return first;
  }

  /** Submits the tick. */
  public async readAsync(): Promise<TickReport> {
    const { starts } = this;
    return new TickReport(await this.buffer.readAsync(16 * this.vectors), starts);
  }
}
