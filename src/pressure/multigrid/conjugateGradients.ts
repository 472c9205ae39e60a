import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { THREADS_TO_FILL_GPU, type GpuContext } from "../../gpu/gpuContext.js";
import { reads, writes, type Kernel } from "../../gpu/kernel.js";
import { Struct } from "../../gpu/struct.js";
import { WORKGROUP_SIZE, workgroupSumWgsl } from "../../gpu/wgsl.js";
import type { Grid } from "../../grid/grid.js";
import { operatorWgsl } from "./levels.js";
import { Multigrid } from "./multigrid.js";

/** Zeros before the first iteration. */
const progressStruct = new Struct("Progress", {
  /** rᵀz in the first iteration, and in the last, for the residual r and the cycle's result z. */
  firstNorm: "f32",
  norm: "f32",
  /** The step along the direction, and the share of the last direction that the new one keeps. */
  alpha: "f32",
  beta: "f32",
});

/** The fewest cells that a thread adds up, since a sum over a workgroup costs barriers. */
const CELLS_PER_THREAD = 16;

const SUM_PARTS = /* wgsl */ `
fn run(group: u32, lane: u32) {
  let level = levelOf(0);
  var sums = vec2f();
  for (var index = i32(group * WORKGROUP_SIZE + lane); index < countOf(level.cells); index += i32(PARTS * WORKGROUP_SIZE)) {
    sums += vec2f(residual[index] * values[index], balanceAt(level, cellAmong(level.cells, index), PERIODIC).energy);
  }
  let total = sumOverWorkgroup(lane, vec4f(sums, 0.0, 0.0));
  if (lane == 0u) {
    parts[group] = total.xy;
  }
}
`;

const CHOOSE_STEP = /* wgsl */ `
// Below this share of its first value, rᵀz is rounding, and a step along it would do harm.
const SMALLEST_NORM = 1e-11;

fn run(group: u32, lane: u32) {
  var sums = vec2f();
  for (var part = lane; part < PARTS; part += WORKGROUP_SIZE) {
    sums += parts[part];
  }
  let total = sumOverWorkgroup(lane, vec4f(sums, 0.0, 0.0));
  if (lane != 0u) {
    return;
  }
  let last = progress[0];
  var next = Progress(select(last.firstNorm, total.x, last.firstNorm == 0.0), total.x, 0.0, 0.0);
  var curvature = total.y;
  if (last.alpha > 0.0) {
    next.beta = next.norm / last.norm;
    curvature -= next.beta * next.norm / last.alpha;
  }
  if (next.norm > SMALLEST_NORM * next.firstNorm && curvature > 0.0) {
    next.alpha = next.norm / curvature;
  }
  progress[0] = next;
}
`;

const STEP = /* wgsl */ `
fn run(index: u32) {
  let level = levelOf(0);
  if (i32(index) >= countOf(level.cells)) {
    return;
  }
  let step = progress[0];
  // The direction d, and Ad.
  var direction = vec2f(values[index], balanceAt(level, cellAmong(level.cells, i32(index)), PERIODIC).outflow);
  if (step.beta > 0.0) {
    direction += step.beta * directions[index];
  }
  directions[index] = direction;
  solution[index] += step.alpha * direction.x;
  residual[index] -= step.alpha * direction.y;
}
`;

/**
 * Solves −∇·(k∇x) = b for a k that may jump a thousandfold, by conjugate gradients with a multigrid cycle as the
 * preconditioner. It takes the form of Chronopoulos and Gear (1989), which needs one sum in an iteration, and keeps that on
 * the GPU. No face is open, so b must sum to zero, and x is known up to a constant.
 */
export class ConjugateGradients {
  /** Takes k and b, in its `conductances` and `sources`. The solve leaves the residual in the second. */
  public readonly multigrid: Multigrid;
  private readonly progress: GpuBuffer;
  private readonly passes: readonly (readonly [Kernel, number])[];

  /** @param directions - two floats a cell, for it to work in */
  public constructor(
    gpu: GpuContext,
    grid: Grid,
    private readonly solution: GpuBuffer,
    directions: GpuBuffer,
  ) {
    const multigrid = (this.multigrid = new Multigrid(gpu, grid));
    const progress = (this.progress = gpu.buffer("conjugate gradients", progressStruct.bytes));
    const partCount = Math.ceil(
      Math.min(grid.cellCount / CELLS_PER_THREAD, THREADS_TO_FILL_GPU) / WORKGROUP_SIZE,
    );
    const parts = gpu.buffer("partial sums", 8 * partCount);
    const operator = {
      conductances: reads(multigrid.conductances, "f32"),
      values: reads(multigrid.values, "f32"),
    };
    const summing = [workgroupSumWgsl, { code: `const PARTS = ${partCount}u;` }];
    const sumParts = gpu.kernel({
      label: "conjugate gradients: sums",
      bindings: { ...operator, residual: reads(multigrid.sources, "f32"), parts: writes(parts, "vec2f") },
      imports: [multigrid.wgsl, operatorWgsl, ...summing],
      code: SUM_PARTS,
      cooperative: true,
    });
    const chooseStep = gpu.kernel({
      label: "conjugate gradients: step length",
      bindings: { parts: reads(parts, "vec2f"), progress: writes(progress, progressStruct) },
      imports: summing,
      code: CHOOSE_STEP,
      cooperative: true,
    });
    const step = gpu.kernel({
      label: "conjugate gradients: step",
      bindings: {
        ...operator,
        progress: reads(progress, progressStruct),
        directions: writes(directions, "vec2f"),
        solution: writes(solution, "f32"),
        residual: writes(multigrid.sources, "f32"),
      },
      imports: [multigrid.wgsl, operatorWgsl],
      code: STEP,
    });
    this.passes = [
      [sumParts, partCount],
      [chooseStep, 1],
      [step, grid.cellCount],
    ];
  }

  /** Starts from x = 0. */
  public solve(iterations: number): void {
    const { multigrid } = this;
    multigrid.coarsen();
    this.progress.clear();
    this.solution.clear();
    for (let iteration = 0; iteration < iterations; iteration++) {
      multigrid.values.clear();
      multigrid.cycle();
      this.passes.forEach(([kernel, count]) => kernel.dispatch(count));
    }
  }
}
