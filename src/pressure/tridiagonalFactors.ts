import { CELLS_PER_QUAD, type Grid } from "../grid/grid.js";
import type { Spectrum } from "./basis.js";
import { secondDifference, type SecondDifference } from "./secondDifference.js";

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

/** The count of a line's factors. */
export function factorsPerLine(grid: Grid): number {
  return (1 + grid.cells[0] / CELLS_PER_QUAD) * (grid.periodic[0] ? 2 : 1);
}

/**
 * Each line's factors, in fine cells, found in double precision: the eigenvalue; `passed` for the first cell of each quad;
 * and on a periodic x axis, the correction in those cells and past the last.
 * @param strides - the floats from one line to the next, and from one of a line's factors to the next
 */
export function factorTable(
  grid: Grid,
  [y, z]: readonly Spectrum[],
  strides: { line: number; factor: number },
): Float32Array {
  const [nx, ny, nz] = grid.cells;
  const [lines, quads, width] = [ny * nz, nx / CELLS_PER_QUAD, grid.spacing[0]];
  const operator = secondDifference(grid, 0);
  const table = new Float32Array(factorsPerLine(grid) * lines);
  const [pivots, passed] = [new Float64Array(nx), new Float64Array(nx + 1)];
  for (let line = 0; line < lines; line++) {
    const first = line * strides.line;
    const eigenvalue = y.eigenvalues[line % ny] + z.eigenvalues[Math.floor(line / ny)];
    factorise(operator, eigenvalue, pivots, passed);
    table[first] = eigenvalue * width ** 2;
    for (let quad = 0; quad < quads; quad++) {
      table[first + (1 + quad) * strides.factor] = passed[CELLS_PER_QUAD * quad] * width;
    }
    if (grid.periodic[0]) {
      const correction = cyclicCorrection(1 / width, eigenvalue, pivots);
      for (let quad = 0; quad <= quads; quad++) {
        table[first + (1 + quads + quad) * strides.factor] = correction[CELLS_PER_QUAD * quad];
      }
    }
  }
  return table;
}
