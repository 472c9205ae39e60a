import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { float } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../../src/grid/gridWgsl.js";

/** The rake's ends in grid units, and how far the lines' pulses have gone, in periods. */
export const RakeUpdate = new Struct("RakeUpdate", { start: "vec3f", phase: "f32", end: "vec3f" });

/** A pulse is this many points long, at the peak speed. */
export const PULSE_POINTS = 16;

/**
 * Draws two ribbons from each point of the rake, one downstream and one upstream.
 * @param stride - from one point of a ribbon to the next, in grid units
 */
export function streamlineKernelWgsl(grid: Grid, count: number, stride: number): WgslModule {
  return wgsl({ imports: [gridWgsl(grid), velocityAtWgsl] })`
const COUNT = ${count}u;
const STRIDE = ${float(stride)};
// The midpoint rule takes steps of at most half a cell.
const SUBSTEPS = ${Math.ceil(2 * stride)};
const PULSE = ${PULSE_POINTS}.0 * STRIDE;

fn isInFluid(position: vec3f) -> bool {
  return all((position >= vec3f()) & (position <= EXTENT)) && !isInSolid(position);
}

// Pulses travel with the fluid, and show its direction. Where it is slow they would be finer than the points.
fn opacityAt(time: f32, speed: f32) -> f32 {
  let pulse = 0.5 + 0.5 * cos(6.2831853 * fract(time * speeds.peak / PULSE - rake.phase));
  return 1.0 - 0.55 * pulse * smoothstep(0.1, 0.3, speed / speeds.peak);
}

fn run(index: u32) {
  if (index >= 2u * COUNT) {
    return;
  }
  let step = (1.0 - 2.0 * f32(index % 2u)) * STRIDE / f32(SUBSTEPS);
  var position = periodicImage(mix(rake.start, rake.end, (f32(index / 2u) + 0.5) / f32(COUNT)));
  var flow = velocityAt(position);
  var isOpen = isInFluid(position) && isMoving(flow);
  var time = 0.0;
  for (var point = 0u; point < POINTS; point++) {
    let fade = saturate(0.1 * f32(POINTS - 1u - point));
    setPoint(index, point, RibbonPoint(position, levelOf(flow), directionOf(flow), fade * opacityAt(time, length(flow))));
    // A line that has ended keeps its last point, and the rest of its ribbon has no length.
    for (var substep = 0; substep < SUBSTEPS && isOpen; substep++) {
      let next = position + step * directionOf(velocityAt(position + 0.5 * step * directionOf(flow)));
      let nextFlow = velocityAt(next);
      isOpen = isInFluid(next) && isMoving(nextFlow) && dot(directionOf(nextFlow), directionOf(flow)) > 0.0;
      if (isOpen) {
        time += step / length(nextFlow);
        position = next;
        flow = nextFlow;
      }
    }
  }
}
`;
}
