import type { GpuContext } from "../gpu/gpuContext.js";
import type { Bindable } from "../gpu/kernel.js";
import type { Grid } from "../grid/grid.js";
import { createDenseTransform } from "./denseTransform.js";
import { findModes, secondDifference } from "./secondDifference.js";
import { createTransform, modeEigenvalue } from "./transform.js";
import { createTridiagonalSolve } from "./tridiagonal.js";
import type { Spectrum } from "./tridiagonalFactors.js";

/**
 * Solves ∇²φ = f in place, with φ = 0 on open faces, and no gradient of φ across any other that is not periodic.
 * With no open face, φ is known up to a constant.
 */
export type PoissonSolver = () => void;

/** The modes of the second difference along y or z, and the passes that go to them and back. */
interface Basis extends Spectrum {
  createPasses(inverse: boolean, fields: [Bindable, Bindable]): (() => void)[];
}

function createBasis(gpu: GpuContext, grid: Grid, axis: number): Basis {
  const length = grid.cells[axis];
  if (!grid.needsDenseTransform(axis)) {
    return {
      eigenvalues: Array.from({ length }, (_, mode) => modeEigenvalue(grid, axis, mode)),
      gain: length,
      createPasses: (inverse, fields) =>
        length > 1 ? createTransform(gpu, grid, axis, inverse, fields) : [],
    };
  }
  const operator = secondDifference(grid, axis);
  const modes = findModes(operator);
  const forward = (mode: number, cell: number): number => operator.widths[cell] * modes[mode].vector[cell];
  const back = (cell: number, mode: number): number => modes[mode].vector[cell];
  return {
    eigenvalues: modes.map(({ eigenvalue }) => eigenvalue),
    gain: 1,
    createPasses: (inverse, fields) => [
      createDenseTransform(gpu, grid, axis, inverse ? back : forward, fields),
    ],
  };
}

/**
 * The direct solver: transforms along y and z, and a tridiagonal solve along x.
 * @param scratch - room for a second scalar field
 */
export function createPoissonSolver(
  gpu: GpuContext,
  grid: Grid,
  field: Bindable,
  scratch: Bindable,
): PoissonSolver {
  const fields: [Bindable, Bindable] = [field, scratch];
  const bases = [createBasis(gpu, grid, 1), createBasis(gpu, grid, 2)];
  // There are as many passes back as forth, so the solution ends where the source began.
  const passes = [
    ...bases.flatMap((basis) => basis.createPasses(false, fields)),
    createTridiagonalSolve(gpu, grid, bases, fields[0]),
    ...bases.flatMap((basis) => basis.createPasses(true, fields)),
  ];
  return () => {
    for (const pass of passes) {
      pass();
    }
  };
}
