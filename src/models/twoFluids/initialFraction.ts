import { triple, type Grid, type Triple } from "../../grid/grid.js";

/** Samples along each side of a cell that the interface may cut. */
const SAMPLES = 8;

/** The share of each cell in which a signed distance, in grid units, is negative. */
export function sampleFraction(grid: Grid, distance: (position: Triple) => number): Float32Array {
  const { spacing, dimensions } = grid;
  const diagonal = Math.hypot(...spacing.slice(0, dimensions));
  const count = SAMPLES ** dimensions;
  return Float32Array.from({ length: grid.cellCount }, (_, index) => {
    const cell = grid.cellOf(index);
    const distanceAt = (share: (axis: number) => number): number =>
      distance(triple((axis) => (cell[axis] + (axis < dimensions ? share(axis) : 0.5)) * spacing[axis]));
    const central = distanceAt(() => 0.5);
    if (Math.abs(central) > diagonal) {
      return Number(central < 0);
    }
    // A sample's share is linear in its distance, which is exact for a plane across an axis.
    let sum = 0;
    for (let sample = 0; sample < count; sample++) {
      const found = distanceAt((axis) => ((Math.floor(sample / SAMPLES ** axis) % SAMPLES) + 0.5) / SAMPLES);
      sum += Math.min(Math.max(0.5 - found * SAMPLES, 0), 1);
    }
    return sum / count;
  });
}
