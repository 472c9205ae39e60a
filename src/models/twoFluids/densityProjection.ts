import { readsField, writesField } from "../../gpu/field.js";
import { reads, writes } from "../../gpu/kernel.js";
import { Struct } from "../../gpu/struct.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { ConjugateGradients } from "../../pressure/multigrid/conjugateGradients.js";
import { cellOfWgsl, densityWgsl, type TwoFluidFields } from "./mixture.js";

/** It follows the peaks in a tick's report. */
export const residualStruct = new Struct("Residual", {
  /** The largest divergence that the iterations have left, in the tick's last substep. */
  divergence: "f32",
});

const POSE = /* wgsl */ `
// The divergence of the walls' own velocity, where they meet each other or the box, or a body swells. Only the last gap
// between them could answer it, with a pressure that would stop any body dead. It is left to the direct projection.
fn squeezeAt(cell: vec3i) -> f32 {
  var divergence = 0.0;
  var closed = 1.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    for (var side = 0; side < 2; side++) {
      let node = cell + side * axisVector(axis);
      var speed = predicted(nodeIndex(axis, node));
      if (!isOnBox(axis, node)) {
        speed = wallVelocity(axis, node, select(cell, node, hasOwner(node))).x;
        closed = min(closed, closedShare(axis, node));
      }
      divergence += f32(2 * side - 1) * speed / SPACING[axis];
    }
  }
  return divergence * max(closed, closedShareOf(solidity(cell)));
}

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
  if (hasOwner(cell)) {
    let squeeze = round(clamp(squeezeAt(cell) / stage.slipLimit, -1.0, 1.0) * SQUEEZE_SCALE);
    atomicAdd(&squeezes[0], i32(squeeze));
    atomicAdd(&squeezes[1], 1);
    divergence -= squeeze * (stage.slipLimit / SQUEEZE_SCALE);
  }
  sources[index] = -divergence;
}
`;

/** The sources must sum to zero. The cells that are clear of the bodies make up for what was left out. */
const BALANCE = /* wgsl */ `
fn run(index: u32) {
  if (index < CELL_COUNT && !hasOwner(cellOf(index))) {
    sources[index] -= f32(squeezes[0]) * (stage.slipLimit / SQUEEZE_SCALE) / f32(i32(CELL_COUNT) - squeezes[1]);
  }
}
`;

const CORRECT = /* wgsl */ `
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
 * Solves ∇·(m∇φ) = ∇·u* for the mobility m, and then sets u* ← u* − m∇φ and p ← p + φ/Δt. The solve is iterative, so a little
 * divergence is left.
 * @returns a function of the count of iterations
 */
export function createDensityProjection(shared: TwoFluidFields): (iterations: number) => void {
  const { fields, fraction, mixture, solids, pressure, scratch } = shared;
  const { gpu, grid } = fields;
  const solver = new ConjugateGradients(gpu, grid, fields.potential, scratch);
  const { conductances, sources } = solver.multigrid;
  // Their sum, and the count of the cells that have an owner.
  const squeezes = gpu.buffer("squeezed volume", 8);
  const stage = fields.stages.current;
  const constants = { code: "const SQUEEZE_SCALE = 0x1p20f; const RESIDUAL_WORD = 4u;" };
  const imports = [gridWgsl(grid), cellOfWgsl, constants];
  const ofDensity = { stage, mixture, fraction: reads(fraction, "f32") };
  const pose = gpu.kernel({
    label: "pose the pressure equation",
    bindings: {
      ...ofDensity,
      ...solids.motion,
      ...readsField("predicted", fields.predicted, "f32"),
      conductances: writes(conductances, "f32"),
      sources: writes(sources, "f32"),
      squeezes: writes(squeezes, "atomic<i32>"),
    },
    imports: [...imports, densityWgsl],
    code: POSE,
  });
  const balance = gpu.kernel({
    label: "balance the pressure equation",
    bindings: {
      stage,
      ...solids.solidity,
      squeezes: reads(squeezes, "i32"),
      sources: writes(sources, "f32"),
    },
    imports,
    code: BALANCE,
  });
  const correct = gpu.kernel({
    label: "subtract gradient over density",
    bindings: {
      ...ofDensity,
      ...solids.solidity,
      potential: reads(fields.potential, "f32"),
      residual: reads(sources, "f32"),
      pressure: writes(pressure, "f32"),
      report: writes(fields.report.buffer, "atomic<u32>"),
      ...writesField("predicted", fields.predicted, "f32"),
      ...writesField("received", fields.history, "f32"),
    },
    imports: [...imports, densityWgsl],
    code: CORRECT,
  });
  return (iterations) => {
    squeezes.clear();
    pose.dispatch(grid.cellCount);
    balance.dispatch(solids.pointCount && grid.cellCount);
    solver.solve(iterations);
    correct.dispatch(grid.cellCount);
  };
}
