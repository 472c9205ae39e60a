import { readsField } from "../../../src/gpu/field.js";
import { uniform, writes } from "../../../src/gpu/kernel.js";
import type { Grid } from "../../../src/grid/grid.js";
import { planAdvection } from "../advection.js";
import { Ribbons } from "../drawing/ribbons.js";
import { Seeds } from "../emitters/seeds.js";
import type { SettingsOf } from "../optionChecks.js";
import { Solids } from "../solids.js";
import { SpeedScale } from "../speedScale.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { TRACERS } from "../viewSettings.js";
import { emitterSpawnWgsl, uniformSpawnWgsl } from "./spawning.js";
import { STREAK_POINTS, Tracer, tracerKernelWgsl, TracerUpdate } from "./tracerKernel.js";

/** The fastest streak's length, in mean distances between tracers. */
const STREAK_SPACINGS = 2;
/** Tracers from emitters crowd into a plume, so by default there are fewer. */
const EMITTED_SHARE = 0.4;

/** The screen fills up long before the grid does, so the count grows with the root of the cells. */
function defaultCount(grid: Grid): number {
  return Math.round(12 * Math.sqrt(grid.cellCount));
}

/** Streaks that the fluid carries along. */
export function drawTracers(context: ViewContext<SettingsOf<typeof TRACERS>>): ViewPass {
  const { source, gpu, carried } = context;
  const { grid } = source;
  const { emitter: emitters, count = Math.ceil((emitters ? EMITTED_SHARE : 1) * defaultCount(grid)) } =
    context.settings();
  const volume = grid.extent[0] * grid.extent[1] * grid.extent[2];
  const streakLength = STREAK_SPACINGS * (volume / defaultCount(grid)) ** (1 / grid.dimensions);
  const update = gpu.buffer("tracer update", TracerUpdate.bytes);
  const tracers = gpu.buffer("tracers", count * Tracer.bytes);
  const scale = new SpeedScale(context);
  const solids = new Solids(source, gpu);
  const seeds = emitters && new Seeds(source, gpu, { point: 1.5, surface: 0.5 });
  const ribbons = new Ribbons(context, STREAK_POINTS, scale.colorScale);
  ribbons.setCount(count);
  const move = gpu.kernel({
    label: "tracers",
    bindings: {
      update: uniform(update, TracerUpdate),
      ...readsField("velocity", source.fields.velocity, "f32"),
      tracers: writes(tracers, Tracer),
      ...scale.binding,
      ...solids.binding,
      ...seeds?.bindings,
      ...ribbons.binding,
    },
    imports: [tracerKernelWgsl(grid, count, streakLength, seeds ? emitterSpawnWgsl : uniformSpawnWgsl)],
  });

  let [firstNew, serial] = carried?.layout ?? [0, 0];
  if (carried) {
    tracers.copyFrom(carried.buffer);
  }
  return {
    update(elapsed, shift) {
      scale.update(elapsed);
      solids.update();
      seeds?.update(emitters ?? []);
      const stream = source.flow.scale(1 / grid.unit).asArray();
      update.upload(TracerUpdate, [
        { stream, shift, serial, firstNew, ...planAdvection(elapsed, source.speed) },
      ]);
      move.dispatch(count);
      // New tracers are spread along their paths, so they stay new until there is a seed to emit them.
      firstNew = seeds?.count === 0 ? firstNew : count;
      serial++;
    },
    clear: () => (firstNew = serial = 0),
    carried: () => ({ buffer: tracers, layout: [Math.min(firstNew, count), serial] }),
    readLegendAsync: () => scale.readLegendAsync(),
  };
}
