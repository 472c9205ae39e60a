import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Grid } from "../grid/grid.js";
import { createDenseTransform } from "./denseTransform.js";
import { findModes, secondDifference } from "./secondDifference.js";
import { createTransform, modeEigenvalue } from "./transform.js";
import { createTridiagonalSolve, type Spectrum } from "./tridiagonal.js";

/** Solves ∇²φ = f, with φ = 0 on open faces, and no gradient of φ across any other that is not periodic. */
export interface PoissonSolver {
  /** A scalar field: f before `solve`, and φ after it. With no open face, φ is known up to a constant. */
  readonly field: GpuBuffer;
  solve(): void;
}

/** The modes of the second difference along y or z, and the passes that go to them and back. */
interface Basis extends Spectrum {
  createPasses(inverse: boolean, fields: [GpuBuffer, GpuBuffer]): (() => void)[];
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

/** The direct solver: transforms along y and z, and a tridiagonal solve along x. */
export function createPoissonSolver(gpu: GpuContext, grid: Grid): PoissonSolver {
  const field = gpu.buffer("Poisson field", grid.scalarBytes);
  const fields: [GpuBuffer, GpuBuffer] = [field, gpu.buffer("Poisson scratch", grid.scalarBytes)];
  const bases = [createBasis(gpu, grid, 1), createBasis(gpu, grid, 2)];
  // There are as many passes back as forth, so the solution ends where the source began.
  const passes = [
    ...bases.flatMap((basis) => basis.createPasses(false, fields)),
    createTridiagonalSolve(gpu, grid, bases, fields[0]),
    ...bases.flatMap((basis) => basis.createPasses(true, fields)),
  ];
  return {
    field,
    solve() {
      for (const pass of passes) {
        pass();
      }
    },
  };
}
