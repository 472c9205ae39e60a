// Where tracers start. Each of the two modules defines LIFE_DISTANCE, UNDISTURBED_OPACITY, FADE_IN, `firstTracer(index)` and
// `respawned(age, hasLeft, elapsed)`. A tracer may be born in a solid or out of the box, and then tries again unseen.
import { wgsl } from "../../../src/gpu/module.js";
import { advectionWgsl } from "../advection.js";
import { seedingWgsl } from "../seeding.js";

/** Tracers that fill the volume, and keep filling it. */
export const uniformSpawnWgsl = wgsl({ imports: [seedingWgsl], needs: ["grid", "speeds", "update"] })`
// A tracer lives while fluid at the top of the scale travels this far.
const LIFE_DISTANCE = 12.0 * STREAK_LENGTH;
// The opacity where the velocity equals the free stream's.
const UNDISTURBED_OPACITY = 0.22;
// The part of its life over which a tracer fades in.
const FADE_IN = 0.12;

fn firstTracer(index: u32) -> Tracer {
  return Tracer(evenPoint(index), random());
}

fn respawned(age: f32, hasLeft: bool, elapsed: f32) -> Tracer {
  if (hasLeft) {
    return Tracer(entryPoint(elapsed, speeds.peak), age);
  }
  return Tracer(randomPoint(), select(0.0, fract(age), age >= 1.0));
}

// A tracer stays where it is in the world. Those that the box has left behind fill the side that it has gained.
fn afterShift(position: vec3f) -> vec3f {
  let shifted = position - update.shift % EXTENT;
  return shifted + EXTENT * (vec3f(shifted < vec3f()) - vec3f(shifted > EXTENT));
}
`;

/** Tracers that start at seeds. */
export const emitterSpawnWgsl = wgsl({
  imports: [seedingWgsl, advectionWgsl],
  needs: ["grid", "speeds", "update", "seeds", "seedCounts"],
})`
const LIFE_DISTANCE = 2.0 * max(EXTENT.x, max(EXTENT.y, EXTENT.z));
const UNDISTURBED_OPACITY = 0.8;
const FADE_IN = 0.005;
// The substeps in which the first tracers are spread along their paths.
const HEAD_START = 96u;
const NOWHERE = vec3f(-1.0);

// Uniformly distributed within the ball of a random seed.
fn emittedPoint() -> vec3f {
  if (seedCounts.seeds == 0u) {
    return NOWHERE;
  }
  let seed = seeds[min(u32(random() * f32(seedCounts.seeds)), seedCounts.seeds - 1u)];
  let height = select(0.0, 2.0 * random() - 1.0, IS_3D);
  let turn = 6.2831853 * random();
  let direction = vec3f(sqrt(1.0 - height * height) * vec2f(cos(turn), sin(turn)), height);
  let distance = seed.radius * pow(max(random(), 1e-9), 1.0 / f32(DIMENSIONS));
  return select(NOWHERE, periodicImage(seed.position + distance * direction), seed.isOn == 1u);
}

// Starts a random way along its path in the present flow, so that the first frame shows a whole plume.
fn firstTracer(index: u32) -> Tracer {
  var tracer = Tracer(emittedPoint(), 0.0);
  let substeps = random() * f32(HEAD_START);
  for (var done = 0.0; done < substeps && isWithin(tracer.position); done += 1.0) {
    let share = min(1.0, substeps - done) / f32(HEAD_START);
    tracer = Tracer(periodicImage(advected(tracer.position, share * LIFE_DISTANCE / speeds.top, 1u)), tracer.age + share);
    if (!isWithin(tracer.position)) {
      tracer = Tracer(emittedPoint(), 0.0);
    }
  }
  return tracer;
}

// It was born at some time within the frame, so that tracers do not come in puffs.
fn respawned(age: f32, hasLeft: bool, elapsed: f32) -> Tracer {
  let start = emittedPoint();
  let share = random();
  let position = select(NOWHERE, periodicImage(advected(start, share * update.dt, update.substeps)), isWithin(start));
  return Tracer(position, min(share * elapsed * speeds.top / LIFE_DISTANCE, 0.5));
}

fn afterShift(position: vec3f) -> vec3f {
  return position - update.shift;
}
`;
