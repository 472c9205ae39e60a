import { wgsl } from "../gpu/module.js";
import { float, workgroupSumWgsl } from "../gpu/wgsl.js";
import { velocityAtWgsl } from "../grid/gridWgsl.js";
import { placeWgsl } from "../immersed/bodyTable.js";
import { stencilWgsl } from "../immersed/stencil.js";
import { LOAD_FIELDS, loadStruct } from "./load.js";

/**
 * The thickness of fluid that markers drag along beyond themselves when the boundary layer is thinner, in cells:
 * 0.9, and 0.05 that the inner points' smooth interpolation loses across the surface. Set on the added-mass cases.
 */
export const DRAGGED_BAND = 0.95;
/** The nearer of two probes lies this far from its marker, in cells: just clear of the forced nodes. */
const PROBE_DISTANCE = 2;

export const gaugeWgsl = wgsl({
  imports: [placeWgsl, stencilWgsl, velocityAtWgsl],
  needs: ["markers", "innerPoints", "gauges", "slips"],
})`
// The velocity at a marker less that of the outer flow, extrapolated to it. It is the jump across an
// unresolved boundary layer, is the same in every frame, and fades as the layer grows past the probes.
fn jumpAt(position: vec3f, outward: vec3f, isWanted: bool) -> vec3f {
  let far = position + ${float(2 * PROBE_DISTANCE)} * outward;
  let wetness = clamp(min(periodicImage(far), EXTENT - periodicImage(far)) / ${float(PROBE_DISTANCE)}, vec3f(), vec3f(1.0));
  let weights = select(wetness, vec3f(1.0), PERIODIC | vec3(false, false, !IS_3D));
  var jump = vec3f();
  for (var probe = 0; probe < select(0, 3, isWanted); probe++) {
    let inside = clamp(periodicImage(position + f32(probe) * ${float(PROBE_DISTANCE)} * outward), vec3f(), EXTENT);
    for (var component = 0; component < select(0, DIMENSIONS, isWanted); component++) {
      jump[component] += select(1.0, -2.0, probe == 1) * componentAt(component, inside);
    }
  }
  return weights.x * weights.y * weights.z * jump;
}

// Multilinear interpolation has kinks, which would make the load jump whenever the points cross a node.
fn smoothVelocityAt(position: vec3f, isWanted: bool) -> vec3f {
  var smoothed = vec3f();
  for (var component = 0; component < select(0, DIMENSIONS, isWanted); component++) {
    let stencil = stencilAt(component, position);
    var sum = 0.0;
    var weight = 0.0;
    for (var row = 0; row < stencilRows(isWanted); row++) {
      let nodes = rowNodes(stencil, row);
      sum += dot(rowWeights(stencil, row), vec3f(velocity(nodes.x), velocity(nodes.y), velocity(nodes.z)));
      weight += dot(rowWeights(stencil, row), vec3f(1.0));
    }
    smoothed += sum / max(weight, 0.5) * vec3f(axisVector(component));
  }
  return smoothed;
}

fn bandMomentum(marker: Point, placed: Placed, isWanted: bool) -> vec3f {
  var jump = vec3f();
  let sides = select(0, select(1, 2, marker.isSheet == 1u), isWanted);
  for (var side = 0; side < sides; side++) {
    jump += jumpAt(placed.position, f32(1 - 2 * side) * placed.normal, isWanted);
  }
  return marker.weight * (${float(DRAGGED_BAND)} - marker.depth) * jump;
}

fn normalSlipAt(marker: Point, placed: Placed, fluid: vec3f) -> vec3f {
  let wetArea = select(1.0, 2.0, marker.isSheet == 1u) * marker.weight * f32(isInBox(placed.position));
  return exposure(marker, placed) * wetArea * dot(placed.velocity - fluid, placed.normal) * placed.normal;
}

// Markers and inner points take one path, whose loops are empty where they are not wanted. It compiles much sooner.
fn run(index: u32) {
  if (index >= stage.markerCount + stage.innerPointCount) {
    return;
  }
  let isMarker = index < stage.markerCount;
  var point: Point;
  if (isMarker) {
    point = markers[index];
  } else {
    point = innerPoints[index - stage.markerCount];
  }
  let placed = place(point, f32(stage.isLast));
  let fluid = smoothVelocityAt(placed.position, !isMarker || stage.isLast == 1u);
  if (isMarker && stage.isLast == 1u) {
    slips[index] = vec4f(normalSlipAt(point, placed, fluid), 0.0);
  }
  let momentum = select(point.weight * fluid, bandMomentum(point, placed, isMarker), isMarker);
  gauges[2u * index + stage.isLast] = vec4f(momentum, f32(isInBox(placed.position)));
}
`;

/** `sumPoints(body, first, stride)`: the load on every `stride`-th marker and inner point of a body, from its `first`. */
const sumPointsWgsl = wgsl({
  imports: [placeWgsl],
  needs: ["markers", "innerPoints", "impulses", "innerImpulses", "gauges", "slips"],
})`
// Momentum gained, angular momentum gained, and momentum held at the end. A point that enters or leaves
// the box gains nothing by it.
fn gainAt(point: Point, gauge: u32) -> mat3x3f {
  let start = gauges[2u * gauge];
  let end = gauges[2u * gauge + 1u];
  let angular = cross(place(point, 1.0).lever, end.xyz) - cross(place(point, 0.0).lever, start.xyz);
  return mat3x3f(start.w * end.w * (end.xyz - start.xyz), start.w * end.w * angular, end.w * end.xyz);
}

fn sumPoints(body: u32, first: u32, stride: u32) -> Load {
  var load = mat3x3f();
  var band = mat3x3f();
  var slip = mat2x3f();
  var energy = 0.0;
  var friction = vec3f();
  var work = 0.0;
  var tracked = vec3f();
  let trackedIndex = bodies[body].firstMarker + bodies[body].trackedMarker;
  for (var index = bodies[body].firstMarker + first; index < bodies[body].endMarker; index += stride) {
    let given = impulses[index];
    let impulse = -given.momentum;
    let placed = place(markers[index], 1.0);
    load[0] += impulse;
    friction += (1.0 - given.sliding) * (impulse - dot(impulse, placed.normal) * placed.normal) + given.friction;
    work += given.work;
    load[1] -= given.angularMomentum;
    band += gainAt(markers[index], index);
    slip += mat2x3f(slips[index].xyz, cross(placed.lever, slips[index].xyz));
    tracked = select(tracked, placed.lever, index == trackedIndex);
  }
  for (var index = bodies[body].firstInnerPoint + first; index < bodies[body].endInnerPoint; index += stride) {
    let gain = gainAt(innerPoints[index], stage.markerCount + index);
    let given = innerImpulses[index];
    load += gain - mat3x3f(given.momentum, given.angularMomentum, vec3f());
    let volume = max(innerPoints[index].weight, 1e-30);
    energy += 0.5 * dot(gain[2], gain[2]) / volume;
    work += given.work - dot(gain[0], gain[2] - 0.5 * gain[0]) / volume;
  }
  let presence = f32(bodies[body].isPresent);
  var part: Load;
  part.impulse = presence * load[0];
  part.angularImpulse = presence * load[1];
  part.innerMomentum = presence * load[2];
  part.innerEnergy = presence * energy;
  part.bandImpulse = presence * band[0];
  part.bandAngularImpulse = presence * band[1];
  part.bandMomentum = presence * band[2];
  part.normalSlip = presence * slip[0];
  part.normalSlipMoment = presence * slip[1];
  part.friction = presence * friction;
  part.work = presence * work;
  part.tracked = tracked;
  return part;
}
`;

/** A workgroup for each body, and a part for each of its lanes. */
export const narrowSumWgsl = wgsl({ imports: [sumPointsWgsl], needs: ["parts"] })`
fn run(body: u32, lane: u32) {
  parts[body * WORKGROUP_SIZE + lane] = sumPoints(body, lane, WORKGROUP_SIZE);
}
`;

const sumOfField = ([name, type]: [string, string]): string =>
  `sum.${name} = sumOverWorkgroup(lane, vec4f(vec3f(load.${name}), 0.0)).${type === "f32" ? "x" : "xyz"};`;

/**
 * A workgroup for each of a body's parts. A small body leaves most of them idle. The order of a body's sums depends only
 * on its own count of points.
 */
export const wideSumWgsl = wgsl({ imports: [sumPointsWgsl, workgroupSumWgsl], needs: ["parts"] })`
const PARTS = WORKGROUP_SIZE;
// With fewer points for each lane, adding up the lanes would take longer than reading them.
const POINTS_PER_PART = 4u * WORKGROUP_SIZE;

fn sumOverLanes(lane: u32, load: Load) -> Load {
  var sum: Load;
  ${Object.entries(LOAD_FIELDS).map(sumOfField).join("\n  ")}
  return sum;
}

fn run(part: u32, lane: u32) {
  let body = part / PARTS;
  // A dispatch of many workgroups is rounded up.
  if (body >= arrayLength(&parts) / PARTS) {
    return;
  }
  let points = bodies[body].endMarker - bodies[body].firstMarker + bodies[body].endInnerPoint - bodies[body].firstInnerPoint;
  let busyParts = min(points / POINTS_PER_PART + 1u, PARTS);
  var sum: Load;
  if (part % PARTS < busyParts) {
    let own = sumPoints(body, part % PARTS * WORKGROUP_SIZE + lane, busyParts * WORKGROUP_SIZE);
    sum = sumOverLanes(lane, own);
  }
  if (lane == 0u) {
    parts[part] = sum;
  }
}
`;

/** Adds up a body's parts, a `vec4f` at a time. It is a kernel of its own, since a barrier at the end of the last one takes a software driver seconds to compile. */
export const publishWgsl = wgsl({ needs: ["stage", "parts", "report"] })`
const VECTORS = ${loadStruct.words / 4}u;

fn run(body: u32, vector: u32) {
  var sum = vec4f();
  for (var lane = 0u; lane < select(0u, WORKGROUP_SIZE, vector < VECTORS); lane++) {
    sum += parts[VECTORS * (body * WORKGROUP_SIZE + lane) + vector];
  }
  if (vector < VECTORS) {
    report[stage.firstLoad + VECTORS * body + vector] = sum;
  }
}
`;
