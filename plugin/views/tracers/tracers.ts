import { readsField } from "../../../src/gpu/field.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { triple, type Grid } from "../../../src/grid/grid.js";
import { STREAK_COLORS } from "../colorMaps.js";
import { TopSpeed } from "../topSpeed.js";
import type { Drawing } from "../view.js";
import type { ITracersViewOptions } from "../viewOptions.js";
import type { ViewSource } from "../viewSource.js";
import { scaleKernelWgsl } from "./scaleKernel.js";
import { createStreakMesh } from "./streakMesh.js";
import { STREAK_POINTS, StreakVertex, Tracer, TracerUpdate, tracerKernelWgsl } from "./tracerKernel.js";

/** The farthest that a tracer moves in a substep, in grid units. */
const SUBSTEP_DISTANCE = 1;
/** Bounds the work of one frame. Tracers skip the time beyond it. */
const MOST_SUBSTEPS = 32;
/** The fastest streak's length, in mean distances between tracers. */
const STREAK_SPACINGS = 2;

/** The screen fills up long before the grid does, so the count grows with the root of the cells. */
function defaultCount(grid: Grid): number {
  return Math.round(12 * Math.sqrt(grid.cellCount));
}

/** Streaks that the fluid carries along. */
export function drawTracers(source: ViewSource, gpu: GpuContext, options: ITracersViewOptions): Drawing {
  const { grid } = source;
  const count = options.count ?? defaultCount(grid);
  const volume = grid.extent[0] * grid.extent[1] * grid.extent[2];
  const streakLength = STREAK_SPACINGS * (volume / defaultCount(grid)) ** (1 / grid.dimensions);
  const update = gpu.buffer("tracer update", TracerUpdate.bytes);
  const vertices = gpu.buffer("streaks", 2 * STREAK_POINTS * count * StreakVertex.bytes);
  const scale = gpu.buffer("tracer scale", 4);
  const inputs = {
    update: uniform(update, TracerUpdate.name),
    ...readsField("velocity", source.velocity, "f32"),
  };
  const findScale = gpu.kernel({
    label: "tracer scale",
    bindings: { ...inputs, scale: writes(scale, "f32") },
    code: scaleKernelWgsl(grid),
    cooperative: true,
  });
  const move = gpu.kernel({
    label: "tracers",
    bindings: {
      ...inputs,
      scale: reads(scale, "f32"),
      tracers: writes(gpu.buffer("tracers", count * Tracer.bytes), Tracer.name),
      vertices: writes(vertices, StreakVertex.name),
    },
    code: tracerKernelWgsl(grid, count, streakLength),
  });

  const record = TracerUpdate.allocate(1);
  const topSpeed = new TopSpeed();
  let serial = 0;
  return {
    mesh: createStreakMesh(source, vertices, count, options.color ? [options.color] : STREAK_COLORS),
    update(elapsed, moved) {
      const needed = Math.max(1, Math.ceil((elapsed * source.speed) / SUBSTEP_DISTANCE));
      TracerUpdate.write(record, 0, {
        stream: source.flow.scale(1 / grid.unit).asArray(),
        shift: triple((axis) => moved[axis] % grid.extent[axis]),
        topSpeed: topSpeed.follow(source.speed, elapsed),
        dt: elapsed / needed,
        substeps: Math.min(needed, MOST_SUBSTEPS),
        serial: serial++,
      });
      update.write(record);
      findScale.dispatch(1);
      move.dispatch(count);
    },
  };
}
