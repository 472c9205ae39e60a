import { Field } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Grid } from "../grid/grid.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { Thinning } from "../terms/thinning/thinning.js";
import { stageStruct, StageTable } from "./stage.js";

/** The state of the flow, and what every stage's kernels are built from. */
export class FlowFields {
  /**
   * In grid units a second. Between substeps it is free of divergence, and its ghosts are filled. Once a stage has
   * made its prediction, the forcing and the pressure solver work in this memory.
   */
  public readonly velocity: Field;
  /** A stage's velocity before its projection. */
  public readonly predicted: Field;
  /** What a stage leaves for the next one to recall: one scalar field after another, for each component. */
  public readonly history: Field;
  /** The projection's source, and then its potential. Before that, the forcing works in it as in one more component. */
  public readonly potential: GpuBuffer;
  /** Pressure over density, without the hydrostatic part, up to a constant. */
  public readonly pressure: GpuBuffer;
  /** What to add to `pressure` where a face gives its level. Leaving it out keeps the digits for the differences. */
  public pressureDatum?: number;
  /** What a step sends back to the CPU: `REPORT_HEADER_BYTES` of peak speeds, and then the bodies' loads. */
  public readonly report: GpuBuffer;
  public readonly stages: StageTable;
  /** The WGSL that kernels start with. */
  public readonly prelude: string;

  public constructor(
    public readonly gpu: GpuContext,
    public readonly grid: Grid,
    public readonly thinning?: Thinning,
  ) {
    this.velocity = new Field(gpu, "velocity", grid.velocityBytes);
    this.predicted = new Field(gpu, "predicted velocity", grid.velocityBytes);
    this.history = new Field(gpu, "stage history", grid.dimensions * grid.scalarBytes);
    this.potential = gpu.buffer("potential", 4 * grid.componentLength);
    this.pressure = gpu.buffer("pressure", grid.scalarBytes);
    this.report = gpu.buffer("step report", REPORT_HEADER_BYTES);
    this.stages = new StageTable(gpu);
    this.prelude = String(gridWgsl(grid)) + stageStruct.wgsl;
  }
}

export const REPORT_HEADER_BYTES = 16;
