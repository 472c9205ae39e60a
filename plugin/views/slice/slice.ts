import { readsField } from "../../../src/gpu/field.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import type { Drawing } from "../view.js";
import type { ViewSource } from "../viewSource.js";
import type { Quantity } from "./quantities.js";
import { RangeUpdate, rangeKernelWgsl, sampleKernelWgsl } from "./sliceKernels.js";
import { createSliceMesh } from "./sliceMesh.js";
import type { SlicePlane } from "./slicePlane.js";

/** The range narrows by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 15;

/** A plane coloured by one quantity. */
export function drawSlice(
  source: ViewSource,
  gpu: GpuContext,
  plane: SlicePlane,
  quantity: Quantity,
): Drawing {
  const samples = gpu.buffer("slice samples", 4 * plane.sampleCount);
  const range = gpu.buffer("slice range", 8);
  const update = gpu.buffer("slice update", RangeUpdate.bytes);
  const sample = gpu.kernel({
    label: "slice samples",
    bindings: {
      ...(quantity.field === "velocity"
        ? readsField("velocity", source.velocity, "f32")
        : { pressure: reads(source.pressure, "f32") }),
      samples: writes(samples, "f32"),
    },
    code: sampleKernelWgsl(source.grid, plane, quantity),
  });
  const findRange = gpu.kernel({
    label: "slice range",
    bindings: {
      update: uniform(update, RangeUpdate.name),
      samples: reads(samples, "f32"),
      range: writes(range, "vec2f"),
    },
    code: rangeKernelWgsl(plane, quantity),
    cooperative: true,
  });

  const record = RangeUpdate.allocate(1);
  return {
    mesh: createSliceMesh(source, plane, quantity.colors, { samples, range }),
    update(elapsed) {
      const { speed } = source;
      const memory = elapsed > 0 ? Math.exp((-elapsed * speed) / MEMORY_DISTANCE) : 0;
      RangeUpdate.write(record, 0, { speed, memory });
      update.write(record);
      sample.dispatch(plane.sampleCount);
      findRange.dispatch(1);
    },
  };
}
