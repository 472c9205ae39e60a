import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { readsField } from "../../../src/gpu/field.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { uniform, writes } from "../../../src/gpu/kernel.js";
import type { Grid } from "../../../src/grid/grid.js";
import { planAdvection } from "../advection.js";
import { STREAK_COLORS } from "../colorMaps.js";
import type { Emitter } from "../emitters/emitter.js";
import { Seeds } from "../emitters/seeds.js";
import { Ribbons } from "../ribbons.js";
import { Solids } from "../solids.js";
import { SpeedScale } from "../speedScale.js";
import type { ViewPass } from "../view.js";
import type { ViewSource } from "../viewSource.js";
import { emitterSpawnWgsl, uniformSpawnWgsl } from "./spawning.js";
import { STREAK_POINTS, Tracer, tracerKernelWgsl, TracerUpdate } from "./tracerKernel.js";

export interface TracerSettings {
  readonly count?: number;
  readonly color?: Color3;
  readonly emitters?: readonly Emitter[];
}

/** The fastest streak's length, in mean distances between tracers. */
const STREAK_SPACINGS = 2;
/** Tracers from emitters crowd into a plume, so by default there are fewer. */
const EMITTED_SHARE = 0.4;

/** The screen fills up long before the grid does, so the count grows with the root of the cells. */
function defaultCount(grid: Grid): number {
  return Math.round(12 * Math.sqrt(grid.cellCount));
}

/** Streaks that the fluid carries along. */
export function drawTracers(source: ViewSource, gpu: GpuContext, settings: TracerSettings): ViewPass {
  const { grid } = source;
  const {
    emitters,
    color,
    count = Math.ceil((emitters ? EMITTED_SHARE : 1) * defaultCount(grid)),
  } = settings;
  const volume = grid.extent[0] * grid.extent[1] * grid.extent[2];
  const streakLength = STREAK_SPACINGS * (volume / defaultCount(grid)) ** (1 / grid.dimensions);
  const colors = color ? [color] : STREAK_COLORS;
  const update = gpu.buffer("tracer update", TracerUpdate.bytes);
  const tracers = gpu.buffer("tracers", count * Tracer.bytes);
  const scale = new SpeedScale(source, gpu);
  const solids = new Solids(source, gpu);
  const seeds = emitters && new Seeds(source, gpu, { point: 1.5, surface: 0.5, least: 0 });
  const ribbons = new Ribbons(source, gpu, "tracers", { points: STREAK_POINTS, colors });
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

  let serial = 0;
  return {
    mesh: ribbons.mesh,
    update(elapsed, shift) {
      scale.update(elapsed);
      solids.update();
      seeds?.update(emitters ?? []);
      const stream = source.flow.scale(1 / grid.unit).asArray();
      update.upload(TracerUpdate, [{ stream, shift, serial, ...planAdvection(elapsed, source.speed) }]);
      move.dispatch(count);
      // Update 0 spreads the tracers along their paths, so it is repeated until there is a seed to emit them.
      serial += Number(serial > 0 || seeds?.count !== 0);
    },
    clear: () => (serial = 0),
    readLegendAsync: () => scale.readLegendAsync(colors),
  };
}
