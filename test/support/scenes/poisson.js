// The Poisson solver alone, on grids that are given cell by cell.
import { GpuContext } from "../../../dist/src/gpu/gpuContext.js";
import { Axis } from "../../../dist/src/grid/axis.js";
import { Grid } from "../../../dist/src/grid/grid.js";
import { createPoissonSolver } from "../../../dist/src/pressure/poissonSolver.js";

/** The sides of the finest cell. They differ, so that an axis cannot pass with another's spacing. */
const CELL = [1, 1.03, 0.98];

/**
 * Takes two or three axes, each `{ cells, margins, ends }`. `cells` counts the fine ones, and `margins` those below and above
 * them, which grow by a tenth. `ends` is "closed", "periodic", or which are open: "low", "high" or "both".
 */
export function createGrid(...given) {
  const described = [...given, { cells: 1 }].slice(0, 3);
  const axes = described.map(
    ({ cells, margins = [0, 0] }) => new Axis(cells, ...margins.map((cells) => ({ cells, growth: 1.1 }))),
  );
  return new Grid(
    given.length,
    axes,
    axes.map(({ length }, axis) => length * CELL[axis]),
    described.map(({ ends }) => ends === "periodic"),
    described.flatMap(({ ends }) => ["low", "high"].map((side) => ends === side || ends === "both")),
  );
}

/** A compiled solver, which works in `field`. Dispose of `gpu` afterwards. */
export async function createSolverAsync(engine, grid) {
  const gpu = new GpuContext(engine);
  const field = gpu.buffer("field", grid.scalarBytes);
  const solve = createPoissonSolver(gpu, grid, field, gpu.buffer("scratch", grid.scalarBytes));
  await gpu.compileAsync();
  return { gpu, field, solve };
}
