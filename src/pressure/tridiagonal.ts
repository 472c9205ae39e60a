import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import { CELLS_PER_QUAD, type Grid } from "../grid/grid.js";
import { modeEigenvalue } from "./transform.js";

/**
 * Reciprocal pivots of (2 + λ)·x[i] − x[i−1] − x[i+1] with no gradient at the ends. The recurrence runs on
 * each pivot's excess over 1, a sum of positive terms, so a nearly singular line loses no digits.
 * The singular line, λ = 0, gets its last value pinned to zero.
 */
function factorise(eigenvalue: number, pivots: Float64Array): void {
  let excess = eigenvalue;
  for (let i = 0; i < pivots.length - 1; i++) {
    pivots[i] = 1 / (1 + excess);
    excess = eigenvalue + excess * pivots[i];
  }
  pivots[pivots.length - 1] = eigenvalue === 0 ? 0 : 1 / excess;
}

/** Sherman–Morrison: what a periodic line subtracts, for each unit of x[0] − x[last] in the open line's solution. */
function cyclicCorrection(pivots: Float64Array): Float64Array {
  const last = pivots.length - 1;
  const response = new Float64Array(pivots.length);
  response[0] = pivots[0];
  for (let i = 1; i <= last; i++) {
    response[i] = (response[i - 1] - (i === last ? 1 : 0)) * pivots[i];
  }
  for (let i = last - 1; i >= 0; i--) {
    response[i] += pivots[i] * response[i + 1];
  }
  const denominator = 1 + response[0] - response[last];
  return response.map((value) => value / denominator);
}

/** The pivots of every line, followed on a periodic x axis by every line's correction. */
function factorTable(grid: Grid): Float32Array {
  const [nx, ny, nz] = grid.cells;
  const table = new Float32Array(grid.cellCount * (grid.periodic[0] ? 2 : 1));
  const pivots = new Float64Array(nx);
  for (let line = 0; line < ny * nz; line++) {
    const eigenvalue = modeEigenvalue(grid, 1, line % ny) + modeEigenvalue(grid, 2, Math.floor(line / ny));
    factorise(eigenvalue * grid.spacing[0] ** 2, pivots);
    table.set(pivots, line * nx);
    if (grid.periodic[0]) {
      table.set(cyclicCorrection(pivots), grid.cellCount + line * nx);
    }
  }
  return table;
}

/** Solves the Poisson equation along x in place, for every mode of y and z, and normalises the transforms. */
export function createTridiagonalSolve(gpu: GpuContext, grid: Grid, field: GpuBuffer): () => void {
  const lines = grid.cells[1] * grid.cells[2];
  const factors = gpu.buffer("tridiagonal factors", grid.scalarBytes * (grid.periodic[0] ? 2 : 1), () =>
    factorTable(grid),
  );
  const kernel = gpu.kernel({
    label: "tridiagonal solve",
    bindings: { field: writes(field, "vec4f"), factors: reads(factors, "vec4f") },
    code: /* wgsl */ `
const LINES = ${lines}u;
const QUADS = ${grid.cells[0] / CELLS_PER_QUAD}u;
const PERIODIC = ${grid.periodic[0]};
const SCALE = ${float(-(grid.spacing[0] ** 2) / lines)};

fn run(line: u32) {
  if (line >= LINES) {
    return;
  }
  let first = line * QUADS;
  var values = vec4f();
  for (var quad = first; quad < first + QUADS; quad++) {
    let pivots = factors[quad];
    let right = SCALE * field[quad];
    values.x = (right.x + values.w) * pivots.x;
    values.y = (right.y + values.x) * pivots.y;
    values.z = (right.z + values.y) * pivots.z;
    values.w = (right.w + values.z) * pivots.w;
    field[quad] = values;
  }
  let lastValue = values.w;
  values = vec4f();
  for (var quad = first + QUADS; quad > first; quad--) {
    let pivots = factors[quad - 1u];
    let right = field[quad - 1u];
    values.w = right.w + pivots.w * values.x;
    values.z = right.z + pivots.z * values.w;
    values.y = right.y + pivots.y * values.z;
    values.x = right.x + pivots.x * values.y;
    field[quad - 1u] = values;
  }
  if (PERIODIC) {
    let jump = values.x - lastValue;
    for (var quad = first; quad < first + QUADS; quad++) {
      field[quad] -= jump * factors[LINES * QUADS + quad];
    }
  }
}
`,
  });
  return () => {
    kernel.dispatch(lines);
  };
}
