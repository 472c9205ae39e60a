import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes } from "../gpu/kernel.js";
import { legacy } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { impulseStruct, impulseWgsl } from "../immersed/forcingRecords.js";
import { stressStruct } from "../loads/surface/records.js";
import { DEFAULT_STRESS_METHOD, SurfaceStresses } from "../loads/surface/surfaceStresses.js";
import type { Workshop } from "./workshop.js";

/**
 * The correction is smoothed over this many contact times: three substeps of the fluid, or more. Smoothing over a count
 * of steps would let the jolt of a short one act through the long ones after it.
 */
const SMOOTHING = 6;

const correctWgsl = /* wgsl */ `
${stressStruct.wgsl}
${legacy(impulseWgsl)}

fn forceOn(side: Stress) -> vec3f {
  return side.area * (side.shear - side.pressure * side.normal);
}

fn run(tie: u32) {
  let marker = settings.firstMarker + tie;
  if (marker >= stage.markerCount) {
    return;
  }
  let front = stresses[2u * tie];
  let back = stresses[2u * tie + 1u];
  let exchanged = -momentumOf(impulses[marker]) / stage.duration;
  let isUsed = substances[nodes[ties[tie].nodes.x].body].usesStresses == 1u && front.area > 0.0 && back.area > 0.0;
  let goal = select(vec3f(), forceOn(front) + forceOn(back) - exchanged, isUsed);
  ties[tie].correction = mix(ties[tie].correction, goal, stage.duration / (stage.duration + ${float(SMOOTHING)} * settings.contactTime));
}
`;

/**
 * Returns the function that makes the loads on shells follow the stresses that are reconstructed on their two sides.
 * Those come a step late, which a light shell could not stand. So it still exchanges momentum with the fluid, and
 * also takes the difference between the two loads, smoothed over a few steps.
 * @param impulses - the forcing's
 */
export function createStressLoads(workshop: Workshop, impulses: GpuBuffer): () => void {
  const { gpu, fields, bodies, table } = workshop;
  const surface = new SurfaceStresses(gpu, fields, bodies);
  const correct = workshop.kernel("correct soft loads", correctWgsl, {
    stresses: reads(surface.stresses, "Stress"),
    impulses: reads(impulses, impulseStruct),
    nodes: reads(table.nodes, "Node"),
    substances: reads(table.substances, "Substance"),
    ties: writes(table.ties, "Tie"),
  });
  return () => {
    surface.reconstruct(bodies.markerCount - table.tieCount, table.tieCount, DEFAULT_STRESS_METHOD);
    correct.dispatch(table.tieCount);
  };
}
