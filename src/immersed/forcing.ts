import { readsField, sumsInField, writesField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Binding, type Kernel } from "../gpu/kernel.js";
import type { FlowFields } from "../step/fields.js";
import type { Stage } from "../step/stage.js";
import type { BodyTable } from "./bodyTable.js";
import {
  applicationWgsl,
  correctionWgsl,
  fitWgsl,
  FORCED_BYTES,
  laneWgsl,
  responseWgsl,
  slipMeasureWgsl,
  trialWgsl,
} from "./forcingWgsl.js";

const IMPULSE_BYTES = 64;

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
   * Four `vec4f`s for each marker, of what it has given the fluid in this step. One for each component holds
   * angular momentum and then momentum, and the last holds the work of all three.
   */
  public readonly impulses: GpuBuffer;
  /** A `Forced` for each marker. */
  public readonly forced: GpuBuffer;
  /** For each body, Z of each component, and the mean slip out of its solid. */
  public readonly corrections: GpuBuffer;
  private readonly passes: Record<"measure" | "trial" | "respond" | "fit" | "correct" | "apply", Kernel>;

  public constructor(
    private readonly fields: FlowFields,
    private readonly table: BodyTable,
    private readonly options: ForcingOptions,
  ) {
    const { gpu } = fields;
    this.impulses = gpu.buffer("marker impulses", IMPULSE_BYTES);
    this.forced = gpu.buffer("forced markers", FORCED_BYTES);
    this.corrections = gpu.buffer("forcing corrections", 16);
    this.passes = this.createPasses();
  }

  /** Makes room for the table's bodies, and zeroes their impulses. */
  public beginStep(): void {
    const { markerCount, ranges } = this.table;
    this.impulses.reserve(IMPULSE_BYTES * markerCount);
    this.forced.reserve(FORCED_BYTES * markerCount);
    this.corrections.reserve(16 * ranges.length);
    this.impulses.clear();
  }

  /** Drops the kept forces, when the markers or the pressure are no longer the same. */
  public forget(): void {
    this.forced.clear();
  }

  /**
   * Forces the prediction. The velocity and the potential are lost.
   * @param yielding - moves the soft bodies in the first pass, and takes them out of any other
   */
  public apply(
    { findsCrowding = 0 }: Partial<Stage>,
    yielding?: { respond: () => void; mute: () => void },
  ): void {
    const { passes, table } = this;
    const lanes = this.fields.grid.dimensions * table.markerCount;
    const withCrowding = lanes + findsCrowding * table.markerCount;
    for (let iteration = 0; iteration < this.options.iterations && lanes > 0; iteration++) {
      if (iteration === 1) {
        yielding?.mute();
      }
      passes.measure.dispatch(withCrowding);
      passes.trial.dispatch(withCrowding);
      passes.respond.dispatch(withCrowding);
      passes.fit.dispatch(table.ranges.length);
      if (iteration === 0) {
        yielding?.respond();
      }
      passes.correct.dispatch(lanes);
      passes.apply.dispatch(lanes);
    }
  }

  private createPasses(): Forcing["passes"] {
    const { gpu, grid, stages, prelude, velocity, predicted, potential } = this.fields;
    const { corrected, iterations } = this.options;
    const laneKernel = (label: string, code: string, bindings: Record<string, Binding>): Kernel =>
      gpu.kernel({
        label,
        bindings: { stage: stages.current, ...bindings },
        code: `const KEEPS_FORCES = ${corrected && iterations === 1};${prelude}${laneWgsl}${code}`,
      });
    // The sums, in fixed point, borrow memory that the stage has no use for until it projects.
    const sumsWithCrowding = {
      banks: [...velocity.banks, { buffer: potential, first: grid.dimensions * grid.componentLength }],
    };
    const points = { markers: reads(this.table.markers, "Point"), bodies: reads(this.table.bodies, "Body") };
    const [readsForced, writesForced] = [reads, writes].map((bind) => ({
      forced: bind(this.forced, "Forced"),
    }));
    return {
      measure: laneKernel("forcing slip", slipMeasureWgsl, {
        ...points,
        ...writesForced,
        ...readsField("predicted", predicted, "f32"),
        ...sumsInField("sums", sumsWithCrowding),
      }),
      trial: laneKernel("trial forcing", trialWgsl, {
        ...readsForced,
        ...sumsInField("sums", sumsWithCrowding),
      }),
      respond: laneKernel("forcing response", responseWgsl, {
        ...writesForced,
        ...readsField("sums", sumsWithCrowding, "i32"),
      }),
      fit: gpu.kernel({
        label: "fit forcing",
        cooperative: true,
        bindings: {
          stage: stages.current,
          ...points,
          ...readsForced,
          corrections: writes(this.corrections, "vec4f"),
        },
        code: `const IS_CORRECTED = ${corrected};${prelude}${fitWgsl}`,
      }),
      correct: laneKernel("correct forcing", correctionWgsl, {
        ...points,
        ...writesForced,
        ...sumsInField("sums", velocity),
        corrections: reads(this.corrections, "vec4f"),
        impulses: writes(this.impulses, "f32"),
      }),
      apply: laneKernel("apply forcing", applicationWgsl, {
        ...readsForced,
        ...sumsInField("sums", velocity),
        ...writesField("predicted", predicted, "f32"),
      }),
    };
  }
}
