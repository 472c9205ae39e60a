import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { stressStruct } from "../../../src/loads/surface/records.js";
import { DEFAULT_STRESS_METHOD, SurfaceStresses } from "../../../src/loads/surface/surfaceStresses.js";
import { legendOfAsync } from "../measure.js";
import type { Drawing } from "../view.js";
import type { ViewSource } from "../viewSource.js";
import { Coat } from "./coat.js";
import {
  PaintedBody,
  PaintedVertex,
  paintKernelWgsl,
  PaintUpdate,
  rangeKernelWgsl,
  SkinVertex,
} from "./paintKernels.js";
import { createPaintMesh } from "./paintMesh.js";
import type { SurfaceQuantity } from "./surfaceQuantities.js";

/** The range narrows by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 15;

/** The bodies, coloured by one stress. */
export function drawSurface(source: ViewSource, gpu: GpuContext, quantity: SurfaceQuantity): Drawing {
  const { immersed, grid } = source;
  const { fields, table } = immersed.model;
  const stresses = new SurfaceStresses(gpu, fields, table);
  const range = gpu.buffer("surface range", 8);
  const update = gpu.buffer("surface update", PaintUpdate.bytes);
  const mesh = createPaintMesh(source, quantity.colors);
  const coat = new Coat(source, gpu, mesh);
  const shared = {
    update: uniform(update, PaintUpdate),
    stresses: reads(stresses.stresses, stressStruct),
  };
  const findRange = gpu.kernel({
    label: "surface range",
    bindings: { ...shared, range: writes(range, "vec2f") },
    imports: [rangeKernelWgsl(quantity)],
    cooperative: true,
  });
  const paint = gpu.kernel({
    label: "paint surfaces",
    bindings: {
      ...shared,
      range: uniform(range, "vec2f"),
      bodies: reads(coat.buffers.bodies, PaintedBody),
      skin: reads(coat.buffers.skin, SkinVertex),
      sides: reads(coat.buffers.sides, "u32"),
      weights: reads(coat.buffers.weights, "f32"),
      vertices: writes(coat.buffers.vertices, PaintedVertex),
    },
    imports: [paintKernelWgsl(quantity)],
  });

  const record = PaintUpdate.allocate(1);
  let measured: unknown;
  return {
    mesh,
    isStale: () => true,
    update(elapsed) {
      coat.follow();
      PaintUpdate.write(record, 0, {
        stressCount: 2 * table.markerCount,
        vertexCount: coat.vertexCount,
        leastReach: quantity.leastReach(source.speed, immersed.kinematicViscosity / grid.unit ** 2),
        memory: Math.exp((-elapsed * source.speed) / MEMORY_DISTANCE),
      });
      update.write(record);
      if (measured !== immersed.rows) {
        measured = immersed.rows;
        stresses.reconstruct(0, table.markerCount, DEFAULT_STRESS_METHOD);
        findRange.dispatch(1);
      }
      paint.dispatch(coat.vertexCount);
    },
    async readLegendAsync() {
      const reading = range
        .readAsync()
        .then(
          ([calm, reach]) =>
            [calm - (reach * quantity.anchor) / (1 - quantity.anchor), calm + reach] as const,
        );
      const legend = await legendOfAsync(source, quantity, reading);
      return table.markerCount > 0 ? legend : [];
    },
  };
}
