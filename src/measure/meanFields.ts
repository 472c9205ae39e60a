import { Field } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, uniform, writes } from "../gpu/kernel.js";
import type { MeasuredFields } from "./measuredFields.js";

/** A running mean keeps its precision in `f32` where a growing sum would not. */
const blendWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&mean)) {
    // With a share of 1 the old mean is dropped, even if it is not finite.
    let old = select(mean[index], vec4f(), share == 1.0);
    mean[index] = old + share * (field[index] - old);
  }
}
`;

export interface MeanFields extends MeasuredFields {
  /** mean += share · (present − mean). */
  readonly blend: (share: number) => void;
}

/** Running means of a flow's velocity and pressure, laid out as the fields are, and owned by `gpu`. */
export function createMeanFields(gpu: GpuContext, fields: MeasuredFields): MeanFields {
  const shareBuffer = gpu.buffer("share of the mean", 16);
  const follow = (name: string, field: GpuBuffer, mean: GpuBuffer) => {
    const bindings = {
      share: uniform(shareBuffer, "f32"),
      field: reads(field, "vec4f"),
      mean: writes(mean, "vec4f"),
    };
    return { mean, kernel: gpu.kernel({ label: `average ${name}`, bindings, code: blendWgsl }) };
  };
  const velocity = new Field(gpu, "mean velocity", fields.velocity.bytes);
  const pressure = gpu.buffer("mean pressure", fields.pressure.bytes);
  const fraction = fields.fraction && gpu.buffer("mean fraction", fields.fraction.bytes);
  const blends = [
    ...velocity.banks.map(({ buffer }, bank) =>
      follow("velocity", fields.velocity.banks[bank].buffer, buffer),
    ),
    follow("pressure", fields.pressure, pressure),
    ...(fields.fraction && fraction ? [follow("fraction", fields.fraction, fraction)] : []),
  ];
  const means: MeanFields = {
    gpu,
    grid: fields.grid,
    velocity,
    pressure,
    fraction,
    blend(share) {
      shareBuffer.write(Float32Array.of(share));
      for (const { mean, kernel } of blends) {
        kernel.dispatch(mean.bytes / 16);
      }
      gpu.submit();
      const [old, datum] = [means.pressureDatum ?? 0, fields.pressureDatum];
      means.pressureDatum = datum === undefined ? undefined : old + share * (datum - old);
    },
  };
  return means;
}
