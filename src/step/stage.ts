import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, uniform, writes, type Binding, type Kernel } from "../gpu/kernel.js";
import { Struct, type Values } from "../gpu/struct.js";

const STAGE_FIELDS = {
  /** The prediction is u + advance·(du/dt) + recall·history + kick. */
  kick: "vec3f",
  advance: "f32",
  recall: "f32",
  /**
   * The weight of a node's own velocity in its fluxes: 1 gives ∇·(uu), and −1 gives u·∇u. They differ only where
   * the velocity has divergence, which the first carries at twice the flow's speed, and so beyond the step's limit.
   */
  ownWeight: "f32",
  /** The finest cells by which the box moves. Then the prediction is retention·u, from where it was, + kick. */
  shift: "vec3f",
  /** 1 on the stage that moves the box. */
  isShift: "u32",
  /** 1 if the next stage recalls this one. */
  isRecalled: "u32",
  /** 1 where the next stage recalls the change of velocity, and 0 where it recalls du/dt. */
  recallsVelocity: "u32",
  /** The time that the stage adds, in s. Zero for a stage that only settles the flow. */
  span: "f32",
  /** How much of the step has passed when the stage ends. */
  fraction: "f32",
  /** How much of what remained of the step the stage takes. */
  share: "f32",
  /** How much of the momentum that the stage's forcing adds is left when the step ends. */
  persistence: "f32",
  /** 1 where the markers add what they have kept from earlier stages, and learn from this one. */
  keepsForces: "u32",
  /** What a marker keeps is this multiple of the slip that it leaves, in 1/s. */
  learningRate: "f32",
  /** 0 where the markers are as crowded as in the last stage. */
  findsCrowding: "u32",
  /** 1 if the stage ends with a projection. */
  projects: "u32",
  /** The time over which the projection acts, in s. Zero for a stage that only settles the flow. */
  projectedSpan: "f32",
  /** The pressure gains this multiple of the projection's potential, and loses this one of the divergence. */
  pressureGain: "f32",
  rotationalGain: "f32",
  /** 1 on a stage that only forces and projects the last one's result again. */
  isRepeat: "u32",
  /** 1 on the stage that ends the step. */
  isLast: "u32",
  /** The substep of the soft bodies, in s. A whole number of them make up `span`. */
  softSubstep: "f32",

  /** The whole step, in s. */
  duration: "f32",
  viscosity: "f32",
  /** The share of the pressure that is kept when the step begins. */
  retention: "f32",
  /** From 0 to 1: how far the subgrid model and the bounded advection are switched on. */
  coarseness: "f32",
  /** No predicted velocity component exceeds this. */
  speedLimit: "f32",
  /** The most cells that anything is expected to cross in a second. */
  crossingRate: "f32",
  /** No marker's slip counts for more than this. It sets the scale of the fixed-point sums. */
  slipLimit: "f32",
  /** The mean speed at which fluid leaves through the outflow faces. */
  outflowSpeed: "f32",
  /** Of the low and the high face on each axis, where open: pressure over density, and its rise with the outflow. */
  lowPressures: "vec3f",
  highPressures: "vec3f",
  lowResistances: "vec3f",
  highResistances: "vec3f",
  /** The `FACE_KINDS` of the low and the high face on each axis. */
  lowKinds: "vec3u",
  markerCount: "u32",
  highKinds: "vec3u",
  innerPointCount: "u32",
  driverCount: "u32",
  /** The first entry of the faces whose velocity may change in this step. */
  firstChangingEntry: "u32",
} as const;

/** What kernels need to know of the current stage of a step, in grid units and seconds. */
export const stageStruct = new Struct("Stage", STAGE_FIELDS);

export type Stage = Values<typeof STAGE_FIELDS>;

/**
 * The stages of one step. A write from the CPU lands before all unsubmitted dispatches, so the
 * whole table is written at once and the GPU moves through it.
 */
export class StageTable {
  /** Binds the current stage. */
  public readonly current: Binding;
  private readonly table: GpuBuffer;
  private readonly cursor: GpuBuffer;
  private readonly copyNext: Kernel;

  public constructor(gpu: GpuContext) {
    const current = gpu.buffer("current stage", stageStruct.bytes);
    this.current = uniform(current, "Stage");
    this.table = gpu.buffer("stages", 32 * stageStruct.bytes);
    this.cursor = gpu.buffer("stage cursor", 4);
    this.copyNext = gpu.kernel({
      label: "next stage",
      bindings: {
        stages: reads(this.table, "Stage"),
        cursor: writes(this.cursor, "u32"),
        current: writes(current, "Stage"),
      },
      code: /* wgsl */ `
${stageStruct.wgsl}

fn run(index: u32) {
  if (index == 0u) {
    current[0] = stages[cursor[0]];
    cursor[0]++;
  }
}
`,
    });
  }

  /** Starts a step. The one before it must have been submitted. */
  public write(shared: Partial<Stage>, stages: readonly Partial<Stage>[]): void {
    const data = stageStruct.allocate(stages.length);
    stages.forEach((stage, index) => {
      stageStruct.write(data, index, shared);
      stageStruct.write(data, index, stage);
    });
    this.table.reserve(data.byteLength);
    this.table.write(data);
    this.cursor.clear();
  }

  public next(): void {
    this.copyNext.dispatch(1);
  }
}
