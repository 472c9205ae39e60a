import { readsField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { WORKGROUP_SIZE } from "../gpu/wgsl.js";
import { velocityAtWgsl } from "../grid/gridWgsl.js";
import { placeWgsl, type BodyTable } from "../immersed/bodyTable.js";
import { stencilWgsl } from "../immersed/stencil.js";
import { REPORT_HEADER_BYTES, type FlowFields } from "../step/fields.js";
import { gaugeWgsl, LOAD_VECTORS, publishWgsl, sumWgsl } from "./loadsWgsl.js";

/** What the fluid did to a body in one step. Per unit density, in grid units; moments are about its final origin. */
export interface BodyLoad {
  /** The momentum and angular momentum that the body received. */
  readonly impulse: Float32Array;
  readonly angularImpulse: Float32Array;
  /** The gain of the excess band: fluid that the grid drags along, and a sharp wall would not. */
  readonly bandImpulse: Float32Array;
  readonly bandAngularImpulse: Float32Array;
  /** What the band holds at the end. */
  readonly bandMomentum: Float32Array;
  /** At the end: the sum of wet area times the normal velocity by which the fluid lags the wall, and its moment. */
  readonly normalSlip: Float32Array;
  readonly normalSlipMoment: Float32Array;
  /** What the fluid inside the body holds at the end. */
  readonly innerMomentum: Float32Array;
  readonly innerEnergy: number;
  /** The part of the markers' impulse that lies along the surface. */
  readonly friction: Float32Array;
  /** What the body did on the fluid outside it. */
  readonly work: number;
  /** Where its tracked marker is at the end, from its origin. */
  readonly tracked: Float32Array;
}

const PART_BYTES = 16 * LOAD_VECTORS * WORKGROUP_SIZE;

/** One body's load, from a step's report. */
export function readLoad(report: Float32Array, body: number): BodyLoad {
  const first = REPORT_HEADER_BYTES / 4 + 4 * LOAD_VECTORS * body;
  const vector = (index: number): Float32Array => report.subarray(first + 4 * index, first + 4 * index + 3);
  const scalar = (index: number): number => report[first + 4 * index + 3];
  return {
    impulse: vector(0),
    angularImpulse: vector(1),
    bandImpulse: vector(2),
    bandAngularImpulse: vector(3),
    bandMomentum: vector(4),
    normalSlip: vector(5),
    normalSlipMoment: vector(6),
    innerMomentum: vector(7),
    innerEnergy: scalar(7),
    friction: vector(8),
    work: scalar(8),
    tracked: vector(9),
  };
}

/**
 * A body's load is minus the momentum that its markers gave the fluid, plus the gain of the fluid inside
 * it. That fluid is measured on the grid, at the start of the step and at its end.
 */
export class BodyLoads {
  /** For each marker and then each inner point, at the start and the end: its momentum, and 1 if it is in the box. */
  private readonly gauges: GpuBuffer;
  private readonly lags: GpuBuffer;
  /** What each of a body's lanes has added up. */
  private readonly parts: GpuBuffer;
  private readonly gauge: Kernel;
  private readonly sum: Kernel;
  private readonly publish: Kernel;

  public constructor(
    fields: FlowFields,
    private readonly table: BodyTable,
    impulses: GpuBuffer,
  ) {
    this.gauges = fields.gpu.buffer("momentum gauges", 32);
    this.lags = fields.gpu.buffer("marker lags", 16);
    this.parts = fields.gpu.buffer("load parts", PART_BYTES);
    const bindings = {
      stage: fields.stages.current,
      bodies: reads(table.bodies, "Body"),
      markers: reads(table.markers, "Point"),
      innerPoints: reads(table.innerPoints, "Point"),
    };
    this.gauge = fields.gpu.kernel({
      label: "gauge momentum",
      bindings: {
        ...bindings,
        ...readsField("velocity", fields.velocity, "f32"),
        gauges: writes(this.gauges, "vec4f"),
        lags: writes(this.lags, "vec4f"),
      },
      code: fields.prelude + placeWgsl + stencilWgsl + velocityAtWgsl + gaugeWgsl,
    });
    this.sum = fields.gpu.kernel({
      label: "sum loads",
      cooperative: true,
      bindings: {
        ...bindings,
        impulses: reads(impulses, "vec4f"),
        gauges: reads(this.gauges, "vec4f"),
        lags: reads(this.lags, "vec4f"),
        parts: writes(this.parts, "vec4f"),
      },
      code: fields.prelude + placeWgsl + sumWgsl,
    });
    this.publish = fields.gpu.kernel({
      label: "publish loads",
      cooperative: true,
      bindings: { parts: reads(this.parts, "vec4f"), report: writes(fields.report, "vec4f") },
      code: publishWgsl,
    });
  }

  /** The length of a step's report. */
  public get reportBytes(): number {
    return REPORT_HEADER_BYTES + 16 * LOAD_VECTORS * this.table.ranges.length;
  }

  /** Runs with the step's first stage current, before the velocity changes. */
  public beginStep(): void {
    const points = this.table.markerCount + this.table.innerPointCount;
    this.gauges.reserve(32 * points);
    this.lags.reserve(16 * this.table.markerCount);
    this.parts.reserve(PART_BYTES * this.table.ranges.length);
    this.gauge.dispatch(points);
  }

  /** Runs with the step's last stage current, and fills in the report. */
  public endStep(): void {
    this.gauge.dispatch(this.table.markerCount + this.table.innerPointCount);
    this.sum.dispatch(this.table.ranges.length);
    this.publish.dispatch(this.table.ranges.length);
  }
}
