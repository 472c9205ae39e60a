import { readsField } from "../gpu/field.js";
import { reads, writes } from "../gpu/kernel.js";
import { gridWgsl, scalarAtWgsl, velocityAtWgsl } from "../grid/gridWgsl.js";
import type { MeasuredFields } from "./measuredFields.js";

/** Takes four floats a point, of which three are its position, and returns its velocity and pressure. */
export function createProbes(fields: MeasuredFields): (points: Float32Array) => Promise<Float32Array> {
  const probes = fields.gpu.buffer("probes", 16);
  const kernel = fields.gpu.kernel({
    label: "probe",
    isRare: true,
    bindings: {
      ...readsField("velocity", fields.velocity, "f32"),
      pressure: reads(fields.pressure, "f32"),
      probes: writes(probes, "vec4f"),
    },
    imports: [gridWgsl(fields.grid), velocityAtWgsl, scalarAtWgsl("pressure")],
    code: /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&probes)) {
    let position = probes[index].xyz;
    probes[index] = vec4f(velocityAt(position), pressureAt(position));
  }
}
`,
  });
  return (points) => {
    probes.reserve(points.byteLength);
    probes.write(points);
    kernel.dispatch(points.length / 4);
    return probes.readAsync(points.byteLength);
  };
}
