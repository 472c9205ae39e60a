import { readsField, sumsInField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Bindings, type Kernel } from "../gpu/kernel.js";
import type { WgslModule } from "../gpu/module.js";
import { WORKGROUP_SIZE } from "../gpu/wgsl.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { evenDensityWgsl, type FieldSet } from "../step/fieldSet.js";
import type { Term } from "../step/term.js";
import type { PlannedStage } from "../step/timeSchemes.js";
import { bodyStruct, type BodyTable } from "./bodyTable.js";
import { countFitParts, fitTermsStruct, narrowFitWgsl, wideFitWgsl } from "./forcingFit.js";
import { forcedStruct, impulseStruct, innerImpulseStruct } from "./forcingRecords.js";
import { ForcingSums } from "./forcingSums.js";
import { correctionWgsl, responseWgsl, slipMeasureWgsl, trialWgsl } from "./forcingWgsl.js";

/** A `vec4f`. */
const CORRECTION_BYTES = 16;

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
  /** An `Impulse` for each marker. */
  public readonly impulses: GpuBuffer;
  /** An `InnerImpulse` for each inner point. */
  public readonly innerImpulses: GpuBuffer;
  /** A `Forced` for each marker. */
  public readonly forced: GpuBuffer;
  /** For each body, Z of each component, and the mean slip out of its solid. */
  public readonly corrections: GpuBuffer;
  private readonly fitParts: GpuBuffer;
  private readonly sums: ForcingSums;
  private readonly passes: Record<"measure" | "trial" | "respond" | "fit" | "correct", Kernel>;

  public constructor(
    private readonly fields: FieldSet,
    private readonly table: BodyTable,
    private readonly options: ForcingOptions,
  ) {
    const { gpu } = fields;
    this.impulses = gpu.buffer("marker impulses", impulseStruct.bytes);
    this.innerImpulses = gpu.buffer("inner impulses", innerImpulseStruct.bytes);
    this.forced = gpu.buffer("forced markers", forcedStruct.bytes);
    this.corrections = gpu.buffer("forcing corrections", CORRECTION_BYTES);
    this.fitParts = gpu.buffer("forcing fit parts", fitTermsStruct.bytes);
    this.sums = new ForcingSums(fields);
    this.passes = this.createPasses();
  }

  /** Makes room for the table's bodies, and zeroes their impulses. */
  public beginTick(): void {
    const { markerCount, innerPointCount, ranges } = this.table;
    this.impulses.reserve(impulseStruct.bytes * markerCount);
    this.innerImpulses.reserve(innerImpulseStruct.bytes * innerPointCount);
    this.forced.reserve(forcedStruct.bytes * markerCount);
    this.corrections.reserve(CORRECTION_BYTES * ranges.length);
    this.fitParts.reserve(fitTermsStruct.bytes * countFitParts(markerCount, ranges.length));
    this.sums.beginTick();
    this.impulses.clear();
    this.innerImpulses.clear();
  }

  /** Drops the stored forces, when the markers or the pressure are no longer the same. */
  public forget(): void {
    this.forced.clear();
  }

  /**
   * Forces the prediction. It works in the memory of the velocity and the potential, whose content is lost.
   * @param terms - those that move bodies in answer to the forcing
   */
  public apply(stage: PlannedStage, terms: readonly Term[]): void {
    const { passes, sums } = this;
    const { markerCount, ranges } = this.table;
    for (let iteration = 0; iteration < this.options.iterations && markerCount > 0; iteration++) {
      const pass = iteration + (stage.isRepeat ?? 0);
      if (pass === 1) {
        terms.forEach((term) => term.withdrawMarkers?.());
      }
      passes.measure.dispatch(markerCount);
      sums.clear();
      passes.trial.dispatch(markerCount);
      passes.respond.dispatch(Math.ceil(markerCount / WORKGROUP_SIZE));
      passes.fit.dispatch(ranges.length);
      if (pass === 0) {
        terms.forEach((term) => term.moveBodies?.(stage));
      }
      passes.correct.dispatch(markerCount);
      sums.apply();
    }
  }

  private createPasses(): Forcing["passes"] {
    const { gpu, grid, stages, predicted, density, solids } = this.fields;
    const { corrected, iterations } = this.options;
    const options = {
      provides: ["forcing options"],
      imports: density ? [] : [evenDensityWgsl],
      code: /* wgsl */ `
const IS_CORRECTED = ${corrected};
const STORES_FORCES = ${corrected && iterations === 1};
const FORCES_RIGID_BODIES = ${!solids};
`,
    };
    const kernel = (label: string, pass: WgslModule, bindings: Bindings, cooperative = false): Kernel =>
      gpu.kernel({
        label,
        cooperative,
        bindings: { stage: stages.current, ...bindings },
        imports: [gridWgsl(grid), options, pass],
      });
    const { sums, crowds, marking } = this.sums;
    const points = this.table.bindings;
    const forced = writes(this.forced, forcedStruct);
    return {
      measure: kernel("forcing slip", slipMeasureWgsl, {
        ...points,
        ...marking,
        ...density,
        ...readsField("predicted", predicted, "f32"),
        forced,
      }),
      trial: kernel("trial forcing", trialWgsl, {
        ...sumsInField("sums", sums),
        ...sumsInField("crowds", crowds),
        forced: reads(this.forced, forcedStruct),
      }),
      respond: kernel(
        "forcing response",
        responseWgsl,
        {
          ...points,
          ...density,
          ...readsField("sums", sums, "i32"),
          ...readsField("crowds", crowds, "i32"),
          forced,
          fitParts: writes(this.fitParts, fitTermsStruct),
        },
        true,
      ),
      fit: kernel(
        "fit forcing",
        gpu.isWide ? wideFitWgsl : narrowFitWgsl,
        {
          bodies: reads(this.table.bodies, bodyStruct),
          fitParts: reads(this.fitParts, fitTermsStruct),
          corrections: writes(this.corrections, "vec4f"),
        },
        true,
      ),
      correct: kernel("correct forcing", correctionWgsl, {
        ...points,
        ...sumsInField("sums", sums),
        forced,
        corrections: reads(this.corrections, "vec4f"),
        impulses: writes(this.impulses, impulseStruct),
      }),
    };
  }
}
