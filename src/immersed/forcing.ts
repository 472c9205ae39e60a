import type { Fields } from "../flow/fields.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Binding, type Kernel } from "../gpu/kernel.js";
import type { BodyTable } from "./bodyTable.js";
import {
  applicationWgsl,
  correctionWgsl,
  fitWgsl,
  LANES,
  laneWgsl,
  responseWgsl,
  trialWgsl,
} from "./forcingWgsl.js";

export interface ForcingOptions {
  /** Whether each pass is scaled by the correction Z that leaves the least slip. */
  readonly corrected: boolean;
  readonly iterations: number;
}

/**
 * Direct forcing by moving least squares: gives the predicted velocity that of the bodies at their markers.
 * Spreading adds integers, whose sums do not depend on their order, so runs repeat bit for bit.
 */
export class Forcing {
  /**
   * For each lane of each marker, what it has given the fluid in this step: angular momentum, then momentum.
   * The last lane holds the work of the other three.
   */
  public readonly impulses: GpuBuffer;
  /** What the markers have spread, in fixed point. All zero between passes. */
  private readonly sums: GpuBuffer;
  public readonly slips: GpuBuffer;
  /** What a marker reads back when all spread their slip. In the last lane, when all spread one: its crowding. */
  public readonly responses: GpuBuffer;
  /** What each lane has kept, as an acceleration. */
  private readonly kept: GpuBuffer;
  /** For each body, Z of each component, and the mean slip out of its solid. */
  public readonly corrections: GpuBuffer;
  private readonly passes: { trial: Kernel; respond: Kernel; fit: Kernel; correct: Kernel; apply: Kernel };

  public constructor(
    private readonly fields: Fields,
    private readonly table: BodyTable,
    private readonly options: ForcingOptions,
  ) {
    const { gpu, grid } = fields;
    this.sums = gpu.buffer("forcing sums", grid.largestBufferBytes);
    this.impulses = gpu.buffer("marker impulses", 16 * LANES);
    this.slips = gpu.buffer("marker slips", 4 * LANES);
    this.responses = gpu.buffer("marker responses", 4 * LANES);
    this.kept = gpu.buffer("kept marker forces", 4 * LANES);
    this.corrections = gpu.buffer("forcing corrections", 16);
    this.passes = {
      trial: this.createTrial(),
      respond: this.createResponse(),
      fit: this.createFit(),
      correct: this.createCorrection(),
      apply: this.createApplication(),
    };
  }

  /** Makes room for the table's bodies, and zeroes their impulses. */
  public beginStep(): void {
    const lanes = LANES * this.table.markerCount;
    this.impulses.reserve(16 * lanes);
    this.slips.reserve(4 * lanes);
    this.responses.reserve(4 * lanes);
    this.kept.reserve(4 * lanes);
    this.corrections.reserve(16 * this.table.ranges.length);
    this.impulses.clear();
  }

  /** Drops the kept forces, when the markers or the pressure are no longer the same. */
  public forget(): void {
    this.kept.clear();
  }

  /** @param yielding - moves the soft bodies in the first pass, and takes them out of any other */
  public apply(yielding?: { respond: () => void; mute: () => void }): void {
    const lanes = LANES * this.table.markerCount;
    for (let iteration = 0; iteration < this.options.iterations && lanes > 0; iteration++) {
      if (iteration === 1) {
        yielding?.mute();
      }
      this.passes.trial.dispatch(lanes);
      this.passes.respond.dispatch(lanes);
      this.passes.fit.dispatch(this.table.ranges.length);
      if (iteration === 0) {
        yielding?.respond();
      }
      this.passes.correct.dispatch(lanes);
      this.passes.apply.dispatch(lanes);
    }
  }

  private get bodyBindings(): Record<string, Binding> {
    const { markers, bodies } = this.table;
    return {
      stage: this.fields.stages.current,
      markers: reads(markers, "Point"),
      bodies: reads(bodies, "Body"),
    };
  }

  private laneKernel(label: string, bindings: Record<string, Binding>, code: string): Kernel {
    const { corrected, iterations } = this.options;
    return this.fields.gpu.kernel({
      label,
      bindings: { ...this.bodyBindings, sums: writes(this.sums, "atomic<i32>"), ...bindings },
      code: `const KEEPS_FORCES = ${corrected && iterations === 1};${this.fields.prelude}${laneWgsl}${code}`,
    });
  }

  private createTrial(): Kernel {
    return this.laneKernel(
      "trial forcing",
      {
        predicted: reads(this.fields.predicted, "f32"),
        kept: reads(this.kept, "f32"),
        slips: writes(this.slips, "f32"),
      },
      trialWgsl,
    );
  }

  private createResponse(): Kernel {
    return this.laneKernel("forcing response", { responses: writes(this.responses, "f32") }, responseWgsl);
  }

  private createFit(): Kernel {
    return this.fields.gpu.kernel({
      label: "fit forcing",
      cooperative: true,
      bindings: {
        ...this.bodyBindings,
        slips: reads(this.slips, "vec4f"),
        responses: reads(this.responses, "vec4f"),
        corrections: writes(this.corrections, "vec4f"),
      },
      code: `const IS_CORRECTED = ${this.options.corrected};${this.fields.prelude}${fitWgsl}`,
    });
  }

  private createCorrection(): Kernel {
    return this.laneKernel(
      "correct forcing",
      {
        slips: reads(this.slips, "f32"),
        responses: reads(this.responses, "vec4f"),
        corrections: reads(this.corrections, "vec4f"),
        kept: writes(this.kept, "f32"),
        impulses: writes(this.impulses, "f32"),
      },
      correctionWgsl,
    );
  }

  private createApplication(): Kernel {
    return this.laneKernel(
      "apply forcing",
      { predicted: writes(this.fields.predicted, "f32") },
      applicationWgsl,
    );
  }
}
