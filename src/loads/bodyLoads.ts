import { readsField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { WORKGROUP_SIZE } from "../gpu/wgsl.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { BodyTable } from "../immersed/bodyTable.js";
import type { Forcing } from "../immersed/forcing.js";
import { impulseStruct, innerImpulseStruct } from "../immersed/forcingRecords.js";
import { pointStruct } from "../immersed/points.js";
import type { FieldSet } from "../step/fieldSet.js";
import { loadStruct } from "./load.js";
import { gaugeWgsl, narrowSumWgsl, publishWgsl, wideSumWgsl } from "./loadsWgsl.js";

const PART_BYTES = loadStruct.bytes * WORKGROUP_SIZE;

/**
 * A body's load is minus the momentum that its markers and inner points gave the fluid, plus the gain of the fluid inside
 * it. That fluid is measured on the grid, at the start of the tick and at its end. A model whose solids are fields
 * leaves that fluid out of the impulses itself.
 */
export class BodyLoads {
  /** For each marker and then each inner point, at the start and the end: its momentum, and 1 if it is in the box. */
  private readonly gauges: GpuBuffer;
  private readonly slips: GpuBuffer;
  /** Partial sums of each body's load, as many as a workgroup has lanes. */
  private readonly parts: GpuBuffer;
  private readonly gauge?: Kernel;
  private readonly sum: Kernel;
  private readonly sumGroupsPerBody: number;
  private readonly publish: Kernel;

  public constructor(
    fields: FieldSet,
    private readonly table: BodyTable,
    forcing: Forcing,
  ) {
    this.gauges = fields.gpu.buffer("momentum gauges", 32);
    this.slips = fields.gpu.buffer("normal slips", 16);
    this.parts = fields.gpu.buffer("load parts", PART_BYTES);
    const grid = gridWgsl(fields.grid);
    const stage = fields.stages.current;
    const points = { stage, ...table.bindings, innerPoints: reads(table.innerPoints, pointStruct) };
    this.gauge = fields.solids
      ? undefined
      : fields.gpu.kernel({
          label: "gauge momentum",
          bindings: {
            ...points,
            ...readsField("velocity", fields.velocity, "f32"),
            gauges: writes(this.gauges, "vec4f"),
            slips: writes(this.slips, "vec4f"),
          },
          imports: [grid, gaugeWgsl],
        });
    this.sum = fields.gpu.kernel({
      label: "sum loads",
      cooperative: true,
      bindings: {
        ...points,
        impulses: reads(forcing.impulses, impulseStruct),
        innerImpulses: reads(forcing.innerImpulses, innerImpulseStruct),
        gauges: reads(this.gauges, "vec4f"),
        slips: reads(this.slips, "vec4f"),
        parts: writes(this.parts, loadStruct),
      },
      imports: [grid, fields.gpu.isWide ? wideSumWgsl : narrowSumWgsl],
    });
    this.sumGroupsPerBody = fields.gpu.isWide ? WORKGROUP_SIZE : 1;
    this.publish = fields.gpu.kernel({
      label: "publish loads",
      cooperative: true,
      bindings: { stage, parts: reads(this.parts, "vec4f"), report: writes(fields.report.buffer, "vec4f") },
      imports: [publishWgsl],
    });
  }

  /** Runs with the tick's first stage current, before the velocity changes. */
  public beginTick(): void {
    const points = this.table.markerCount + this.table.innerPointCount;
    this.gauges.reserve(32 * points);
    this.slips.reserve(16 * this.table.markerCount);
    this.parts.reserve(PART_BYTES * this.table.ranges.length);
    this.gauge?.dispatch(points);
  }

  /** Runs with the tick's last stage current, and fills in the report. */
  public endTick(): void {
    this.gauge?.dispatch(this.table.markerCount + this.table.innerPointCount);
    this.sum.dispatch(this.sumGroupsPerBody * this.table.ranges.length);
    this.publish.dispatch(this.table.ranges.length);
  }
}
