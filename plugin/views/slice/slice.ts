import { readsField } from "../../../src/gpu/field.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { ColorScale } from "../colorScale.js";
import { bindTexels, createVolumeTexture } from "../drawing/volumeTexture.js";
import type { Plane } from "../plane.js";
import type { ViewPass } from "../view.js";
import { QUANTITIES, type Quantity } from "./quantities.js";
import {
  countSamples,
  foldTexels,
  rangeKernelWgsl,
  RangeUpdate,
  sampleKernelWgsl,
  SliceRange,
  texelKernelWgsl,
} from "./sliceKernels.js";
import { createSliceMaterial, placeSliceMesh, type SliceContext } from "./sliceMesh.js";

/** The range narrows by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 15;

/** A plane coloured by one quantity. */
export function drawSlice(context: SliceContext, plane: Plane): ViewPass {
  const { source, gpu, meshes } = context;
  const quantity: Quantity = QUANTITIES[context.settings().quantity ?? "speed"];
  const scale = new ColorScale(context, quantity);
  const samples = gpu.buffer("slice samples", 4 * countSamples(plane));
  const range = gpu.buffer("slice range", SliceRange.bytes);
  const parameters = gpu.buffer("slice update", RangeUpdate.bytes);
  const offset = gpu.buffer("slice plane", 4);
  const texels = foldTexels(plane);
  const texture = createVolumeTexture(source, "slice", texels);
  const [update, planeOffset] = [uniform(parameters, RangeUpdate), uniform(offset, "f32")];
  const velocity = readsField("velocity", source.fields.velocity, "f32");
  const sample = gpu.kernel({
    label: "slice samples",
    bindings: {
      ...(quantity.isPressure ? { pressure: reads(source.fields.pressure, "f32") } : velocity),
      planeOffset,
      samples: writes(samples, "f32"),
    },
    imports: [sampleKernelWgsl(source.grid, plane, quantity)],
  });
  const findRange = gpu.kernel({
    label: "slice range",
    bindings: { update, samples: reads(samples, "f32"), range: writes(range, SliceRange) },
    imports: [rangeKernelWgsl(plane, quantity)],
    cooperative: true,
  });
  const paint = gpu.kernel({
    label: "slice texels",
    bindings: {
      update,
      planeOffset,
      ...velocity,
      samples: reads(samples, "f32"),
      range: uniform(range, SliceRange),
      ...bindTexels(context, texture, texels),
    },
    imports: [texelKernelWgsl(source.grid, plane)],
  });
  meshes[0].material = createSliceMaterial(context, plane, scale).setTexture("levels", texture);

  let placed: number | undefined;
  return {
    update(elapsed) {
      const { speed } = source;
      if (placed !== plane.offset) {
        placed = plane.offset;
        placeSliceMesh(source, meshes[0], plane);
      }
      const memory = elapsed > 0 ? Math.exp((-elapsed * speed) / MEMORY_DISTANCE) : 0;
      parameters.upload(RangeUpdate, [{ speed, memory, ...scale.given }]);
      offset.write(Float32Array.of(placed));
      sample.dispatch(countSamples(plane));
      findRange.dispatch(1);
      paint.dispatch(countSamples(plane));
    },
    dispose: () => texture.dispose(),
    readLegendAsync: () =>
      scale.legendAsync(async () => {
        const { low, width } = SliceRange.unpack(await range.readAsync(), 0);
        return [low, low + width];
      }),
  };
}
