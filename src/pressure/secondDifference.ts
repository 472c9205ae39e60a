import type { Grid } from "../grid/grid.js";

/** Minus the second difference along one axis, in symmetric form: each row is scaled by its cell's width. */
export interface SecondDifference {
  readonly widths: Float64Array;
  /** One for each face: the reciprocal distance across it. At an end, to the face if φ = 0 there, and else zero. */
  readonly conductances: Float64Array;
}

export function secondDifference(grid: Grid, axis: number): SecondDifference {
  const count = grid.cells[axis];
  const widths = Float64Array.from(
    { length: count },
    (_, cell) => grid.spacing[axis] * grid.axes[axis].width(cell),
  );
  const conductances = Float64Array.from({ length: count + 1 }, (_, face) => {
    if (face === 0 || face === count) {
      return grid.open[2 * axis + Number(face > 0)] ? 2 / widths[Math.min(face, count - 1)] : 0;
    }
    return 2 / (widths[face - 1] + widths[face]);
  });
  return { widths, conductances };
}

/** Sturm sequence: the pivots of the operator less `shift`·width. As many are negative as there are eigenvalues below `shift`. */
function pivotsAt(
  { widths, conductances }: SecondDifference,
  shift: number,
  pivots: Float64Array,
): Float64Array {
  for (let i = 0; i < widths.length; i++) {
    const taken = i > 0 ? conductances[i] ** 2 / pivots[i - 1] : 0;
    pivots[i] = conductances[i] + conductances[i + 1] - shift * widths[i] - taken || 1e-30;
  }
  return pivots;
}

export interface Mode {
  readonly eigenvalue: number;
  /** One value for each cell. */
  readonly vector: Float64Array;
}

const BISECTIONS = 56;
const INVERSE_ITERATIONS = 3;

/** Eigenvalues by bisection, smallest first, and eigenvectors by inverse iteration, with Σ width·v² = 1. */
export function findModes(operator: SecondDifference): Mode[] {
  const { widths, conductances } = operator;
  const count = widths.length;
  const pivots = new Float64Array(count);
  const isSingular = conductances[0] + conductances[count] === 0;
  return Array.from({ length: count }, (_, mode) => {
    let [least, most] = [0, 8 / Math.min(...widths) ** 2];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (least + most) / 2;
      const below = pivotsAt(operator, middle, pivots).reduce((sum, pivot) => sum + Number(pivot < 0), 0);
      [least, most] = below > mode ? [least, middle] : [middle, most];
    }
    pivotsAt(operator, most, pivots);
    // The start has no symmetry, so it holds some of every mode.
    let vector = widths.map((_width, i) => Math.sin(i * i + 1));
    for (let iteration = 0; iteration < INVERSE_ITERATIONS; iteration++) {
      for (let i = 0; i < count; i++) {
        vector[i] = (widths[i] * vector[i] + (i > 0 ? conductances[i] * vector[i - 1] : 0)) / pivots[i];
      }
      for (let i = count - 2; i >= 0; i--) {
        vector[i] += (conductances[i + 1] * vector[i + 1]) / pivots[i];
      }
      const norm = Math.sqrt(vector.reduce((sum, value, i) => sum + widths[i] * value * value, 0));
      vector = vector.map((value) => value / norm);
    }
    return { eigenvalue: isSingular && mode === 0 ? 0 : most, vector };
  });
}
