import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Grid } from "../grid/grid.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { StageTable, stageStruct } from "./stage.js";

/** The state of the flow, and what every stage's kernels are built from. */
export class Fields {
  /** In grid units a second. Between stages it is free of divergence, and its ghosts are filled. */
  public readonly velocity: GpuBuffer;
  /** A stage's velocity before its projection. */
  public readonly predicted: GpuBuffer;
  /** What a stage leaves for the next one to recall. */
  public readonly history: GpuBuffer;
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
  ) {
    this.velocity = gpu.buffer("velocity", grid.velocityBytes);
    this.predicted = gpu.buffer("predicted velocity", grid.velocityBytes);
    this.history = gpu.buffer("stage history", grid.velocityBytes);
    this.pressure = gpu.buffer("pressure", grid.scalarBytes);
    this.report = gpu.buffer("step report", REPORT_HEADER_BYTES);
    this.stages = new StageTable(gpu);
    this.prelude = gridWgsl(grid) + stageStruct.wgsl;
  }
}

export const REPORT_HEADER_BYTES = 16;
