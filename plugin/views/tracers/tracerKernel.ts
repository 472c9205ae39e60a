import { Struct } from "../../../src/gpu/struct.js";
import { float } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { seedingWgsl } from "./seeding.js";

/** Points along a streak, from its head to its tail. Each has a vertex on either side. */
export const STREAK_POINTS = 5;

/** `age` runs from 0 to 1. */
export const Tracer = new Struct("Tracer", { position: "vec3f", age: "f32" });

/** `level` picks the colour. Both vertices of a point are alike; the vertex shader parts them. */
export const StreakVertex = new Struct("StreakVertex", {
  position: "vec3f",
  level: "f32",
  direction: "vec3f",
  opacity: "f32",
});

/** One update, in grid units and seconds. `serial` counts the updates from 0. */
export const TracerUpdate = new Struct("TracerUpdate", {
  stream: "vec3f",
  topSpeed: "f32",
  /** How far the box has moved since the last. */
  shift: "vec3f",
  dt: "f32",
  substeps: "u32",
  serial: "u32",
});

/**
 * Moves each tracer, and draws its streak: the streamline that ends at it.
 * @param streakLength - of a streak at the top of the scale, in grid units
 */
export function tracerKernelWgsl(grid: Grid, count: number, streakLength: number): string {
  return /* wgsl */ `
${gridWgsl(grid)}
${velocityAtWgsl}
${seedingWgsl}
${Tracer.wgsl}
${StreakVertex.wgsl}
${TracerUpdate.wgsl}

const COUNT = ${count}u;
const POINTS = ${STREAK_POINTS}u;
const STREAK_LENGTH = ${float(streakLength)};
// A tracer lives while fluid at the top of the scale travels this far.
const LIFE_DISTANCE = 12.0 * STREAK_LENGTH;
// The part of its life over which a tracer fades in, and out.
const FADE = 0.12;
// Fluid at rest in the stream's frame keeps this opacity, and this part of a streak's length.
const CALM_OPACITY = 0.22;
const CALM_LENGTH = 0.04;

// The midpoint rule.
fn advected(start: vec3f) -> vec3f {
  var position = start;
  for (var substep = 0u; substep < update.substeps; substep++) {
    let midpoint = position + 0.5 * update.dt * velocityAt(position);
    position += update.dt * velocityAt(midpoint);
  }
  return periodicImage(position);
}

// A tracer stays where it is in the world. Those that the box has left behind fill the side that it has gained.
fn afterShift(position: vec3f) -> vec3f {
  let shifted = position - update.shift;
  return shifted + EXTENT * (vec3f(shifted < vec3f()) - vec3f(shifted > EXTENT));
}

fn advanced(tracer: Tracer) -> Tracer {
  let elapsed = update.dt * f32(update.substeps);
  let age = tracer.age + elapsed * scale[0] / LIFE_DISTANCE;
  if (age >= 1.0) {
    return Tracer(randomPoint(), fract(age));
  }
  let position = advected(afterShift(tracer.position));
  if (!all((position >= vec3f()) & (position <= EXTENT))) {
    return Tracer(entryPoint(elapsed, update.topSpeed), age);
  }
  return Tracer(position, age);
}

fn directionOf(flow: vec3f) -> vec3f {
  let relative = flow / update.topSpeed;
  return select(vec3f(0.0, 1.0, 0.0), normalize(relative), length(relative) > 1e-5);
}

fn drawStreak(index: u32, tracer: Tracer) {
  var position = tracer.position;
  var flow = velocityAt(position);
  var previous = directionOf(flow);
  let stir = length(flow - update.stream) / scale[0];
  let life = saturate(min(tracer.age, 1.0 - tracer.age) / FADE);
  let opacity = life * mix(CALM_OPACITY, 1.0, smoothstep(0.03, 0.35, stir));

  for (var point = 0u; point < POINTS; point++) {
    if (point > 0u) {
      flow = velocityAt(position);
    }
    let level = saturate(length(flow) / scale[0]);
    let direction = directionOf(flow);
    let tail = f32(point) / f32(POINTS - 1u);
    let vertex = StreakVertex(position, level, direction, opacity * (1.0 - tail * tail));
    vertices[2u * (index * POINTS + point)] = vertex;
    vertices[2u * (index * POINTS + point) + 1u] = vertex;

    // Adams-Bashforth, upstream. The root keeps slow streaks long enough to show their direction.
    let stride = max(sqrt(level), CALM_LENGTH) * STREAK_LENGTH / f32(POINTS - 1u);
    position = clamp(position - stride * normalize(1.5 * direction - 0.5 * previous), vec3f(), EXTENT);
    previous = direction;
  }
}

fn run(index: u32) {
  if (index >= COUNT) {
    return;
  }
  seedRandom(index, update.serial);
  if (update.serial == 0u) {
    tracers[index] = Tracer(evenPoint(index), random());
  } else {
    tracers[index] = advanced(tracers[index]);
  }
  drawStreak(index, tracers[index]);
}
`;
}
