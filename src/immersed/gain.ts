import { wgsl } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { forcedWgsl } from "./forcingRecords.js";

/**
 * A marker's gain is at most this over its crowding, which bounds the forcing's largest eigenvalue by the
 * same number, however markers pile up. Legendre sweeps are stable up to 4/3.
 */
const GAIN_LIMIT = 1.1;

/** One over the crowding of a lone wall. It stands for Z where the wall's velocity is not known before the pass. */
export const LONE_WALL_GAIN = 1 / 0.48;

/** How much momentum a marker gives the fluid for its slip. Its crowding is what it interpolates when every marker spreads 1. */
export const gainWgsl = wgsl()`
fn largestGain(crowding: f32) -> f32 {
  return ${float(GAIN_LIMIT)} / max(crowding, 0.1);
}

// Of a marker whose body has no fitted correction.
fn unfittedGain(crowding: f32) -> f32 {
  return min(${float(LONE_WALL_GAIN)}, largestGain(crowding));
}

fn cellOf(halfCell: vec3i) -> vec3i {
  return halfCell >> vec3u(1);
}
`;

/**
 * `swellingOf(marker)`: the part of the slip that is not forced. The fluid inside a solid cannot change its volume, and
 * pushing on it all round would only raise its pressure, without end.
 */
export const swellingWgsl = wgsl({ imports: [forcedWgsl], needs: ["markers", "corrections"] })`
fn swellingOf(marker: u32) -> vec3f {
  if (markers[marker].isSheet == 1u) {
    return vec3f();
  }
  return forcedPart(marker, corrections[markers[marker].body].w * forced[marker].normal);
}
`;
