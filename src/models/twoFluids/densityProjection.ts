import type { Boundaries } from "../../boundaries/boundaries.js";
import { readsField, writesField } from "../../gpu/field.js";
import { reads, writes } from "../../gpu/kernel.js";
import { Struct } from "../../gpu/struct.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { ConjugateGradients } from "../../pressure/multigrid/conjugateGradients.js";
import { peaksStruct } from "../../step/report.js";
import { createProjection } from "../incompressible/projection.js";
import { cellOfWgsl, densityWgsl, highestCellWgsl, type TwoFluidFields } from "./mixture.js";
import { Squeeze } from "./squeeze.js";

/** It follows the peaks in a tick's report. */
export const residualStruct = new Struct("Residual", {
  /** The largest divergence that the iterations have left, in the tick's last substep. */
  divergence: "f32",
});

const POSE = /* wgsl */ `
fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  var divergence = 0.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    let node = nodeIndex(axis, cell);
    divergence += (predicted(node + STRIDES[axis]) - predicted(node)) / SPACING[axis];
    let conductance = mobility(nodeDensity(axis, cell), closedShare(axis, cell)) / (SPACING[axis] * SPACING[axis]);
    conductances[DIMENSIONS * i32(index) + axis] = select(conductance, 0.0, isOnBox(axis, cell));
  }
  sources[index] = -divergence;
}
`;

const CORRECT = /* wgsl */ `
const RESIDUAL_WORD = ${4 * Math.ceil(peaksStruct.words / 4)}u;

fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    let gradient = (potential[index] - potential[scalarIndex(cell - axisVector(axis))]) / SPACING[axis];
    let closed = closedShare(axis, cell);
    let node = nodeIndex(axis, cell);
    setPredicted(node, predicted(node) - mobility(nodeDensity(axis, cell), closed) * gradient);
    if (closed > 0.0) {
      setReceived(historyIndex(axis, cell), received(historyIndex(axis, cell)) - closed * gradient);
    }
  }
  pressure[index] += stage.pressureGain * (potential[index] - potential[scalarIndex(highestCell())]);
  let left = bitcast<u32>(abs(residual[index]));
  if (stage.isLast == 1u && left > atomicLoad(&report[RESIDUAL_WORD])) {
    atomicMax(&report[RESIDUAL_WORD], left);
  }
}
`;

/**
 * Returns the function that makes the prediction the velocity, in a count of iterations. It solves ∇·(m∇φ) = ∇·u* for the mobility m,
 * and sets u* ← u* − m∇φ and p ← p + φ/Δt. A direct projection, which knows no density, then removes the divergence that the
 * iterations leave, since the sweeps would turn it into volume.
 */
export function createDensityProjection(
  shared: TwoFluidFields,
  boundaries: Boundaries,
): (iterations: number) => void {
  const { fields, fraction, mixture, solids, pressure, scratch } = shared;
  const { gpu, grid } = fields;
  const solver = new ConjugateGradients(gpu, grid, fields.potential, scratch);
  const { conductances, sources } = solver.multigrid;
  const squeeze = new Squeeze(shared, sources);
  const projectDirectly = createProjection(fields, boundaries, () => squeeze.leaveOutOfDirectSolve());
  const imports = [gridWgsl(grid), cellOfWgsl, densityWgsl];
  const ofDensity = { mixture, fraction: reads(fraction, "f32"), ...solids.solidity };
  const pose = gpu.kernel({
    label: "pose the pressure equation",
    bindings: {
      ...ofDensity,
      ...readsField("predicted", fields.predicted, "f32"),
      conductances: writes(conductances, "f32"),
      sources: writes(sources, "f32"),
    },
    imports,
    code: POSE,
  });
  const correct = gpu.kernel({
    label: "subtract gradient over density",
    bindings: {
      ...ofDensity,
      stage: fields.stages.current,
      potential: reads(fields.potential, "f32"),
      residual: reads(sources, "f32"),
      pressure: writes(pressure, "f32"),
      report: writes(fields.report.buffer, "atomic<u32>"),
      ...writesField("predicted", fields.predicted, "f32"),
      ...writesField("received", fields.history, "f32"),
    },
    imports: [...imports, highestCellWgsl],
    code: CORRECT,
  });
  return (iterations) => {
    boundaries.impose(true);
    pose.dispatch(grid.cellCount);
    squeeze.leaveOutOfIterations();
    solver.solve(iterations);
    correct.dispatch(grid.cellCount);
    boundaries.impose(false);
    projectDirectly({ rotationalGain: 0 });
    boundaries.fillGhosts();
  };
}
