import { wgsl, type WgslModule } from "../../gpu/module.js";
import { rigStruct, totalsStruct } from "./records.js";

/** `findRig(index)`: the last rig whose part of a table starts at or before that index. */
function findRigWgsl(start: "firstVertex" | "firstAttachment"): WgslModule {
  return wgsl({ imports: [rigStruct, totalsStruct], needs: ["rigs", "totals"] })`
fn findRig(index: u32) -> Rig {
  var low = 0u;
  var high = totals.rigs;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (rigs[middle].${start} <= index) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return rigs[low];
}
`;
}

/** Morphs and skins each vertex, as Babylon's vertex shader does. */
export const placeVerticesWgsl = wgsl({ imports: [findRigWgsl("firstVertex")] })`
fn vectorAt(at: u32) -> vec3f {
  return vec3f(state[at], state[at + 1u], state[at + 2u]);
}

fn matrixAt(at: u32) -> mat4x3f {
  return mat4x3f(vectorAt(at), vectorAt(at + 3u), vectorAt(at + 6u), vectorAt(at + 9u));
}

fn run(index: u32) {
  if (index >= totals.vertices) {
    return;
  }
  let rig = findRig(index);
  let vertex = vertices[index];
  let base = vectorAt(rig.firstState + rig.positionsAt + 3u * (index - rig.firstVertex));
  var morphed = base;
  for (var term = 0u; term < vertex.morphCount; term++) {
    let morph = morphs[rig.firstMorph + vertex.firstMorph + term];
    morphed += state[rig.firstState + morph.weightAt] * (morph.position - base);
  }
  var place = vec3f();
  for (var term = 0u; term < vertex.influenceCount; term++) {
    let influence = influences[rig.firstInfluence + vertex.firstInfluence + term];
    place += influence.weight * (matrixAt(rig.firstState + influence.matrixAt) * vec4f(morphed, 1.0));
  }
  places[index] = vec4f(place, 0.0);
}
`;

/** Carries each marker and inner point with its three vertices. */
export function movePointsWgsl(dimensions: 2 | 3): WgslModule {
  return wgsl({ imports: [findRigWgsl("firstAttachment")] })`
const IS_FLAT = ${String(dimensions === 2)};
/** A marker on a collapsed triangle keeps this area, in cells, so that sums over markers stay positive. */
const MIN_AREA = 1e-6;
/** Caps the area of a marker on a sliver that widens many times over. No marker can force more cells than this. */
const MAX_AREA = 8.0;
/** Shorter vectors have no direction in f32. */
const MIN_LENGTH = 1e-15;

/** Drops z in 2D. */
fn inFluid(vector: vec3f) -> vec3f {
  return vec3f(vector.xy, select(vector.z, 0.0, IS_FLAT));
}

fn directionOr(vector: vec3f, fallback: vec3f) -> vec3f {
  let size = length(vector);
  return select(fallback, vector / max(size, MIN_LENGTH), size > MIN_LENGTH);
}

fn moveTo(point: Point, place: vec3f, smoothness: f32) -> Point {
  var moved = point;
  moved.position = select(mix(place, point.position + point.shift, totals.simulatedShare), point.position + point.shift, totals.simulatedShare == 1.0);
  moved.shift = place - moved.position;
  let ratio = totals.durationRatio;
  moved.speedUp = smoothness * 2.0 * ratio / (1.0 + ratio) * (moved.shift - ratio * point.shift);
  return moved;
}

fn run(index: u32) {
  if (index >= totals.attachments) {
    return;
  }
  let rig = findRig(index);
  let attachment = attachments[index];
  let corners = rig.firstVertex + attachment.corners;
  let origin = places[corners.x].xyz;
  let edges = mat2x3f(places[corners.y].xyz - origin, places[corners.z].xyz - origin);
  let tangent = inFluid(edges * attachment.edgeShares.zw);
  let across = select(cross(edges[0], edges[1]), vec3f(0.0, 0.0, 1.0), IS_FLAT);
  let xAxis = directionOr(tangent, vec3f(1.0, 0.0, 0.0));
  let zAxis = directionOr(across, vec3f(0.0, 0.0, 1.0));
  let frame = mat3x3f(xAxis, cross(zAxis, xAxis), zAxis);
  let place = inFluid(origin + edges * attachment.edgeShares.xy + frame * attachment.offset);

  let point = index - rig.firstAttachment;
  if (point >= rig.markerCount) {
    let at = rig.firstInnerPoint + point - rig.markerCount;
    innerPoints[at] = moveTo(innerPoints[at], place, rig.smoothness);
    return;
  }
  var marker = moveTo(markers[rig.firstMarker + point], place, rig.smoothness);
  marker.normal = directionOr(frame * attachment.normal, marker.normal);
  marker.weight = clamp(attachment.areaRatio * length(select(across, tangent, IS_FLAT)), MIN_AREA, MAX_AREA);
  markers[rig.firstMarker + point] = marker;
}
`;
}
