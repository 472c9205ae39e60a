import { REPORT_HEADER_BYTES, type Fields } from "../flow/fields.js";
import { readsField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import { velocityAtWgsl } from "../grid/gridWgsl.js";
import { placeWgsl, type BodyTable } from "../immersed/bodyTable.js";
import { stencilWgsl } from "../immersed/stencil.js";

/**
 * The thickness of fluid that markers drag along beyond themselves when the boundary layer is thinner, in cells:
 * 0.9, and 0.05 that the inner points' smooth interpolation loses across the surface.
 */
export const DRAGGED_BAND = 0.95;
/** The nearer of two probes lies this far from its marker, in cells: just clear of the forced nodes. */
const PROBE_DISTANCE = 2;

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
  readonly lag: Float32Array;
  readonly angularLag: Float32Array;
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

/** `vec4f`s in the report for each body. */
const LOAD_VECTORS = 10;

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
    lag: vector(5),
    angularLag: vector(6),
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
  private readonly gauge: Kernel;
  private readonly sum: Kernel;

  public constructor(
    fields: Fields,
    private readonly table: BodyTable,
    impulses: GpuBuffer,
  ) {
    this.gauges = fields.gpu.buffer("momentum gauges", 32);
    this.lags = fields.gpu.buffer("marker lags", 16);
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
        report: writes(fields.report, "vec4f"),
      },
      code: fields.prelude + placeWgsl + sumWgsl,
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
    this.gauge.dispatch(points);
  }

  /** Runs with the step's last stage current, and fills in the report. */
  public endStep(): void {
    this.gauge.dispatch(this.table.markerCount + this.table.innerPointCount);
    this.sum.dispatch(this.table.ranges.length);
  }
}

const gaugeWgsl = /* wgsl */ `
// The velocity at a marker less that of the outer flow, extrapolated to it. It is the jump across an
// unresolved boundary layer, is the same in every frame, and fades as the layer grows past the probes.
fn jumpAt(position: vec3f, outward: vec3f, isWanted: bool) -> vec3f {
  let far = position + ${float(2 * PROBE_DISTANCE)} * outward;
  let wetness = clamp(min(periodicImage(far), EXTENT - periodicImage(far)) / ${float(PROBE_DISTANCE)}, vec3f(), vec3f(1.0));
  let weights = select(wetness, vec3f(1.0), PERIODIC | vec3(false, false, !IS_3D));
  var jump = vec3f();
  for (var probe = 0; probe < select(0, 3, isWanted); probe++) {
    jump += select(1.0, -2.0, probe == 1) * velocityAt(position + f32(probe) * ${float(PROBE_DISTANCE)} * outward);
  }
  return weights.x * weights.y * weights.z * jump;
}

// Multilinear interpolation has kinks, which would make the load jump whenever the points cross a node.
fn smoothVelocityAt(position: vec3f, isWanted: bool) -> vec3f {
  var smoothed = vec3f();
  for (var component = 0; component < select(0, DIMENSIONS, isWanted); component++) {
    let stencil = stencilAt(component, position);
    var sum = 0.0;
    var weight = 0.0;
    for (var row = 0; row < stencilRows(isWanted); row++) {
      let nodes = rowNodes(stencil, row);
      sum += dot(rowWeights(stencil, row), vec3f(velocity(nodes.x), velocity(nodes.y), velocity(nodes.z)));
      weight += dot(rowWeights(stencil, row), vec3f(1.0));
    }
    smoothed += sum / max(weight, 0.5) * vec3f(axisVector(component));
  }
  return smoothed;
}

fn bandMomentum(marker: Point, placed: Placed, isWanted: bool) -> vec3f {
  var jump = vec3f();
  let sides = select(0, select(1, 2, marker.depth < 0.0), isWanted);
  for (var side = 0; side < sides; side++) {
    jump += jumpAt(placed.position, f32(1 - 2 * side) * placed.normal, isWanted);
  }
  return marker.weight * (${float(DRAGGED_BAND)} - max(marker.depth, 0.0)) * jump;
}

fn lagAt(marker: Point, placed: Placed, fluid: vec3f) -> vec3f {
  let wetArea = select(1.0, 2.0, marker.depth < 0.0) * marker.weight * f32(isInBox(placed.position));
  return exposure(marker, placed) * wetArea * dot(placed.velocity - fluid, placed.normal) * placed.normal;
}

// Markers and inner points take one path, whose loops are empty where they are not wanted. It compiles much sooner.
fn run(index: u32) {
  if (index >= stage.markerCount + stage.innerPointCount) {
    return;
  }
  let isMarker = index < stage.markerCount;
  var point: Point;
  if (isMarker) {
    point = markers[index];
  } else {
    point = innerPoints[index - stage.markerCount];
  }
  let placed = place(point, f32(stage.isLast));
  let fluid = smoothVelocityAt(placed.position, !isMarker || stage.isLast == 1u);
  if (isMarker && stage.isLast == 1u) {
    lags[index] = vec4f(lagAt(point, placed, fluid), 0.0);
  }
  let momentum = select(point.weight * fluid, bandMomentum(point, placed, isMarker), isMarker);
  gauges[2u * index + stage.isLast] = vec4f(momentum, f32(isInBox(placed.position)));
}
`;

const sumWgsl = /* wgsl */ `
// Momentum gained, angular momentum gained, and momentum held at the end. A point that enters or leaves
// the box gains nothing by it.
fn gainAt(point: Point, gauge: u32) -> mat3x3f {
  let start = gauges[2u * gauge];
  let end = gauges[2u * gauge + 1u];
  let angular = cross(place(point, 1.0).lever, end.xyz) - cross(place(point, 0.0).lever, start.xyz);
  return mat3x3f(start.w * end.w * (end.xyz - start.xyz), start.w * end.w * angular, end.w * end.xyz);
}

fn slotOf(body: u32, vector: u32) -> u32 {
  return ${REPORT_HEADER_BYTES / 16}u + ${LOAD_VECTORS}u * body + vector;
}

const SUMS = ${LOAD_VECTORS - 1}u;

var<workgroup> parts: array<array<vec4f, SUMS>, WORKGROUP_SIZE>;

// After one barrier, each of the first lanes adds up one vector, in a fixed order.
fn publish(body: u32, lane: u32, own: array<vec4f, SUMS>) {
  parts[lane] = own;
  workgroupBarrier();
  var sum = vec4f();
  for (var other = 0u; other < select(0u, WORKGROUP_SIZE, lane < SUMS); other++) {
    sum += parts[other][lane];
  }
  if (lane < SUMS) {
    report[slotOf(body, lane)] = f32(bodies[body].isPresent) * sum;
  }
}

fn run(body: u32, lane: u32) {
  var load = mat3x3f();
  var band = mat3x3f();
  var lag = mat2x3f();
  var energy = 0.0;
  var friction = vec3f();
  var work = 0.0;
  for (var index = bodies[body].firstMarker + lane; index < bodies[body].endMarker; index += WORKGROUP_SIZE) {
    let given = mat3x4f(impulses[4u * index], impulses[4u * index + 1u], impulses[4u * index + 2u]);
    let impulse = -vec3f(given[0].w, given[1].w, given[2].w);
    let placed = place(markers[index], 1.0);
    load[0] += impulse;
    friction += impulse - dot(impulse, placed.normal) * placed.normal;
    work += dot(impulses[4u * index + 3u].xyz, vec3f(1.0));
    load[1] -= (given[0] + given[1] + given[2]).xyz;
    band += gainAt(markers[index], index);
    lag += mat2x3f(lags[index].xyz, cross(placed.lever, lags[index].xyz));
  }
  for (var index = bodies[body].firstInnerPoint + lane; index < bodies[body].endInnerPoint; index += WORKGROUP_SIZE) {
    let gain = gainAt(innerPoints[index], stage.markerCount + index);
    load += gain;
    let volume = max(innerPoints[index].weight, 1e-30);
    energy += 0.5 * dot(gain[2], gain[2]) / volume;
    work -= dot(gain[0], gain[2] - 0.5 * gain[0]) / volume;
  }
  publish(body, lane, array(
    vec4f(load[0], 0.0),
    vec4f(load[1], 0.0),
    vec4f(band[0], 0.0),
    vec4f(band[1], 0.0),
    vec4f(band[2], 0.0),
    vec4f(lag[0], 0.0),
    vec4f(lag[1], 0.0),
    vec4f(load[2], energy),
    vec4f(friction, work),
  ));
  if (lane == 0u) {
    report[slotOf(body, SUMS)] = vec4f(place(markers[bodies[body].firstMarker + bodies[body].trackedMarker], 1.0).lever, 0.0);
  }
}
`;
