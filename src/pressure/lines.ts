import type { Bindable } from "../gpu/kernel.js";
import { wgsl, type WgslModule } from "../gpu/module.js";
import { CELLS_PER_QUAD, type Grid } from "../grid/grid.js";

/** A buffer that is laid out as a scalar field, but with `length` rows along y or z. */
export interface Lines {
  readonly buffer: Bindable;
  readonly length: number;
}

/** The count of lines of quads along y or z. */
export function countLines(grid: Grid, axis: number): number {
  return grid.quadCount / grid.cells[axis];
}

/** `quadIndex(line, row, rows)`: where a quad lies in `Lines` of that many rows. */
export function linesWgsl(grid: Grid, axis: number): WgslModule {
  return wgsl()`
const LINES = ${countLines(grid, axis)}u;
const STRIDE = ${(grid.cells[0] / CELLS_PER_QUAD) * (axis === 2 ? grid.cells[1] : 1)}u;

fn quadIndex(line: u32, row: u32, rows: u32) -> u32 {
  return line % STRIDE + line / STRIDE * (STRIDE * rows) + STRIDE * row;
}
`;
}
