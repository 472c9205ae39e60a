import { readsField } from "../../../src/gpu/field.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { legendOfAsync } from "../measure.js";
import type { Plane } from "../plane.js";
import type { ViewPass } from "../view.js";
import type { ViewSource } from "../viewSource.js";
import type { Quantity } from "./quantities.js";
import { countSamples, rangeKernelWgsl, RangeUpdate, sampleKernelWgsl, SliceRange } from "./sliceKernels.js";
import { createSliceMesh, placeSliceMesh } from "./sliceMesh.js";

/** The range narrows by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 15;

/** A plane coloured by one quantity. */
export function drawSlice(source: ViewSource, gpu: GpuContext, plane: Plane, quantity: Quantity): ViewPass {
  const samples = gpu.buffer("slice samples", 4 * countSamples(plane));
  const range = gpu.buffer("slice range", SliceRange.bytes);
  const update = gpu.buffer("slice update", RangeUpdate.bytes);
  const offset = gpu.buffer("slice plane", 4);
  const sample = gpu.kernel({
    label: "slice samples",
    bindings: {
      ...(quantity.isPressure
        ? { pressure: reads(source.fields.pressure, "f32") }
        : readsField("velocity", source.fields.velocity, "f32")),
      planeOffset: uniform(offset, "f32"),
      samples: writes(samples, "f32"),
    },
    imports: [sampleKernelWgsl(source.grid, plane, quantity)],
  });
  const findRange = gpu.kernel({
    label: "slice range",
    bindings: {
      update: uniform(update, RangeUpdate),
      samples: reads(samples, "f32"),
      range: writes(range, SliceRange),
    },
    imports: [rangeKernelWgsl(plane, quantity)],
    cooperative: true,
  });

  const mesh = createSliceMesh(source, plane, quantity.colors, { samples, range });
  let placed = plane.offset;
  return {
    mesh,
    update(elapsed) {
      const { speed } = source;
      if (placed !== plane.offset) {
        placed = plane.offset;
        placeSliceMesh(source, mesh, plane);
      }
      const memory = elapsed > 0 ? Math.exp((-elapsed * speed) / MEMORY_DISTANCE) : 0;
      update.upload(RangeUpdate, [{ speed, memory }]);
      offset.write(Float32Array.of(placed));
      sample.dispatch(countSamples(plane));
      findRange.dispatch(1);
    },
    readLegendAsync: () =>
      legendOfAsync(
        source,
        quantity,
        range.readAsync().then((words) => {
          const { low, width } = SliceRange.unpack(words, 0);
          return [low, low + width];
        }),
      ),
  };
}
