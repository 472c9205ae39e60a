import { writes } from "../../gpu/kernel.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import type { FieldSet } from "../../step/fieldSet.js";

/** Scales the pressure by the stage's `retention`. */
export function createPressureFade(fields: FieldSet): () => void {
  const kernel = fields.gpu.kernel({
    label: "fade pressure",
    bindings: { stage: fields.stages.current, pressure: writes(fields.pressure, "vec4f") },
    imports: [gridWgsl(fields.grid)],
    code: /* wgsl */ `
fn run(index: u32) {
  if (index < QUAD_COUNT) {
    pressure[index] *= stage.retention;
  }
}
`,
  });
  return () => kernel.dispatch(fields.grid.quadCount);
}
