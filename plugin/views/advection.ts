import { wgsl } from "../../src/gpu/module.js";
import { velocityAtWgsl } from "../../src/grid/gridWgsl.js";

/** The farthest that a point moves in a substep, in grid units. */
const SUBSTEP_DISTANCE = 1;
/** Bounds the work of one frame. Points skip the time beyond it. */
const MOST_SUBSTEPS = 32;

/** Splits a time into the substeps that carry a point, given the peak speed in grid units a second. */
export function planAdvection(elapsed: number, speed: number): { dt: number; substeps: number } {
  const needed = Math.max(1, Math.ceil((elapsed * speed) / SUBSTEP_DISTANCE));
  return { dt: elapsed / needed, substeps: Math.min(needed, MOST_SUBSTEPS) };
}

/** `advected(start, dt, substeps)`: where the present flow takes a point, by the midpoint rule. */
export const advectionWgsl = wgsl({ imports: [velocityAtWgsl] })`
fn advected(start: vec3f, dt: f32, substeps: u32) -> vec3f {
  var position = start;
  for (var substep = 0u; substep < substeps; substep++) {
    let midpoint = position + 0.5 * dt * velocityAt(position);
    position += dt * velocityAt(midpoint);
  }
  return position;
}
`;
