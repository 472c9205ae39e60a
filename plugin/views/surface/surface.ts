import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { stressStruct } from "../../../src/loads/surface/records.js";
import { DEFAULT_STRESS_METHOD, SurfaceStresses } from "../../../src/loads/surface/surfaceStresses.js";
import { legendOfAsync } from "../measure.js";
import type { ViewPass } from "../view.js";
import type { ViewSource } from "../viewSource.js";
import { PaintedSurfaces } from "./paintedSurfaces.js";
import {
  PaintedBody,
  PaintedVertex,
  paintKernelWgsl,
  PaintRange,
  PaintUpdate,
  rangeKernelWgsl,
  RefinedVertex,
} from "./paintKernels.js";
import { createPaintMesh } from "./paintMesh.js";
import type { SurfaceQuantity } from "./surfaceQuantities.js";

/** The range narrows by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 15;

/** The bodies, coloured by one stress. */
export function drawSurface(source: ViewSource, gpu: GpuContext, quantity: SurfaceQuantity): ViewPass {
  const { fields, table, grid } = source;

  const stresses = new SurfaceStresses(gpu, fields, table);
  const range = gpu.buffer("surface range", PaintRange.bytes);
  const update = gpu.buffer("surface update", PaintUpdate.bytes);
  const mesh = createPaintMesh(source, quantity.colors);
  const painted = new PaintedSurfaces(source, gpu, mesh);
  const shared = {
    update: uniform(update, PaintUpdate),
    stresses: reads(stresses.stresses, stressStruct),
  };
  const findRange = gpu.kernel({
    label: "surface range",
    bindings: { ...shared, range: writes(range, PaintRange) },
    imports: [rangeKernelWgsl(quantity)],
    cooperative: true,
  });
  const paint = gpu.kernel({
    label: "paint surfaces",
    bindings: {
      ...shared,
      range: uniform(range, PaintRange),
      bodies: reads(painted.buffers.bodies, PaintedBody),
      refined: reads(painted.buffers.refined, RefinedVertex),
      sides: reads(painted.buffers.sides, "u32"),
      weights: reads(painted.buffers.weights, "f32"),
      vertices: writes(painted.buffers.vertices, PaintedVertex),
    },
    imports: [paintKernelWgsl(quantity)],
  });

  const record = PaintUpdate.allocate(1);
  let measured: unknown;
  return {
    mesh,
    isStale: () => true,
    update(elapsed) {
      painted.follow();
      PaintUpdate.write(record, 0, {
        stressCount: 2 * table.markerCount,
        vertexCount: painted.vertexCount,
        leastReach: quantity.leastReach(source.speed, source.kinematicViscosity / grid.unit ** 2),
        memory: Math.exp((-elapsed * source.speed) / MEMORY_DISTANCE),
      });
      update.write(record);
      if (measured !== source.rows) {
        measured = source.rows;
        stresses.reconstruct(0, table.markerCount, DEFAULT_STRESS_METHOD);
        findRange.dispatch(1);
      }
      paint.dispatch(painted.vertexCount);
    },
    async readLegendAsync() {
      const reading = range.readAsync().then((words) => {
        const { reference, reach } = PaintRange.unpack(words, 0);
        return [
          reference - (reach * quantity.referenceLevel) / (1 - quantity.referenceLevel),
          reference + reach,
        ] as const;
      });
      const legend = await legendOfAsync(source, quantity, reading);
      return table.markerCount > 0 ? legend : [];
    },
  };
}
