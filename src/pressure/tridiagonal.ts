import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Bindable } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import { CELLS_PER_QUAD, type Grid } from "../grid/grid.js";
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
 * Fills in the reciprocal pivots of the operator plus λ·width, and `passed`: the term that eliminating the cells before
 * each cell adds to its diagonal.
 * The recurrence runs on each pivot's excess over the next conductance, a sum of positive terms, so a nearly
 * singular line loses no digits. The singular line gets its last value pinned to zero.
 */
function factorise(
  { widths, conductances }: SecondDifference,
  eigenvalue: number,
  pivots: Float64Array,
  passed: Float64Array,
): void {
  passed[0] = conductances[0];
  for (let i = 0; i < pivots.length; i++) {
    const excess = eigenvalue * widths[i] + passed[i];
    const pivot = excess + conductances[i + 1];
    pivots[i] = pivot > 0 ? 1 / pivot : 0;
    passed[i + 1] = conductances[i + 1] * excess * pivots[i];
  }
}

/**
 * Sherman–Morrison: what a periodic line subtracts, for each unit of x[0] − x[last] in the open line's solution.
 * It goes on for one cell past the end.
 */
function cyclicCorrection(conductance: number, eigenvalue: number, reciprocals: Float64Array): Float64Array {
  const pivots = reciprocals.map((reciprocal) => conductance * reciprocal);
  const last = pivots.length - 1;
  const response = new Float64Array(pivots.length + 1);
  response[0] = pivots[0];
  for (let i = 1; i <= last; i++) {
    response[i] = (response[i - 1] - (i === last ? 1 : 0)) * pivots[i];
  }
  for (let i = last - 1; i >= 0; i--) {
    response[i] += pivots[i] * response[i + 1];
  }
  response[last + 1] = (2 + eigenvalue / conductance ** 2) * response[last] - response[last - 1];
  const denominator = 1 + response[0] - response[last];
  return response.map((value) => value / denominator);
}

/**
 * Rows of one number for each line, in fine cells, found in double precision: the eigenvalue; `passed` for the first cell
 * of each quad; and on a periodic x axis, the correction in those cells and past the last.
 */
function factorTable(grid: Grid, [y, z]: readonly Spectrum[], rows: number): Float32Array {
  const [nx, ny, nz] = grid.cells;
  const [lines, quads, width] = [ny * nz, nx / CELLS_PER_QUAD, grid.spacing[0]];
  const operator = secondDifference(grid, 0);
  const table = new Float32Array(rows * lines);
  const [pivots, passed] = [new Float64Array(nx), new Float64Array(nx + 1)];
  for (let line = 0; line < lines; line++) {
    const eigenvalue = y.eigenvalues[line % ny] + z.eigenvalues[Math.floor(line / ny)];
    factorise(operator, eigenvalue, pivots, passed);
    table[line] = eigenvalue * width ** 2;
    for (let quad = 0; quad < quads; quad++) {
      table[(1 + quad) * lines + line] = passed[CELLS_PER_QUAD * quad] * width;
    }
    if (grid.periodic[0]) {
      const correction = cyclicCorrection(1 / width, eigenvalue, pivots);
      for (let quad = 0; quad <= quads; quad++) {
        table[(1 + quads + quad) * lines + line] = correction[CELLS_PER_QUAD * quad];
      }
    }
  }
  return table;
}

/** Solves the Poisson equation along x in place, for every mode of y and z, and normalises the transforms. */
export function createTridiagonalSolve(
  gpu: GpuContext,
  grid: Grid,
  spectra: readonly Spectrum[],
  field: Bindable,
): () => void {
  const lines = grid.cells[1] * grid.cells[2];
  const rows = (1 + grid.cells[0] / CELLS_PER_QUAD) * (grid.periodic[0] ? 2 : 1);
  const factors = gpu.buffer("tridiagonal factors", 4 * rows * lines, () => factorTable(grid, spectra, rows));
  const kernel = gpu.kernel({
    label: "tridiagonal solve",
    bindings: { field: writes(field, "vec4f"), factors: reads(factors, "f32") },
    imports: [gridWgsl(grid)],
    code: /* wgsl */ `
const LINES = ${lines};
const QUADS = CELLS.x / 4;
const SCALE = ${float(-(grid.spacing[0] ** 2) / (spectra[0].gain * spectra[1].gain))};
const END_LINK = ${float(secondDifference(grid, 0).conductances[grid.cells[0]] * grid.spacing[0])};

// Reciprocal lengths in fine cells. They are exactly 1 on an even axis, so that no error builds up along it.
fn inFineCells(reciprocal: vec4f) -> vec4f {
  return select(vec4f(1.0), SPACING.x * reciprocal, ${grid.axes[0].isStretched});
}

// A quad's reciprocal pivots. Working them out from the first cell's number costs less than reading all four.
fn pivotsOf(line: i32, quad: i32, eigenvalue: f32, metrics: Metrics) -> vec4f {
  let own = eigenvalue / inFineCells(metrics.width[0]);
  let links = inFineCells(metrics.highGap[0]);
  var excess = own.x + factors[(1 + quad) * LINES + line];
  let first = 1.0 / (excess + links.x);
  excess = own.y + links.x * excess * first;
  let second = 1.0 / (excess + links.y);
  excess = own.z + links.y * excess * second;
  let third = 1.0 / (excess + links.z);
  let last = own.w + links.z * excess * third + select(links.w, END_LINK, quad == QUADS - 1);
  return vec4f(first, second, third, select(0.0, 1.0 / last, last > 0.0));
}

// The periodic correction in a quad, from its first cell and the next quad's. It solves the equation with no source.
fn correctionBetween(low: f32, high: f32, eigenvalue: f32) -> vec4f {
  let diagonal = 2.0 + eigenvalue;
  let middle = (low + high) / (diagonal * diagonal - 2.0);
  return vec4f(low, (low + middle) / diagonal, middle, (middle + high) / diagonal);
}

fn run(index: u32) {
  let line = i32(index);
  // With no constant bound, the loops are not unrolled, which would take a driver seconds.
  let quads = select(0, QUADS, line < LINES);
  let first = line * QUADS;
  let eigenvalue = factors[line];
  var values = vec4f();
  for (var quad = 0; quad < quads; quad++) {
    let metrics = metricsAt(4 * quad * X);
    let links = inFineCells(metrics.lowGap[0]);
    let pivots = pivotsOf(line, quad, eigenvalue, metrics);
    let right = SCALE * field[first + quad] / inFineCells(metrics.width[0]);
    values.x = (right.x + links.x * values.w) * pivots.x;
    values.y = (right.y + links.y * values.x) * pivots.y;
    values.z = (right.z + links.z * values.y) * pivots.z;
    values.w = (right.w + links.w * values.z) * pivots.w;
    field[first + quad] = values;
  }
  let lastValue = values.w;
  values = vec4f();
  for (var quad = quads - 1; quad >= 0; quad--) {
    let metrics = metricsAt(4 * quad * X);
    let pulls = pivotsOf(line, quad, eigenvalue, metrics) * inFineCells(metrics.highGap[0]);
    let right = field[first + quad];
    values.w = right.w + pulls.w * values.x;
    values.z = right.z + pulls.z * values.w;
    values.y = right.y + pulls.y * values.z;
    values.x = right.x + pulls.x * values.y;
    field[first + quad] = values;
  }
  if (PERIODIC.x) {
    let jump = values.x - lastValue;
    var low = factors[(1 + QUADS) * LINES + line];
    for (var quad = 0; quad < quads; quad++) {
      let high = factors[(2 + QUADS + quad) * LINES + line];
      field[first + quad] -= jump * correctionBetween(low, high, eigenvalue);
      low = high;
    }
  }
}
`,
  });
  return () => kernel.dispatch(lines);
}
