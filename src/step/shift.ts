import { readsField, writesField } from "../gpu/field.js";
import { reads, writes } from "../gpu/kernel.js";
import { scalarAtWgsl, velocityAtWgsl } from "../grid/gridWgsl.js";
import type { FlowFields } from "./fields.js";

/** `shiftedComponent(component, position)`: the flow at a position in the box, once that has moved by `stage.shift`. */
export const shiftedVelocityWgsl = /* wgsl */ `
${velocityAtWgsl}

// Where a position was before the move. What was outside takes the nearest point of a face.
fn beforeShift(position: vec3f) -> vec3f {
  return clamp(periodicImage(position + stage.shift * SPACING), vec3f(), EXTENT);
}

fn shiftedComponent(component: i32, position: vec3f) -> f32 {
  return stage.retention * componentAt(component, beforeShift(position)) + stage.kick[component];
}
`;

/**
 * Predicts the flow in a box that has moved by whole cells, while the fluid has stayed. Equal cells are copied,
 * and stretched ones are interpolated.
 */
export function createShift(fields: FlowFields): () => void {
  const { gpu, grid } = fields;
  // No projection is under way, so its field is free to hold the pressure.
  const resample = gpu.kernel({
    label: "shift flow",
    isRare: true,
    bindings: {
      stage: fields.stages.current,
      ...readsField("velocity", fields.velocity, "f32"),
      pressure: reads(fields.pressure, "f32"),
      ...writesField("predicted", fields.predicted, "vec4f"),
      shiftedPressure: writes(fields.potential, "vec4f"),
    },
    code: /* wgsl */ `
${fields.prelude}
${shiftedVelocityWgsl}
${scalarAtWgsl("pressure")}

fn isEven(cell: vec3i) -> bool {
  let fine = vec3f(cell) - FIRST_FINE;
  return all(PERIODIC | ((fine >= vec3f()) & (fine < FINE_CELLS)));
}

// The velocity on a cell's low faces, and its pressure.
fn shiftedCell(cell: vec3i) -> vec4f {
  let source = cell + vec3i(stage.shift);
  var values = vec4f();
  if (isEven(cell) && isEven(source) && stage.retention == 1.0) {
    for (var component = 0; component < DIMENSIONS; component++) {
      values[component] = velocity(nodeIndex(component, insideCell(source)));
    }
    return vec4f(values.xyz, pressure[scalarIndex(source)]);
  }
  for (var component = 0; component < DIMENSIONS; component++) {
    values[component] = shiftedComponent(component, positionOf(vec3f(cell) + nodeOffset(component)));
  }
  return vec4f(values.xyz, stage.retention * pressureAt(beforeShift(positionOf(vec3f(cell) + 0.5))));
}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index);
  var cells = mat4x4f();
  for (var lane = 0; lane < 4; lane++) {
    cells[lane] = shiftedCell(cell + lane * X);
  }
  let quads = transpose(cells);
  for (var component = 0; component < DIMENSIONS; component++) {
    setPredicted(nodeQuad(component, cell), quads[component]);
  }
  shiftedPressure[index] = quads[3];
}
`,
  });
  const keepPressure = gpu.kernel({
    label: "keep shifted pressure",
    isRare: true,
    bindings: {
      shiftedPressure: reads(fields.potential, "vec4f"),
      pressure: writes(fields.pressure, "vec4f"),
    },
    code: /* wgsl */ `
fn run(index: u32) {
  if (index < ${grid.quadCount}u) {
    pressure[index] = shiftedPressure[index];
  }
}
`,
  });
  return () => {
    resample.dispatch(grid.quadCount);
    keepPressure.dispatch(grid.quadCount);
  };
}
