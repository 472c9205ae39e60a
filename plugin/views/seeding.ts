import { wgsl } from "../../src/gpu/module.js";
import { velocityAtWgsl } from "../../src/grid/gridWgsl.js";

/** Where tracers start, in grid units. */
export const seedingWgsl = wgsl({ imports: [velocityAtWgsl], needs: ["grid"] })`
// Points of the faces that are tried for one entry. The inlet of a long tunnel is a tenth of its faces.
const ENTRY_CANDIDATES = 48;
// Inflow below this part of the top speed is rounding error on a closed face.
const LEAST_INFLOW = 1e-3;

var<private> randomState: u32;

// The PCG hash of Jarzynski and Olano.
fn hash(value: u32) -> u32 {
  let state = value * 747796405u + 2891336453u;
  let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
  return (word >> 22u) ^ word;
}

fn seedRandom(index: u32, serial: u32) {
  randomState = hash(index + hash(serial));
}

// Uniform in [0, 1).
fn random() -> f32 {
  randomState = hash(randomState);
  return f32(randomState >> 8u) / 0x1p24f;
}

fn randomPoint() -> vec3f {
  return periodicImage(EXTENT * vec3f(random(), random(), random()));
}

// Roberts' low-discrepancy sequence, in 32-bit fixed point, jittered just enough to hide its lattice.
fn evenPoint(index: u32) -> vec3f {
  let steps = select(vec3u(3242174889u, 2447445414u, 0u), vec3u(3518319155u, 2882110345u, 2360945575u), IS_3D);
  let jitter = 0.03 * vec3f(random(), random(), random());
  return periodicImage(EXTENT * fract(vec3f(steps * index) / 0x1p32f + jitter));
}

// A point in the fluid that came in during the elapsed time, which keeps the tracers evenly spread.
// Points of the faces are drawn in proportion to their inflow. A closed box gives any point.
fn entryPoint(elapsed: f32, topSpeed: f32) -> vec3f {
  var chosen = randomPoint();
  var totalFlux = 0.0;
  for (var candidate = 0; candidate < ENTRY_CANDIDATES; candidate++) {
    let axis = (candidate / 2) % DIMENSIONS;
    let side = f32(candidate % 2);
    let normal = vec3f(axisVector(axis));
    let point = mix(randomPoint(), side * EXTENT, normal);
    let across = componentAt(axis, point);
    let inflow = across * (1.0 - 2.0 * side);
    if (!PERIODIC[axis] && inflow > LEAST_INFLOW * topSpeed) {
      let flux = inflow / EXTENT[axis];
      totalFlux += flux;
      if (random() * totalFlux <= flux) {
        chosen = point + normal * across * elapsed * random();
      }
    }
  }
  return clamp(chosen, vec3f(), EXTENT);
}
`;
