import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { advectionWgsl } from "../advection.js";

/** A particle of smoke, in grid units. `phase` is that of the pulses when it left, in periods. `age`, in s, is zero once it is gone. */
export const Particle = new Struct("Particle", { position: "vec3f", age: "f32", phase: "f32" });

/** Where an emitter is, and where it was at the last tick. */
export const Nozzle = new Struct("Nozzle", { position: "vec3f", isOn: "u32", before: "vec3f" });

/** In grid units and seconds. Each line is a ring of particles, which leave at even intervals. */
export const StreakUpdate = new Struct("StreakUpdate", {
  /** How far the box has moved. */
  shift: "vec3f",
  dt: "f32",
  substeps: "u32",
  /** The place in the ring of the youngest particle, and how many have left in this tick. */
  youngest: "u32",
  released: "u32",
  /** The youngest's age, and the interval between two. */
  youngestAge: "f32",
  interval: "f32",
  /** That of the pulses now, and their frequency. Zero for none. */
  phase: "f32",
  frequency: "f32",
  /** The distance between two particles in the undisturbed flow. */
  spacing: "f32",
});

const ringWgsl = wgsl({ imports: [Particle], needs: ["grid", "update", "particles", "nozzles"] })`
fn slotOf(line: u32, rank: u32) -> u32 {
  let size = arrayLength(&particles) / arrayLength(&nozzles);
  return line * size + (update.youngest + size - rank) % size;
}
`;

/** Carries each particle through a tick. One that leaves in it starts where its emitter then was. */
export const carryWgsl = wgsl({ imports: [ringWgsl, advectionWgsl] })`
fn run(index: u32) {
  let size = arrayLength(&particles) / arrayLength(&nozzles);
  if (index >= arrayLength(&particles)) {
    return;
  }
  let nozzle = nozzles[index / size];
  let rank = index % size;
  let duration = update.dt * f32(update.substeps);
  var particle = particles[slotOf(index / size, rank)];
  var share = 1.0;
  particle.position -= update.shift;
  if (rank < update.released) {
    let age = update.youngestAge + f32(rank) * update.interval;
    share = saturate(age / duration);
    particle = Particle(mix(nozzle.position, nozzle.before, share), select(0.0, 1e-20, nozzle.isOn == 1u), update.phase - age * update.frequency);
  }
  if (particle.age > 0.0) {
    particle.position = periodicImage(advected(particle.position, share * update.dt, update.substeps));
    particle.age = select(0.0, particle.age + share * duration, isInBox(particle.position));
  }
  particles[slotOf(index / size, rank)] = particle;
}
`;

/** Joins each line's particles, from its emitter to the oldest. */
export const drawWgsl = wgsl({ imports: [ringWgsl, advectionWgsl] })`
// A line thins as it is stretched, as smoke does, and is gone where its particles lie this many spacings apart.
const THINNING = vec2f(4.0, 14.0);
// The share of its length over which its end fades.
const TAIL = 0.15;
// What is left of it between two pulses.
const BETWEEN_PULSES = 0.12;

fn pointOf(line: u32, point: u32) -> Particle {
  if (point == 0u) {
    return Particle(nozzles[line].position, f32(nozzles[line].isOn), update.phase);
  }
  return particles[slotOf(line, min(point, POINTS - 1u) - 1u)];
}

fn run(index: u32) {
  if (index >= POINTS * arrayLength(&nozzles)) {
    return;
  }
  let line = index / POINTS;
  let point = index % POINTS;
  let own = pointOf(line, point);
  let younger = pointOf(line, max(point, 1u) - 1u);
  let older = pointOf(line, point + 1u);
  let gap = max(distance(own.position, younger.position), distance(own.position, older.position));
  let isJoined = min(own.age, min(younger.age, older.age)) > 0.0 && !isInSolid(own.position);
  let pulse = smoothstep(-0.3, 0.3, cos(6.2831853 * fract(own.phase)));
  let alpha = f32(isJoined) * (1.0 - smoothstep(THINNING.x, THINNING.y, gap / update.spacing))
    * saturate((1.0 - f32(point) / f32(POINTS - 1u)) / TAIL) * select(1.0, mix(BETWEEN_PULSES, 1.0, pulse), update.frequency > 0.0);
  let along = older.position - younger.position;
  setPoint(line, point, RibbonPoint(own.position, levelOf(velocityAt(own.position)), along / max(length(along), 1e-20), alpha));
}
`;
