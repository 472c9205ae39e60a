import type { Grid } from "../../../src/grid/grid.js";

/** A plane across the grid, sampled at the corners of the cells that it cuts. */
export class SlicePlane {
  /** The axes within the plane. They follow the normal in cyclic order. */
  public readonly axes: readonly [number, number];
  /** Samples along each of `axes`. */
  public readonly samples: readonly [number, number];

  /** @param offset - the plane's coordinate along `normal`, in grid units */
  public constructor(
    grid: Grid,
    public readonly normal: number,
    public readonly offset: number,
  ) {
    this.axes = [(normal + 1) % 3, (normal + 2) % 3];
    this.samples = [grid.cells[this.axes[0]] + 1, grid.cells[this.axes[1]] + 1];
  }

  public get sampleCount(): number {
    return this.samples[0] * this.samples[1];
  }
}
