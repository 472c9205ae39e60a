import { wgsl } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { placeWgsl } from "./bodyTable.js";

/**
 * A marker's gain is at most this over its crowding, which bounds the forcing's largest eigenvalue by the
 * same number, however markers pile up. Legendre sweeps are stable up to 4/3.
 */
const GAIN_LIMIT = 1.1;

/** One over the crowding of a lone wall. It stands for Z where the wall's velocity is not known before the pass. */
export const LONE_WALL_GAIN = 1 / 0.48;

/** How much momentum a marker gives the fluid for its slip. Its crowding is what it interpolates when every marker spreads 1. */
export const gainWgsl = wgsl({ imports: [placeWgsl] })`
fn gainOf(correction: f32, crowding: f32) -> f32 {
  return min(correction, ${float(GAIN_LIMIT)} / max(crowding, 0.1));
}

fn cellOf(halfCell: vec3i) -> vec3i {
  return halfCell >> vec3u(1);
}

// The volume of a layer one cell thick on the marker's patch.
fn layerVolume(marker: Point, placed: Placed, cell: vec3i) -> f32 {
  return exposure(marker, placed) * marker.weight * length(placed.normal * cellWidths(cell));
}

// The part of the slip that is not forced. The fluid inside a solid cannot change its volume, and pushing on it
// all round would only raise its pressure, without end.
fn swellingOf(marker: Point, placed: Placed, correction: vec4f) -> vec3f {
  return f32(marker.isSheet == 0u) * correction.w * placed.normal;
}
`;
