import { workgroupSumWgsl } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { seedingWgsl } from "./seeding.js";
import { TracerUpdate } from "./tracerKernel.js";

/**
 * One workgroup sets `scale[0]` to the speed at the top of the streaks' scale, in grid units a second.
 * The peak alone would do badly: it lies in a few cells at a body, and leaves all other streaks dim.
 */
export function scaleKernelWgsl(grid: Grid): string {
  return /* wgsl */ `
${gridWgsl(grid)}
${velocityAtWgsl}
${seedingWgsl}
${workgroupSumWgsl}
${TracerUpdate.wgsl}

const PROBES = 512u;
// The scale over the root mean square speed, and its least over the peak.
const HEADROOM = 3.0;
const LEAST_PART_OF_PEAK = 0.15;

fn run(group: u32, lane: u32) {
  seedRandom(lane, 0u);
  var squares = 0.0;
  for (var probe = lane; probe < PROBES; probe += WORKGROUP_SIZE) {
    let flow = velocityAt(evenPoint(probe)) / update.topSpeed;
    squares += dot(flow, flow);
  }
  let meanSquare = sumOverWorkgroup(lane, vec4f(squares)).x / f32(PROBES);
  if (lane == 0u) {
    scale[0] = update.topSpeed * clamp(HEADROOM * sqrt(meanSquare), LEAST_PART_OF_PEAK, 1.0);
  }
}
`;
}
