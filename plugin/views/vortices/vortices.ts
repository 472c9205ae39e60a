import { readsField } from "../../../src/gpu/field.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { STREAK_COLORS } from "../colorMaps.js";
import { ColorScale } from "../colorScale.js";
import type { SettingsOf } from "../optionChecks.js";
import { TopSpeed } from "../topSpeed.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { VORTICES } from "../viewSettings.js";
import { createCriterion } from "./criterion.js";
import { TALLY_BYTES, VortexScale, VortexUpdate, VortexVertex } from "./records.js";
import { countKernelWgsl, levelKernelWgsl, rangeKernelWgsl, thresholdKernelWgsl } from "./scaleKernels.js";
import { quadKernelWgsl, vertexKernelWgsl } from "./surfaceKernels.js";
import { dressVortexMesh } from "./vortexMesh.js";

/** The threshold and the range forget their past while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 8;
/** The mesh has room for this many cross-sections of a cube of the grid's cells, or in 2D for this share of them. */
const SECTIONS = 12;
const PLANE_SHARE = 0.6;
/** Their vertices take half of the 128 MiB that a default engine can bind. */
const MOST_QUADS = 500_000;

/** Every frame draws all the quads, used or not, since only the GPU knows their number. */
function capacityOf({ cellCount, dimensions }: Grid): number {
  const quads = dimensions === 3 ? SECTIONS * cellCount ** (2 / 3) : PLANE_SHARE * cellCount;
  return Math.min(MOST_QUADS, Math.ceil(quads));
}

/** Lit surfaces of the Q-criterion, coloured by speed. */
export function drawVortices(context: ViewContext<SettingsOf<typeof VORTICES>>): ViewPass {
  const { source, gpu, settings } = context;
  const { grid } = source;
  const capacity = capacityOf(grid);
  const parameters = gpu.buffer("vortex update", VortexUpdate.bytes);
  const criterion = gpu.buffer("Q-criterion", grid.scalarBytes);
  const tally = gpu.buffer("vortex tally", TALLY_BYTES);
  const scale = gpu.buffer("vortex scale", VortexScale.bytes);
  const quads = gpu.buffer("vortex quads", 4 * capacity);
  const vertices = gpu.buffer("vortex vertices", 4 * capacity * VortexVertex.bytes);
  const update = uniform(parameters, VortexUpdate);
  const cells = { criterion: reads(criterion, "f32"), tally: writes(tally, "atomic<i32>") };
  const choosing = { update, tally: reads(tally, "i32"), scale: writes(scale, VortexScale) };

  const findCriterion = createCriterion(source, gpu, criterion, context.settings().clearance);
  const count = gpu.kernel({
    label: "count vortex cells",
    bindings: { ...cells, update },
    imports: [gridWgsl(grid), countKernelWgsl],
  });
  const findThreshold = gpu.kernel({
    label: "vortex threshold",
    bindings: choosing,
    imports: [thresholdKernelWgsl(capacity)],
  });
  const atThreshold = { ...cells, scale: uniform(scale, VortexScale) };
  const listQuads = gpu.kernel({
    label: "vortex quads",
    bindings: { ...atThreshold, quads: writes(quads, "u32") },
    imports: [gridWgsl(grid), quadKernelWgsl],
  });
  const placeVertices = gpu.kernel({
    label: "vortex vertices",
    bindings: {
      ...atThreshold,
      update,
      quads: reads(quads, "u32"),
      ...readsField("velocity", source.fields.velocity, "f32"),
      vertices: writes(vertices, VortexVertex),
    },
    imports: [gridWgsl(grid), vertexKernelWgsl],
  });
  const findRange = gpu.kernel({ label: "vortex range", bindings: choosing, imports: [rangeKernelWgsl] });
  const setLevels = gpu.kernel({
    label: "vortex levels",
    bindings: { tally: choosing.tally, scale: atThreshold.scale, vertices: writes(vertices, VortexVertex) },
    imports: [levelKernelWgsl],
  });
  const colorScale = new ColorScale(context, {
    title: "Speed on vortices",
    unit: "m/s",
    colors: STREAK_COLORS,
  });
  dressVortexMesh(context, colorScale, vertices, capacity);

  const topSpeed = new TopSpeed();
  let [lastSpeed, lastSettings] = [0, settings()];
  return {
    update(elapsed) {
      const speed = topSpeed.follow(source.speed, elapsed);
      lastSpeed = lastSettings === (lastSettings = settings()) ? lastSpeed : 0;
      // What was chosen for a much slower flow, or with other options, says little about this one.
      const memory = Math.min(1, lastSpeed / speed) ** 2 * Math.exp((-elapsed * speed) / MEMORY_DISTANCE);
      lastSpeed = speed;
      const { threshold } = settings();
      const given = { hasThreshold: Number(!!threshold), threshold, ...colorScale.given };
      parameters.upload(VortexUpdate, [{ topSpeed: speed, memory, ...given }]);
      tally.clear();
      vertices.clear();
      findCriterion();
      count.dispatch(grid.cellCount);
      findThreshold.dispatch(1);
      listQuads.dispatch(grid.cellCount);
      placeVertices.dispatch(4 * capacity);
      findRange.dispatch(1);
      setLevels.dispatch(4 * capacity);
    },
    readLegendAsync: () =>
      colorScale.legendAsync(async () => {
        const { lowSpeed, highSpeed } = VortexScale.unpack(await scale.readAsync(), 0);
        return [lowSpeed, highSpeed];
      }),
  };
}
