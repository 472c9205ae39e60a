import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, uniform, writes, type Binding } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { workgroupSumWgsl } from "../gpu/wgsl.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { FieldSet } from "../step/fieldSet.js";
import type { FaceLayout } from "./faceLayout.js";

/** Workgroups that share the sum over one face. */
const FLUX_GROUPS = 4;

export const FLUX_BYTES = 6 * 16 * FLUX_GROUPS;

export function readsFluxes(fluxes: GpuBuffer): Binding {
  return uniform(fluxes, `array<vec4f, ${FLUX_BYTES / 16}>`);
}

/** `faceFlux(face)`: the flow out through a face that fluid can cross, and its area, from `fluxes`. */
export const faceFluxWgsl = wgsl({ needs: ["fluxes"] })`
fn faceFlux(face: i32) -> vec2f {
  var sum = vec2f();
  for (var group = 0; group < ${FLUX_GROUPS}; group++) {
    sum += fluxes[face * ${FLUX_GROUPS} + group].xy;
  }
  return sum;
}
`;

/** Fills `fluxes` from the faces' present velocity. */
export function createFluxSum(
  fields: FieldSet,
  layout: FaceLayout,
  faceVelocity: GpuBuffer,
  fluxes: GpuBuffer,
): () => void {
  const kernel = fields.gpu.kernel({
    label: "sum flux",
    cooperative: true,
    // A closed box never runs it, and any other does so as it starts.
    isRare: true,
    bindings: {
      stage: fields.stages.current,
      faceVelocity: reads(faceVelocity, "f32"),
      fluxes: writes(fluxes, "vec4f"),
    },
    imports: [gridWgsl(fields.grid), layout.wgsl, workgroupSumWgsl],
    code: /* wgsl */ `
const GROUPS = ${FLUX_GROUPS}u;

fn run(group: u32, lane: u32) {
  let normal = axisVector(i32(group / GROUPS / 2u));
  let isHigh = group / GROUPS % 2u == 1u;
  let kind = faceKind(normal, isHigh);
  var sum = vec4f();
  if (kind == INFLOW_FACE || isBalanced(kind) || kind == PRESSURE_FACE) {
    let first = u32(faceEntry(normal, isHigh, -RIM));
    let end = first + u32(dot(normal, FACE_SIZES));
    for (var entry = first + group % GROUPS * WORKGROUP_SIZE + lane; entry < end; entry += GROUPS * WORKGROUP_SIZE) {
      let point = facePoint(entry);
      let area = f32(coversCell(point)) * cellVolume(point.ghost) / dot(vec3f(normal), cellWidths(point.ghost));
      sum += area * vec4f(outward(point) * faceVelocity[4 * i32(entry) + point.axis], 1.0, 0.0, 0.0);
    }
    sum = sumOverWorkgroup(lane, sum);
  }
  if (lane == 0u) {
    fluxes[group] = sum;
  }
}
`,
  });
  return () => kernel.dispatch(2 * fields.grid.dimensions * FLUX_GROUPS);
}
