import type { Fields } from "../flow/fields.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Binding, type Kernel } from "../gpu/kernel.js";
import { float, workgroupSumWgsl } from "../gpu/wgsl.js";
import { placeWgsl, type BodyTable } from "./bodyTable.js";
import { gainWgsl, LONE_WALL_GAIN } from "./gain.js";
import { slipWgsl, stencilWgsl } from "./stencil.js";

export interface ForcingOptions {
  /** Whether each pass is scaled by the correction Z that leaves the least slip. */
  readonly corrected: boolean;
  readonly iterations: number;
}

/** A marker's invocations: one for each velocity component, and one that measures how crowded it is. */
const LANES = 4;

/**
 * A marker keeps this share of the slip that a pass leaves, as a force for the next, and forgets this share of
 * what it has kept. Their ratio divides a steady leak. Markers outnumber the nodes that they move, so some
 * patterns of force do nothing, and would grow for ever if none were forgotten.
 */
const KEPT_SHARE = 0.3;
const FORGOTTEN_SHARE = 0.02;
/** Keeping fades out between these crowdings, where it would only fight another surface. A lone wall has 0.48. */
const CROWDED = [0.6, 0.75];

const laneWgsl = /* wgsl */ `
${gainWgsl}
const CROWDING_LANE = 3;

struct Lane {
  component: i32,
  marker: Point,
  placed: Placed,
  stencil: Stencil,
  isActive: bool,
  exposure: f32,
  // The volume of the cell that the marker is in, and the share of it that a layer one cell thick fills.
  volume: f32,
  share: f32,
  // Integers to one unit of the lane's quantity. A sum may reach 32 times the slip limit, or 32,768 markers.
  scale: f32,
}

fn laneOf(index: u32) -> Lane {
  var lane: Lane;
  lane.component = i32(index % 4u);
  if (index / 4u >= stage.markerCount || (!IS_3D && lane.component == 2)) {
    return lane;
  }
  lane.marker = markers[index / 4u];
  lane.placed = place(lane.marker, stage.fraction);
  lane.stencil = stencilAt(min(lane.component, DIMENSIONS), lane.placed.position);
  lane.volume = cellVolume(cellOf(lane.placed));
  lane.exposure = exposure(lane.marker, lane.placed);
  lane.share = layerVolume(lane.marker, lane.placed) / lane.volume;
  lane.isActive = bodies[lane.marker.body].isPresent == 1u && touchesGrid(lane.stencil);
  lane.scale = select(0x1p26f / stage.slipLimit, 0x1p16f, lane.component == CROWDING_LANE);
  return lane;
}

fn keepsForces() -> bool {
  return KEEPS_FORCES && stage.keepsForces == 1u;
}

// Spreads a velocity over a layer one cell thick, and returns the momentum that the grid takes.
fn spread(lane: Lane, velocity: f32) -> f32 {
  var total = 0.0;
  for (var row = 0; row < STENCIL_ROWS; row++) {
    let nodes = rowNodes(lane.stencil, row);
    let amounts = round(rowWeights(lane.stencil, row) * (lane.share * velocity * lane.scale));
    atomicAdd(&sums[nodes.x], i32(amounts.x));
    atomicAdd(&sums[nodes.y], i32(amounts.y));
    atomicAdd(&sums[nodes.z], i32(amounts.z));
    total += amounts.x + amounts.y + amounts.z;
  }
  return total * lane.volume / lane.scale;
}
`;

/**
 * Direct forcing by moving least squares: gives the predicted velocity that of the bodies at their markers.
 * Spreading adds integers, whose sums do not depend on their order, so runs repeat bit for bit.
 */
export class Forcing {
  /** For each lane of each marker, what it has given the fluid in this step: angular momentum, then momentum. */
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
      code: `const KEEPS_FORCES = ${corrected && iterations === 1};${this.fields.prelude}${placeWgsl}${stencilWgsl}${laneWgsl}${code}`,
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
      /* wgsl */ `
${slipWgsl("predicted")}

fn run(index: u32) {
  let lane = laneOf(index);
  var slip = 0.0;
  if (lane.isActive) {
    slip = 1.0;
    if (lane.component != CROWDING_LANE) {
      slip = slipAt(lane.stencil, lane.placed.velocity[lane.component]) + f32(keepsForces()) * stage.span * kept[index];
      slip = clamp(slip, -stage.slipLimit, stage.slipLimit);
    }
    _ = spread(lane, slip);
  }
  if (index / 4u < stage.markerCount) {
    slips[index] = slip;
  }
}
`,
    );
  }

  private createResponse(): Kernel {
    return this.laneKernel(
      "forcing response",
      { responses: writes(this.responses, "f32") },
      /* wgsl */ `
fn run(index: u32) {
  let lane = laneOf(index);
  var response = 0.0;
  for (var row = 0; row < STENCIL_ROWS && lane.isActive; row++) {
    let nodes = rowNodes(lane.stencil, row);
    let spreadHere = vec3i(atomicLoad(&sums[nodes.x]), atomicLoad(&sums[nodes.y]), atomicLoad(&sums[nodes.z]));
    response += dot(rowWeights(lane.stencil, row), vec3f(spreadHere)) / lane.scale;
  }
  if (index / 4u < stage.markerCount) {
    responses[index] = response;
  }
}
`,
    );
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
      code: /* wgsl */ `
${this.fields.prelude}
${placeWgsl}
${workgroupSumWgsl}
const IS_CORRECTED = ${this.options.corrected};

fn run(body: u32, lane: u32) {
  var products = vec4f();
  var squares = vec4f();
  for (var index = bodies[body].firstMarker + lane; index < bodies[body].endMarker; index += WORKGROUP_SIZE) {
    let marker = markers[index];
    let slip = slips[index].xyz / stage.slipLimit;
    let response = responses[index].xyz / stage.slipLimit;
    let solid = slips[index].w * f32(marker.depth >= 0.0);
    let placed = place(marker, stage.fraction);
    let weight = marker.weight * exposure(marker, placed);
    products += weight * vec4f(slip * response, solid * dot(slip, placed.normal));
    squares += weight * vec4f(response * response, solid);
  }
  products = sumOverWorkgroup(lane, products);
  squares = sumOverWorkgroup(lane, squares);
  if (lane == 0u) {
    let ratios = products / max(squares, vec4f(1e-30));
    let fitted = select(vec3f(1.0), max(ratios.xyz, vec3f(1.0)), IS_CORRECTED);
    corrections[body] = vec4f(select(fitted, vec3f(${float(LONE_WALL_GAIN)}), bodies[body].isSoft == 1u), ratios.w * stage.slipLimit);
  }
}
`,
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
        impulses: writes(this.impulses, "vec4f"),
      },
      /* wgsl */ `
fn run(index: u32) {
  let lane = laneOf(index);
  if (!lane.isActive || lane.component == CROWDING_LANE) {
    return;
  }
  let correction = corrections[lane.marker.body];
  let gain = gainOf(correction[lane.component], responses[index / 4u].w);
  let change = lane.marker.catchUp - swellingOf(lane.marker, lane.placed, correction);
  // Takes the trial back out, to the last bit.
  _ = spread(lane, -slips[index]);
  let momentum = stage.persistence * spread(lane, gain * (slips[index] + change[lane.component]));
  if (keepsForces()) {
    let left = (slips[index] - stage.span * kept[index] - gain * responses[index / 4u][lane.component]) * stage.pressureGain;
    let solitude = 1.0 - smoothstep(${float(CROWDED[0])}, ${float(CROWDED[1])}, responses[index / 4u].w);
    kept[index] = solitude * lane.exposure * (${float(1 - FORGOTTEN_SHARE)} * kept[index] + ${float(KEPT_SHARE)} * left);
  }
  impulses[index] += momentum * vec4f(cross(lane.placed.lever, vec3f(axisVector(lane.component))), 1.0);
}
`,
    );
  }

  private createApplication(): Kernel {
    return this.laneKernel(
      "apply forcing",
      { predicted: writes(this.fields.predicted, "f32") },
      /* wgsl */ `
// Of all markers that reach a node, one gets its sum, and the others zero.
fn collect(lane: Lane, node: i32) {
  let sum = atomicExchange(&sums[node], 0);
  if (sum != 0 && lane.component != CROWDING_LANE) {
    predicted[node] += f32(sum) / lane.scale;
  }
}

fn run(index: u32) {
  let lane = laneOf(index);
  for (var row = 0; row < STENCIL_ROWS && lane.isActive; row++) {
    let nodes = rowNodes(lane.stencil, row);
    collect(lane, nodes.x);
    collect(lane, nodes.y);
    collect(lane, nodes.z);
  }
}
`,
    );
  }
}
