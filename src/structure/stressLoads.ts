import { FACE_KINDS } from "../boundaries/faceLayout.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { impulseStruct } from "../immersed/forcingRecords.js";
import { pointStruct } from "../immersed/points.js";
import { stressStruct, DEFAULT_STRESS_METHOD } from "../loads/surface/records.js";
import { SurfaceStresses } from "../loads/surface/surfaceStresses.js";
import { correctionStruct, nodeStruct, softBodyStruct, softMarkerStruct } from "./records.js";
import type { StructureContext } from "./structureContext.js";

/**
 * The time constant of the correction's low-pass filter, in contact times: three substeps of the fluid, or more. A
 * filter over a count of ticks would let the jolt of a short tick act through the long ones after it. Chosen by trial;
 * `flagByStresses` and `softStresses` guard it.
 */
const SMOOTHING = 6;

const correctWgsl = wgsl()`
fn forceOn(side: Stress) -> vec3f {
  return side.area * (side.shear - side.pressure * side.normal);
}

fn isOpenFace(kinds: vec3u) -> vec3<bool> {
  return (kinds == vec3u(${FACE_KINDS.inflow})) | (kinds == vec3u(${FACE_KINDS.outflow})) | (kinds == vec3u(${FACE_KINDS.pressure}));
}

fn run(softMarker: u32) {
  let marker = settings.firstMarker + softMarker;
  if (marker >= stage.markerCount) {
    return;
  }
  let front = stresses[2u * softMarker];
  let back = stresses[2u * softMarker + 1u];
  let exchanged = -impulses[marker].momentum / stage.duration;
  let isUsed = softBodies[nodes[softMarkers[softMarker].nodes.x].body].usesStresses == 1u && front.area > 0.0 && back.area > 0.0;
  let goal = select(vec3f(), forceOn(front) + forceOn(back) - exchanged, isUsed);
  let last = loadCorrections[softMarker];
  let force = mix(last.force, goal, stage.duration / (stage.duration + ${float(SMOOTHING)} * settings.contactTime));
  // The fluid feels no reaction to this force. So in a closed box it may give the shell only energy that it has taken before.
  let isClosed = !any(isOpenFace(stage.lowKinds) | isOpenFace(stage.highKinds));
  let tank = last.tank - dot(last.force, markers[marker].shift);
  loadCorrections[softMarker].force = select(force, vec3f(), isClosed && dot(force, markers[marker].shift) > max(tank, 0.0));
  loadCorrections[softMarker].tank = tank;
}
`;

/**
 * Returns the function that makes the loads on shells follow the stresses that are reconstructed on their two sides.
 * Those come a tick late, which would make a light shell unstable. So the shell still exchanges momentum with the
 * fluid, and also takes the low-passed difference between the two loads.
 * @param impulses - the forcing's
 */
export function createStressLoads(context: StructureContext, impulses: GpuBuffer): () => void {
  const { gpu, fields, bodies, table } = context;
  const surface = new SurfaceStresses(gpu, fields, bodies);
  const correct = context.kernel("correct soft loads", correctWgsl, {
    stresses: reads(surface.stresses, stressStruct),
    impulses: reads(impulses, impulseStruct),
    markers: reads(bodies.markers, pointStruct),
    nodes: reads(table.nodes, nodeStruct),
    softBodies: reads(table.softBodies, softBodyStruct),
    loadCorrections: writes(table.loadCorrections, correctionStruct),
    softMarkers: reads(table.softMarkers, softMarkerStruct),
  });
  return () => {
    surface.reconstruct(
      bodies.markerCount - table.softMarkerCount,
      table.softMarkerCount,
      DEFAULT_STRESS_METHOD,
    );
    correct.dispatch(table.softMarkerCount);
  };
}
