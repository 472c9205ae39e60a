// A term from outside the package: a passive scalar, ∂c/∂t + ∇·(u·c) = 0. docs/architecture.md walks through it.
import { readsField } from "../../dist/src/gpu/field.js";
import { reads, writes } from "../../dist/src/gpu/kernel.js";
import { gridWgsl } from "../../dist/src/grid/gridWgsl.js";

const advectWgsl = /* wgsl */ `
// The upwind flux through a cell's low side, over the cell's width.
fn flux(axis: i32, cell: vec3i) -> f32 {
  let speed = velocity(nodeIndex(axis, cell));
  return speed * scalar[scalarIndex(cell - i32(speed > 0.0) * axisVector(axis))] / SPACING[axis];
}

fn run(index: u32) {
  if (index < 4u * QUAD_COUNT) {
    let cell = quadCell(index / 4u) + i32(index % 4u) * X;
    var value = scalar[index];
    for (var axis = 0; axis < DIMENSIONS; axis++) {
      value += stage.span * (flux(axis, cell) - flux(axis, cell + axisVector(axis)));
    }
    advected[index] = value;
  }
}
`;

export class PassiveScalar {
  /** Its stages are steps in time. */
  needsRungeKutta = true;

  /** @param initial - the value in each cell */
  constructor(fields, initial, longestSubstep) {
    const { gpu, grid, stages, velocity } = fields;
    Object.assign(this, { grid, initial, longestSubstep });
    this.field = fields.add({ name: "passive scalar", savedAs: "passiveScalar" });
    this.advected = gpu.buffer("advected scalar", grid.scalarBytes);
    this.kernel = gpu.kernel({
      label: "advect scalar",
      bindings: {
        stage: stages.current,
        ...readsField("velocity", velocity, "f32"),
        scalar: reads(this.field, "f32"),
        advected: writes(this.advected, "f32"),
      },
      imports: [gridWgsl(grid)],
      code: advectWgsl,
    });
  }

  limit() {
    return { seconds: this.longestSubstep, cause: "the passive scalar" };
  }

  start() {
    this.field.write(this.initial);
  }

  beforePredict() {
    this.kernel.dispatch(this.grid.cellCount);
    this.field.swap(this.advected);
  }
}
