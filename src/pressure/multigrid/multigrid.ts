import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import type { GpuContext } from "../../gpu/gpuContext.js";
import { reads, uniform, writes, type Bindings } from "../../gpu/kernel.js";
import { wgsl, type WgslModule } from "../../gpu/module.js";
import type { Grid } from "../../grid/grid.js";
import { createLevels, levelsWgsl, operatorWgsl } from "./levels.js";

/** Red–black Gauss–Seidel sweeps before a coarser level, and as many after it. */
const SWEEPS = 2;
/** One workgroup takes all the levels from this many cells down, which saves their dispatches. */
const MOST_SHARED_CELLS = 512;

/** The steps of a cycle. Each takes a level's depth and the index of one item of work. */
const stepsWgsl = wgsl({ needs: ["sources"], imports: [operatorWgsl] })`
// Across an odd count of periodic cells, two of one colour would meet. The cycle takes that face for a wall.
fn wrapsOf(level: Level) -> vec3<bool> {
  return PERIODIC & ((level.cells & vec3i(1)) == vec3i());
}

// Relaxes one cell of a colour. The items are pairs of cells along x.
fn relax(depth: i32, item: i32, colour: i32) {
  let level = levelOf(depth);
  var cell = cellAmong(vec3i((level.cells.x + 1) / 2, level.cells.yz), item);
  cell.x = 2 * cell.x + ((cell.y + cell.z + colour) & 1);
  if (all(cell < level.cells)) {
    let index = indexIn(level, cell);
    let balance = balanceAt(level, cell, wrapsOf(level));
    values[index] += (sources[index] - balance.outflow) / balance.diagonal;
  }
}

// Gives a cell of the next level the sum of its parts' residuals.
fn restrictResidual(depth: i32, item: i32) {
  let fine = levelOf(depth);
  let coarse = levelOf(depth + 1);
  if (item >= countOf(coarse.cells)) {
    return;
  }
  var sum = 0.0;
  for (var part = 0; part < (1 << DIMENSIONS); part++) {
    let cell = 2 * cellAmong(coarse.cells, item) + ((vec3i(part) >> vec3u(0, 1, 2)) & vec3i(1));
    if (all(cell < fine.cells)) {
      sum += sources[indexIn(fine, cell)] - balanceAt(fine, cell, wrapsOf(fine)).outflow;
    }
  }
  sources[coarse.first + item] = sum;
  values[coarse.first + item] = 0.0;
}

fn prolong(depth: i32, item: i32) {
  // A kernel's layout has only the bindings that it uses, and all the steps share one.
  _ = &conductances;
  _ = &sources;
  let fine = levelOf(depth);
  if (item < countOf(fine.cells)) {
    values[fine.first + item] += values[indexIn(levelOf(depth + 1), cellAmong(fine.cells, item) / 2)];
  }
}
`;

const COARSEN = /* wgsl */ `
// A coarse face has the sum of its parts' conductances, over twice the distance.
fn run(index: u32) {
  let fine = levelOf(task.x);
  let coarse = levelOf(task.x + 1);
  for (var axis = 0; axis < DIMENSIONS && i32(index) < countOf(coarse.cells); axis++) {
    var sum = 0.0;
    for (var part = 0; part < (1 << DIMENSIONS); part++) {
      let offset = (vec3i(part) >> vec3u(0, 1, 2)) & vec3i(1);
      let cell = 2 * cellAmong(coarse.cells, i32(index)) + offset;
      if (offset[axis] == 0 && all(cell < fine.cells)) {
        sum += conductances[DIMENSIONS * indexIn(fine, cell) + axis];
      }
    }
    conductances[DIMENSIONS * (coarse.first + i32(index)) + axis] = 0.5 * sum;
  }
}
`;

/** The rest of a cycle, from the depth `task.x` down and back. */
const SMALL_LEVELS = /* wgsl */ `
const SWEEPS = ${SWEEPS};
const LANES = i32(WORKGROUP_SIZE);

fn relaxAll(depth: i32, lane: i32, firstColour: i32) {
  let cells = levelOf(depth).cells;
  for (var turn = 0; turn < 2 * SWEEPS; turn++) {
    for (var item = lane; item < (cells.x + 1) / 2 * cells.y * cells.z; item += LANES) {
      relax(depth, item, firstColour + turn);
    }
    storageBarrier();
  }
}

fn run(group: u32, lane: u32) {
  for (var depth = task.x; depth <= DEEPEST; depth++) {
    relaxAll(depth, i32(lane), 0);
    for (var item = i32(lane); depth < DEEPEST && item < countOf(levelOf(min(depth + 1, DEEPEST)).cells); item += LANES) {
      restrictResidual(depth, item);
    }
    storageBarrier();
  }
  for (var depth = DEEPEST; depth >= task.x; depth--) {
    for (var item = i32(lane); depth < DEEPEST && item < countOf(levelOf(depth).cells); item += LANES) {
      prolong(depth, item);
    }
    storageBarrier();
    relaxAll(depth, i32(lane), 1);
  }
}
`;

type Pass = () => void;

/**
 * A V-cycle for Ax = b, with A as in `operatorWgsl`. It is symmetric, since the colours come back in the reverse order and
 * the restriction is the prolongation's transpose, and so it can precondition conjugate gradients.
 */
export class Multigrid {
  /** The caller fills the finest level of each: k for each axis, b, and x with zeros. */
  public readonly conductances: GpuBuffer;
  public readonly sources: GpuBuffer;
  public readonly values: GpuBuffer;
  /** Declares `levelOf`. */
  public readonly wgsl: WgslModule;
  private readonly coarsening: readonly Pass[];
  private readonly passes: readonly Pass[];

  public constructor(
    private readonly gpu: GpuContext,
    grid: Grid,
  ) {
    const levels = createLevels(grid);
    const bytes = 4 * levels.reduce((sum, { count }) => sum + count, 0);
    this.conductances = gpu.buffer("conductances", grid.dimensions * bytes);
    this.sources = gpu.buffer("multigrid sources", bytes);
    this.values = gpu.buffer("multigrid values", bytes);
    this.wgsl = levelsWgsl(grid, levels);
    this.coarsening = levels.slice(1).map(({ count }, depth) => {
      const kernel = gpu.kernel({
        label: "coarsen conductances",
        bindings: { ...this.task(depth), conductances: writes(this.conductances, "f32") },
        imports: [this.wgsl],
        code: COARSEN,
      });
      return () => kernel.dispatch(count);
    });
    const firstShared = levels.findIndex(({ count }) => count <= MOST_SHARED_CELLS);
    this.passes = levels.slice(0, firstShared).reduceRight(
      (inner, { cells, count }, depth) => {
        const step = (name: string, call: string, items: number, colour?: number): Pass =>
          this.createPass(name, `fn run(index: u32) { ${call}; }`, items, this.task(depth, colour));
        const pairs = Math.ceil(cells[0] / 2) * cells[1] * cells[2];
        const colours = [0, 1].map((colour) =>
          step("relax", "relax(task.x, i32(index), task.y)", pairs, colour),
        );
        const sweeps = Array.from({ length: 2 * SWEEPS }, (_, turn) => colours[turn % 2]);
        return [
          ...sweeps,
          step("restrict", "restrictResidual(task.x, i32(index))", levels[depth + 1].count),
          ...inner,
          step("prolong", "prolong(task.x, i32(index))", count),
          ...[...sweeps].reverse(),
        ];
      },
      [this.createPass("small levels", SMALL_LEVELS, 1, this.task(firstShared), true)],
    );
  }

  /** Makes the coarser levels' conductances from the finest's. */
  public coarsen(): void {
    this.coarsening.forEach((pass) => pass());
  }

  public cycle(): void {
    this.passes.forEach((pass) => pass());
  }

  /** The levels' kernels have one text, and so one pipeline. They differ in this uniform. */
  private task(depth: number, colour = 0): Bindings {
    const buffer = this.gpu.buffer("multigrid task", 16, () => Int32Array.of(depth, colour));
    return { task: uniform(buffer, "vec2i") };
  }

  private createPass(name: string, code: string, items: number, task: Bindings, cooperative = false): Pass {
    const kernel = this.gpu.kernel({
      label: `multigrid: ${name}`,
      bindings: {
        ...task,
        conductances: reads(this.conductances, "f32"),
        sources: writes(this.sources, "f32"),
        values: writes(this.values, "f32"),
      },
      imports: [this.wgsl, stepsWgsl],
      code,
      cooperative,
    });
    return () => kernel.dispatch(items);
  }
}
