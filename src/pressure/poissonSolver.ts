import type { GpuContext } from "../gpu/gpuContext.js";
import type { Bindable } from "../gpu/kernel.js";
import type { Grid } from "../grid/grid.js";
import type { BufferPair } from "./basis.js";
import { createEvenBasis } from "./evenBasis.js";
import { createStretchedBasis } from "./stretchedBasis.js";
import { createTridiagonalSolve } from "./tridiagonal.js";

/**
 * Solves ∇²φ = f in place, with φ = 0 on open faces, and no gradient of φ across any other that is not periodic.
 * With no open face, φ is known up to a constant.
 */
export type PoissonSolver = () => void;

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
  const bases = [1, 2].map((axis) =>
    (grid.axes[axis].isStretched ? createStretchedBasis : createEvenBasis)(gpu, grid, axis),
  );
  const fields: BufferPair = [field, scratch];
  const paddedBytes = Math.max(...bases.map((basis) => basis.paddedBytes ?? 0));
  const createPadded = (): Bindable => gpu.buffer("padded transform", paddedBytes);
  const padded: BufferPair = paddedBytes > 0 ? [createPadded(), createPadded()] : fields;
  // The fields swap as often on the way back as forth, so the solution ends where the source began.
  const passes = [
    ...bases.flatMap((basis) => basis.createPasses(false, fields, padded)),
    createTridiagonalSolve(gpu, grid, bases, fields[0]),
    ...bases.flatMap((basis) => basis.createPasses(true, fields, padded)),
  ];
  return () => {
    for (const pass of passes) {
      pass();
    }
  };
}
