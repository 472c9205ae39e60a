import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { stressStruct, DEFAULT_STRESS_METHOD } from "../../../src/loads/surface/records.js";
import { SurfaceStresses } from "../../../src/loads/surface/surfaceStresses.js";
import { ColorScale } from "../colorScale.js";
import type { SettingsOf } from "../optionChecks.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { SURFACE } from "../viewSettings.js";
import { partsShown } from "../viewSource.js";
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
import { PaintMesh } from "./paintMesh.js";
import { listShownBodies } from "./shownBodies.js";
import { StressArrows } from "./stressArrows.js";
import { SURFACE_QUANTITIES, type SurfaceQuantity } from "./surfaceQuantities.js";

/** The range narrows by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 15;

/** The bodies, coloured by one stress. */
export function drawSurface(context: ViewContext<SettingsOf<typeof SURFACE>>): ViewPass {
  const { source, gpu, settings } = context;
  const { fields, table, grid } = source;
  const quantity: SurfaceQuantity = SURFACE_QUANTITIES[settings().quantity ?? "pressure"];
  const scale = new ColorScale(context, quantity);
  const stresses = new SurfaceStresses(gpu, fields, table);
  const range = gpu.buffer("surface range", PaintRange.bytes);
  const update = gpu.buffer("surface update", PaintUpdate.bytes);
  const mesh = new PaintMesh(context, scale);
  const painted = new PaintedSurfaces(context, mesh);
  const shared = { update: uniform(update, PaintUpdate), stresses: reads(stresses.stresses, stressStruct) };
  const bodies = reads(painted.buffers.bodies, PaintedBody);
  const findRange = gpu.kernel({
    label: "surface range",
    bindings: { ...shared, bodies, range: writes(range, PaintRange) },
    imports: [rangeKernelWgsl(quantity)],
    cooperative: true,
  });
  const inRange = { ...shared, range: uniform(range, PaintRange) };
  const paint = gpu.kernel({
    label: "paint surfaces",
    bindings: {
      ...inRange,
      bodies,
      refined: reads(painted.buffers.refined, RefinedVertex),
      sides: reads(painted.buffers.sides, "u32"),
      weights: reads(painted.buffers.weights, "f32"),
      vertices: writes(painted.buffers.vertices, PaintedVertex),
    },
    imports: [paintKernelWgsl(quantity)],
  });
  const arrows = new StressArrows(context, quantity, scale, inRange);

  let [measured, lastSettings]: unknown[] = [];
  return {
    isStale: () => true,
    update(elapsed) {
      const shown = painted.follow(listShownBodies(source, partsShown(source, settings().bodies)));
      arrows.lay(shown, settings().arrows);
      const isRestyled = lastSettings !== (lastSettings = settings());
      update.upload(PaintUpdate, [
        {
          ...scale.given,
          zero: arrows.count > 0 ? scale.zero : 0,
          bodyCount: shown.length,
          arrowCount: arrows.count,
          vertexCount: painted.vertexCount,
          leastReach: quantity.leastReach(source.speed, source.kinematicViscosity / grid.unit ** 2),
          memory: isRestyled ? 0 : Math.exp((-elapsed * source.speed) / MEMORY_DISTANCE),
        },
      ]);
      if (measured !== source.rows) {
        measured = source.rows;
        stresses.reconstruct(0, table.markerCount, DEFAULT_STRESS_METHOD);
      }
      findRange.dispatch(1);
      paint.dispatch(painted.vertexCount);
      arrows.draw();
    },
    dispose: () => mesh.dispose(),
    async readLegendAsync() {
      const legend = await scale.legendAsync(async () => {
        const { reference, reach } = PaintRange.unpack(await range.readAsync(), 0);
        return [
          reference - (reach * quantity.referenceLevel) / (1 - quantity.referenceLevel),
          reference + reach,
        ];
      });
      return table.markerCount > 0 ? legend : [];
    },
  };
}
