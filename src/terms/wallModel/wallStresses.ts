import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { PROBE_HEIGHT } from "./outerFlow.js";
import { MOST_NEIGHBOURS } from "./records.js";

/**
 * Puts the model's stresses in place of the reconstructed ones, as far as the fluid slides. The flow beside such a wall
 * is a vortex sheet, through which no Taylor series reaches.
 */
export const wallStressesWgsl = wgsl({
  needs: ["grid", "stage", "request", "stresses", "wallPoints", "bodies", "links", "layers", "impulses"],
})`
// The impulse that a thin part gave the fluid at a marker and across from it, for each unit of area.
fn givenAt(index: u32, firstMarker: u32) -> vec3f {
  let across = firstMarker + links[index].opposite;
  let own = impulses[index].momentum / max(wallPoints[index].area, 1e-6);
  return own + f32(across != index) * impulses[across].momentum / max(wallPoints[across].area, 1e-6);
}

// The pressure behind a thin part less that before it. Neighbours even out their differences, which keeps the sum.
fn jumpAt(index: u32, firstMarker: u32) -> f32 {
  let own = givenAt(index, firstMarker);
  var given = own;
  for (var slot = 0; slot < ${MOST_NEIGHBOURS}; slot++) {
    let other = firstMarker + links[index].neighbours[slot];
    given += f32(links[other].isRim == 0u) * (givenAt(other, firstMarker) - own) / select(3.0, 8.0, IS_3D);
  }
  return -dot(given, wallPoints[index].normal) / stage.duration;
}

fn blend(record: u32, share: f32, pressure: f32, shear: vec3f) {
  if (stresses[record].area > 0.0) {
    stresses[record].pressure = mix(stresses[record].pressure, pressure, share);
    stresses[record].shear = (1.0 - share) * stresses[record].shear + shear;
  }
}

fn run(own: u32) {
  let index = request.firstMarker + own;
  if (own >= request.markerCount || layers[index].sliding == 0.0) {
    return;
  }
  let layer = layers[index];
  let link = links[index];
  let wallPoint = wallPoints[index];
  let firstMarker = bodies[wallPoint.body].firstMarker;
  var pressure = layer.pressure + ${float(PROBE_HEIGHT)} * wallPoint.acceleration;
  var jump = 0.0;
  // The probes miss the suction round a thin part's edges. Its markers do not.
  if (link.thickness == 0.0 && link.isRim == 0u) {
    jump = jumpAt(index, firstMarker);
    pressure = 0.5 * (layer.pressure + layers[firstMarker + link.opposite].pressure - jump);
  }
  blend(2u * own, layer.sliding, pressure, layer.shear);
  blend(2u * own + 1u, layer.sliding, pressure + jump, layer.backShear);
}
`;
