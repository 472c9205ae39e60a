import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { float } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { advectionWgsl } from "../advection.js";
import { seedingWgsl } from "../seeding.js";

/** Points along a streak, from its head to its tail. */
export const STREAK_POINTS = 5;

/** `age` runs from 0 to 1. */
export const Tracer = new Struct("Tracer", { position: "vec3f", age: "f32" });

/** One update, in grid units and seconds. `serial` counts the updates. */
export const TracerUpdate = new Struct("TracerUpdate", {
  stream: "vec3f",
  dt: "f32",
  /** How far the box has moved since the last. */
  shift: "vec3f",
  substeps: "u32",
  serial: "u32",
  /** The tracers from this one on are new. */
  firstNew: "u32",
});

/**
 * Moves each tracer, and draws its streak: the streamline that ends at it.
 * @param streakLength - of a streak at the top of the scale, in grid units
 */
export function tracerKernelWgsl(
  grid: Grid,
  count: number,
  streakLength: number,
  spawnWgsl: WgslModule,
): WgslModule {
  return wgsl({ imports: [gridWgsl(grid), velocityAtWgsl, advectionWgsl, seedingWgsl, spawnWgsl] })`
const COUNT = ${count}u;
const STREAK_LENGTH = ${float(streakLength)};
// The part of its life over which a tracer fades out.
const FADE_OUT = 0.12;
// Fluid at rest keeps this part of a streak's length.
const LEAST_LENGTH = 0.04;

fn isWithin(position: vec3f) -> bool {
  return all((position >= vec3f()) & (position <= EXTENT));
}

fn advanced(tracer: Tracer) -> Tracer {
  let elapsed = update.dt * f32(update.substeps);
  let age = tracer.age + elapsed * speeds.top / LIFE_DISTANCE;
  var hasLeft = false;
  if (age < 1.0 && isWithin(tracer.position)) {
    let position = periodicImage(advected(afterShift(tracer.position), update.dt, update.substeps));
    hasLeft = !isWithin(position);
    if (!hasLeft && !isInSolid(position)) {
      return Tracer(position, age);
    }
  }
  return respawned(age, hasLeft, elapsed);
}

fn drawStreak(index: u32, tracer: Tracer) {
  var position = clamp(tracer.position, vec3f(), EXTENT);
  var flow = velocityAt(position);
  var previous = directionOf(flow);
  let disturbance = length(flow - update.stream) / speeds.top;
  let life = saturate(min(tracer.age / FADE_IN, (1.0 - tracer.age) / FADE_OUT));
  let isSeen = isWithin(tracer.position) && !isInSolid(position);
  let opacity = f32(isSeen) * life * mix(UNDISTURBED_OPACITY, 1.0, smoothstep(0.03, 0.35, disturbance));

  for (var point = 0u; point < POINTS; point++) {
    if (point > 0u) {
      flow = velocityAt(position);
    }
    let direction = directionOf(flow);
    let tail = f32(point) / f32(POINTS - 1u);
    setPoint(index, point, RibbonPoint(position, levelOf(flow), direction, opacity * (1.0 - tail * tail)));

    // Adams-Bashforth, upstream. The root keeps slow streaks long enough to show their direction.
    let stride = clamp(sqrt(length(flow) / speeds.top), LEAST_LENGTH, 1.0) * STREAK_LENGTH / f32(POINTS - 1u);
    let behind = clamp(position - stride * normalize(1.5 * direction - 0.5 * previous), vec3f(), EXTENT);
    if (point + 1u < POINTS && !isInSolid(behind)) {
      position = behind;
    }
    previous = direction;
  }
}

fn run(index: u32) {
  if (index >= COUNT) {
    return;
  }
  seedRandom(index, update.serial);
  if (index >= update.firstNew) {
    tracers[index] = firstTracer(index);
  } else {
    tracers[index] = advanced(tracers[index]);
  }
  drawStreak(index, tracers[index]);
}
`;
}
