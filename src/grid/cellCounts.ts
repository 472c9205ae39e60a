import { CELLS_PER_QUAD, triple, type Triple } from "./grid.js";

/** The prime factors that the pressure solver's transforms take. */
const TRANSFORM_PRIMES = [2, 3, 5, 7];

function isTransformSize(count: number): boolean {
  let rest = count;
  for (const prime of TRANSFORM_PRIMES) {
    while (rest % prime === 0) {
      rest /= prime;
    }
  }
  return rest === 1;
}

function nearestTransformSize(wanted: number): number {
  let below = Math.max(2, Math.floor(wanted));
  let above = Math.max(2, Math.ceil(wanted));
  while (!isTransformSize(below)) {
    below--;
  }
  while (!isTransformSize(above)) {
    above++;
  }
  return wanted - below < above - wanted ? below : above;
}

/** The counts nearest to cells of `cellSize` that the solver takes: whole quads along x, transform sizes along y and z. */
export function chooseCellCounts(dimensions: 2 | 3, size: Triple, cellSize: number): Triple {
  return triple((axis) => {
    const wanted = size[axis] / cellSize;
    if (axis === 0) {
      return CELLS_PER_QUAD * Math.max(1, Math.round(wanted / CELLS_PER_QUAD));
    }
    return axis < dimensions ? nearestTransformSize(wanted) : 1;
  });
}
