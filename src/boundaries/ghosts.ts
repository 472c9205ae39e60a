import { writesField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads } from "../gpu/kernel.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { FieldSet } from "../step/fieldSet.js";
import type { FaceLayout } from "./faceLayout.js";

/** Fills the velocity's ghosts. Each is worked out from nodes inside the box, so edges need no second pass. */
export function createGhostFill(fields: FieldSet, layout: FaceLayout, faceVelocity: GpuBuffer): () => void {
  const kernel = fields.gpu.kernel({
    label: "ghosts",
    bindings: {
      stage: fields.stages.current,
      faceVelocity: reads(faceVelocity, "f32"),
      ...writesField("velocity", fields.velocity, "f32"),
    },
    imports: [gridWgsl(fields.grid), layout.wgsl],
    code: /* wgsl */ `
// A value that is x + y times the value one step nearer the inside.
alias Rule = vec2f;

// Mirrors a component in the face that it runs along, if the ghost lies beyond one on this axis.
fn mirror(rule: Rule, normal: vec3i, component: i32, ghost: vec3i, node: vec3i) -> Rule {
  let beyond = dot(normal, ghost - node);
  let kind = faceKind(normal, beyond > 0);
  if (beyond == 0 || kind == SLIP_FACE || kind == PERIODIC_FACE) {
    return rule;
  }
  let onFace = faceVelocity[4 * faceEntry(normal, beyond > 0, node) + component];
  return Rule(rule.x + 2.0 * rule.y * onFace, -rule.y);
}

fn fill(component: i32, ghost: vec3i) {
  let own = axisVector(component);
  let isOnHighFace = dot(own, vec3i((ghost == CELLS) & !PERIODIC)) == 1;
  let node = insideCell(ghost) + own * i32(isOnHighFace);
  var rule = Rule(0.0, 1.0);
  rule = mirror(rule, axisVector((component + 1) % 3), component, ghost, node);
  rule = mirror(rule, axisVector((component + 2) % 3), component, ghost, node);
  var inner: f32;
  if (isOnHighFace) {
    inner = faceVelocity[4 * faceEntry(own, true, node) + component];
  } else {
    inner = velocity(nodeIndex(component, node));
  }
  setVelocity(nodeIndex(component, ghost), rule.x + rule.y * inner);
}

fn run(entry: u32) {
  if (entry >= FACE_ENTRIES) {
    return;
  }
  let ghost = facePoint(entry).ghost;
  fill(0, ghost);
  fill(1, ghost);
  if (IS_3D) {
    fill(2, ghost);
  }
}
`,
  });
  return () => kernel.dispatch(layout.count);
}
