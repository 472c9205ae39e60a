import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import type { Grid } from "../grid/grid.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { secondDifference, type SecondDifference } from "./secondDifference.js";

/** What the transform along y or z makes of the second difference. */
export interface Spectrum {
  /** Of minus the second difference, one for each mode. */
  readonly eigenvalues: readonly number[];
  /** The factor by which a transform there and back scales a field. */
  readonly gain: number;
}

/**
 * Reciprocal pivots of the operator plus λ·width. The recurrence runs on each pivot's excess over the next
 * conductance, a sum of positive terms, so a nearly singular line loses no digits. The singular line gets
 * its last value pinned to zero.
 */
function factorise(
  { widths, conductances }: SecondDifference,
  eigenvalue: number,
  pivots: Float64Array,
): void {
  let passed = conductances[0];
  for (let i = 0; i < pivots.length; i++) {
    const excess = eigenvalue * widths[i] + passed;
    const pivot = excess + conductances[i + 1];
    pivots[i] = pivot > 0 ? 1 / pivot : 0;
    passed = conductances[i + 1] * excess * pivots[i];
  }
}

/** Sherman–Morrison: what a periodic line subtracts, for each unit of x[0] − x[last] in the open line's solution. */
function cyclicCorrection(conductance: number, reciprocals: Float64Array): Float64Array {
  const pivots = reciprocals.map((reciprocal) => conductance * reciprocal);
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

/** The pivots of every line, in fine cells, followed on a periodic x axis by every line's correction. */
function factorTable(grid: Grid, [y, z]: readonly Spectrum[]): Float32Array {
  const [nx, ny, nz] = grid.cells;
  const operator = secondDifference(grid, 0);
  const table = new Float32Array(grid.cellCount * (grid.periodic[0] ? 2 : 1));
  const pivots = new Float64Array(nx);
  for (let line = 0; line < ny * nz; line++) {
    factorise(operator, y.eigenvalues[line % ny] + z.eigenvalues[Math.floor(line / ny)], pivots);
    table.set(
      pivots.map((pivot) => pivot / grid.spacing[0]),
      line * nx,
    );
    if (grid.periodic[0]) {
      table.set(cyclicCorrection(1 / grid.spacing[0], pivots), grid.cellCount + line * nx);
    }
  }
  return table;
}

/** Solves the Poisson equation along x in place, for every mode of y and z, and normalises the transforms. */
export function createTridiagonalSolve(
  gpu: GpuContext,
  grid: Grid,
  spectra: readonly Spectrum[],
  field: GpuBuffer,
): () => void {
  const lines = grid.cells[1] * grid.cells[2];
  const factors = gpu.buffer("tridiagonal factors", grid.scalarBytes * (grid.periodic[0] ? 2 : 1), () =>
    factorTable(grid, spectra),
  );
  const kernel = gpu.kernel({
    label: "tridiagonal solve",
    bindings: { field: writes(field, "vec4f"), factors: reads(factors, "vec4f") },
    code: /* wgsl */ `
${gridWgsl(grid)}
const LINES = ${lines};
const QUADS = CELLS.x / 4;
const SCALE = ${float(-(grid.spacing[0] ** 2) / (spectra[0].gain * spectra[1].gain))};

// Reciprocal lengths in fine cells. They are exactly 1 on an even axis, so that no error builds up along it.
fn inFineCells(reciprocal: vec4f) -> vec4f {
  return select(vec4f(1.0), SPACING.x * reciprocal, ${grid.axes[0].isStretched});
}

fn run(line: u32) {
  if (line >= LINES) {
    return;
  }
  let first = i32(line) * QUADS;
  var values = vec4f();
  for (var quad = 0; quad < QUADS; quad++) {
    let metrics = metricsAt(4 * quad * X);
    let links = inFineCells(metrics.lowGap[0]);
    let pivots = factors[first + quad];
    let right = SCALE * field[first + quad] / inFineCells(metrics.width[0]);
    values.x = (right.x + links.x * values.w) * pivots.x;
    values.y = (right.y + links.y * values.x) * pivots.y;
    values.z = (right.z + links.z * values.y) * pivots.z;
    values.w = (right.w + links.w * values.z) * pivots.w;
    field[first + quad] = values;
  }
  let lastValue = values.w;
  values = vec4f();
  for (var quad = QUADS - 1; quad >= 0; quad--) {
    let pulls = factors[first + quad] * inFineCells(metricsAt(4 * quad * X).highGap[0]);
    let right = field[first + quad];
    values.w = right.w + pulls.w * values.x;
    values.z = right.z + pulls.z * values.w;
    values.y = right.y + pulls.y * values.z;
    values.x = right.x + pulls.x * values.y;
    field[first + quad] = values;
  }
  if (PERIODIC.x) {
    let jump = values.x - lastValue;
    for (var quad = first; quad < first + QUADS; quad++) {
      field[quad] -= jump * factors[LINES * QUADS + quad];
    }
  }
}
`,
  });
  return () => kernel.dispatch(lines);
}
