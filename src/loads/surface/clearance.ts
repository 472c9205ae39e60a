import { wgsl } from "../../gpu/module.js";
import { neighboursWgsl } from "./neighbours.js";

/**
 * `clearanceAt(position, normal, body, wanted)`: the longest probe, up to `wanted`, that fits over a point of a
 * surface, or zero if the point is dry. Between parallel walls it is half the gap. Among bodies it is the
 * radius of the largest empty ball that touches the point.
 */
export const clearanceWgsl = wgsl({ imports: [neighboursWgsl] })`
// These lengths, in cells, were chosen by trial. The surfaceInGaps and surfaceWhereDry cases guard them.
// Surfaces closer than this touch, and a wrinkle lower than this is no obstacle.
const TOUCHING = 0.25;
// Contact with another solid is found down to this depth, if that solid shows no face within the clear radius.
const CONTACT_DEPTH = 2.0;
const CLEAR_RADIUS = 3.0;

fn clearanceInBox(position: vec3f, normal: vec3f) -> f32 {
  let ahead = select(position, EXTENT - position, normal > vec3f());
  let gaps = select(ahead / max(abs(normal), vec3f(1e-6)), vec3f(1e6), PERIODIC | (abs(normal) < vec3f(1e-3)));
  let gap = min(gaps.x, min(gaps.y, gaps.z));
  return select(0.5 * gap, 0.0, gap < TOUCHING);
}

fn clearanceAt(position: vec3f, normal: vec3f, body: u32, wanted: f32) -> f32 {
  var clearance = min(wanted, clearanceInBox(position, normal));
  var isBehindSolid = false;
  var isBeforeSolid = false;
  let tip = position + clearance * normal;
  var search = searchBetween(min(tip - clearance, position - CLEAR_RADIUS), max(tip + clearance, position + CLEAR_RADIUS));
  while (findNext(&search)) {
    let offset = offsetTo(search.found, position);
    let square = dot(offset, offset);
    let height = dot(offset, normal);
    if (height > TOUCHING) {
      clearance = min(clearance, 0.5 * (square - TOUCHING * TOUCHING) / (height - TOUCHING));
    }
    if (square < CLEAR_RADIUS * CLEAR_RADIUS && wallPoints[search.found].body != body && wallPoints[search.found].isSheet == 0u) {
      let isBefore = -dot(offset, wallPoints[search.found].normal) > TOUCHING;
      isBeforeSolid |= isBefore;
      isBehindSolid |= !isBefore && square < CONTACT_DEPTH * CONTACT_DEPTH;
    }
  }
  return select(clearance, 0.0, isBehindSolid && !isBeforeSolid);
}
`;
