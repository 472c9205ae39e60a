import { writes } from "../../gpu/kernel.js";
import type { FlowFields } from "../../step/fields.js";

/** Scales the pressure by the stage's `retention`. */
export function createPressureFade(fields: FlowFields): () => void {
  const kernel = fields.gpu.kernel({
    label: "fade pressure",
    bindings: { stage: fields.stages.current, pressure: writes(fields.pressure, "vec4f") },
    code: /* wgsl */ `
${fields.prelude}

fn run(index: u32) {
  if (index < QUAD_COUNT) {
    pressure[index] *= stage.retention;
  }
}
`,
  });
  return () => kernel.dispatch(fields.grid.quadCount);
}
