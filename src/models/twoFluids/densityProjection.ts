import { readsField, writesField } from "../../gpu/field.js";
import { reads, writes } from "../../gpu/kernel.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { ConjugateGradients } from "../../pressure/multigrid/conjugateGradients.js";
import { cellOfWgsl, densityWgsl, type TwoFluidFields } from "./mixture.js";

/**
 * Solves ∇·(∇φ/ρ) = ∇·u*, and then sets u* ← u* − ∇φ/ρ and p ← p + φ/Δt. The solve is iterative, so a little divergence is left.
 * @returns a function of the count of iterations
 */
export function createDensityProjection({
  fields,
  fraction,
  mixture,
}: TwoFluidFields): (iterations: number) => void {
  const { gpu, grid } = fields;
  const solver = new ConjugateGradients(gpu, grid, fields.potential);
  const shared = { mixture, fraction: reads(fraction, "f32") };
  const imports = [gridWgsl(grid), cellOfWgsl, densityWgsl];
  const pose = gpu.kernel({
    label: "pose the pressure equation",
    bindings: {
      ...shared,
      ...readsField("predicted", fields.predicted, "f32"),
      conductances: writes(solver.multigrid.conductances, "f32"),
      sources: writes(solver.multigrid.sources, "f32"),
    },
    imports,
    code: /* wgsl */ `
fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  var divergence = 0.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    let node = nodeIndex(axis, cell);
    divergence += (predicted(node + STRIDES[axis]) - predicted(node)) / SPACING[axis];
    let conductance = 1.0 / (nodeDensity(axis, cell) * SPACING[axis] * SPACING[axis]);
    conductances[DIMENSIONS * i32(index) + axis] = select(conductance, 0.0, isOnBox(axis, cell));
  }
  sources[index] = -divergence;
}
`,
  });
  const correct = gpu.kernel({
    label: "subtract gradient over density",
    bindings: {
      ...shared,
      stage: fields.stages.current,
      potential: reads(fields.potential, "f32"),
      pressure: writes(fields.pressure, "f32"),
      ...writesField("predicted", fields.predicted, "f32"),
    },
    imports,
    code: /* wgsl */ `
fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    let rise = potential[index] - potential[scalarIndex(cell - axisVector(axis))];
    let node = nodeIndex(axis, cell);
    setPredicted(node, predicted(node) - rise / (nodeDensity(axis, cell) * SPACING[axis]));
  }
  // The pressure is zero in the highest corner. That is usually in the light fluid, which needs the digits most.
  let datum = potential[scalarIndex(select(CELLS - 1, vec3i(), mixture.gravity > vec3f()))];
  pressure[index] += (potential[index] - datum) / stage.span;
}
`,
  });
  return (iterations) => {
    pose.dispatch(grid.cellCount);
    solver.solve(iterations);
    correct.dispatch(grid.cellCount);
  };
}
