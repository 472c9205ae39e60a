import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import type { Grid } from "../grid/grid.js";
import { createTransform } from "./transform.js";
import { createTridiagonalSolve } from "./tridiagonal.js";

/** Solves ∇²φ = f with no gradient of φ across any face that is not periodic. */
export interface PoissonSolver {
  /** A scalar field: f before `solve`, and φ after it, up to a constant. */
  readonly field: GpuBuffer;
  solve(): void;
}

/** The direct solver: transforms along y and z, and a tridiagonal solve along x. */
export function createPoissonSolver(gpu: GpuContext, grid: Grid): PoissonSolver {
  const field = gpu.buffer("Poisson field", grid.scalarBytes);
  const fields: [GpuBuffer, GpuBuffer] = [field, gpu.buffer("Poisson scratch", grid.scalarBytes)];
  const axes = grid.dimensions === 3 ? [1, 2] : [1];
  // There are as many passes back as forth, so the solution ends where the source began.
  const passes = [
    ...axes.flatMap((axis) => createTransform(gpu, grid, axis, false, fields)),
    createTridiagonalSolve(gpu, grid, fields[0]),
    ...axes.flatMap((axis) => createTransform(gpu, grid, axis, true, fields)),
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
