import { float, workgroupSumWgsl } from "../gpu/wgsl.js";
import { placeWgsl } from "./bodyTable.js";
import { gainWgsl, LONE_WALL_GAIN } from "./gain.js";
import { slipWgsl, stencilWgsl } from "./stencil.js";

/** A marker's invocations: one for each velocity component, and one that measures how crowded it is. */
export const LANES = 4;

/**
 * A marker keeps this share of the slip that a pass leaves, as a force for the next, and forgets this share of
 * what it has kept. Their ratio divides a steady leak. Markers outnumber the nodes that they move, so some
 * patterns of force do nothing, and would grow for ever if none were forgotten.
 */
const KEPT_SHARE = 0.3;
const FORGOTTEN_SHARE = 0.02;
/** Keeping fades out between these crowdings, where it would only fight another surface. A lone wall has 0.48. */
const CROWDED = [0.6, 0.75];

export const laneWgsl = /* wgsl */ `
${placeWgsl}
${stencilWgsl}
${gainWgsl}
const CROWDING_LANE = 3;

struct Lane {
  component: i32,
  marker: Point,
  placed: Placed,
  stencil: Stencil,
  isActive: bool,
  exposure: f32,
  // The volume of the cell that the marker is in, and the share of it that a layer one cell thick fills.
  volume: f32,
  share: f32,
  // Integers to one unit of the lane's quantity. A sum may reach 32 times the slip limit, or 32,768 markers.
  scale: f32,
}

fn laneOf(index: u32) -> Lane {
  var lane: Lane;
  lane.component = i32(index % 4u);
  if (index / 4u >= stage.markerCount || (!IS_3D && lane.component == 2)) {
    return lane;
  }
  lane.marker = markers[index / 4u];
  lane.placed = place(lane.marker, stage.fraction);
  lane.stencil = stencilAt(min(lane.component, DIMENSIONS), lane.placed.position);
  lane.volume = cellVolume(cellOf(lane.placed));
  lane.exposure = exposure(lane.marker, lane.placed);
  lane.share = layerVolume(lane.marker, lane.placed) / lane.volume;
  lane.isActive = bodies[lane.marker.body].isPresent == 1u && touchesGrid(lane.stencil);
  lane.scale = select(0x1p26f / stage.slipLimit, 0x1p16f, lane.component == CROWDING_LANE);
  return lane;
}

fn keepsForces() -> bool {
  return KEEPS_FORCES && stage.keepsForces == 1u;
}

// Spreads a velocity over a layer one cell thick, and returns the momentum that the grid takes.
fn spread(lane: Lane, velocity: f32) -> f32 {
  var total = 0.0;
  for (var row = 0; row < STENCIL_ROWS; row++) {
    let nodes = rowNodes(lane.stencil, row);
    let amounts = round(rowWeights(lane.stencil, row) * (lane.share * velocity * lane.scale));
    atomicAdd(&sums[nodes.x], i32(amounts.x));
    atomicAdd(&sums[nodes.y], i32(amounts.y));
    atomicAdd(&sums[nodes.z], i32(amounts.z));
    total += amounts.x + amounts.y + amounts.z;
  }
  return total * lane.volume / lane.scale;
}
`;

/** Spreads each slip as it is, to see what comes back. */
export const trialWgsl = /* wgsl */ `
${slipWgsl("predicted")}

fn run(index: u32) {
  let lane = laneOf(index);
  var slip = 0.0;
  if (lane.isActive) {
    slip = 1.0;
    if (lane.component != CROWDING_LANE) {
      slip = slipAt(lane.stencil, lane.placed.velocity[lane.component]) + f32(keepsForces()) * stage.span * kept[index];
      slip = clamp(slip, -stage.slipLimit, stage.slipLimit);
    }
    _ = spread(lane, slip);
  }
  if (index / 4u < stage.markerCount) {
    slips[index] = slip;
  }
}
`;

/** Reads back what all markers have spread. */
export const responseWgsl = /* wgsl */ `
fn run(index: u32) {
  let lane = laneOf(index);
  var response = 0.0;
  for (var row = 0; row < STENCIL_ROWS && lane.isActive; row++) {
    let nodes = rowNodes(lane.stencil, row);
    let spreadHere = vec3i(atomicLoad(&sums[nodes.x]), atomicLoad(&sums[nodes.y]), atomicLoad(&sums[nodes.z]));
    response += dot(rowWeights(lane.stencil, row), vec3f(spreadHere)) / lane.scale;
  }
  if (index / 4u < stage.markerCount) {
    responses[index] = response;
  }
}
`;

/** Finds each body's correction Z, and its mean outward slip. */
export const fitWgsl = /* wgsl */ `
${placeWgsl}
${workgroupSumWgsl}

fn run(body: u32, lane: u32) {
  var products = vec4f();
  var squares = vec4f();
  for (var index = bodies[body].firstMarker + lane; index < bodies[body].endMarker; index += WORKGROUP_SIZE) {
    let marker = markers[index];
    let slip = slips[index].xyz / stage.slipLimit;
    let response = responses[index].xyz / stage.slipLimit;
    let solid = slips[index].w * f32(marker.depth >= 0.0);
    let placed = place(marker, stage.fraction);
    let weight = marker.weight * exposure(marker, placed);
    products += weight * vec4f(slip * response, solid * dot(slip, placed.normal));
    squares += weight * vec4f(response * response, solid);
  }
  products = sumOverWorkgroup(lane, products);
  squares = sumOverWorkgroup(lane, squares);
  if (lane == 0u) {
    let ratios = products / max(squares, vec4f(1e-30));
    let fitted = select(vec3f(1.0), max(ratios.xyz, vec3f(1.0)), IS_CORRECTED);
    corrections[body] = vec4f(select(fitted, vec3f(${float(LONE_WALL_GAIN)}), bodies[body].isSoft == 1u), ratios.w * stage.slipLimit);
  }
}
`;

/** Spreads the corrected slips in place of the trial. */
export const correctionWgsl = /* wgsl */ `
fn run(index: u32) {
  let lane = laneOf(index);
  if (!lane.isActive || lane.component == CROWDING_LANE) {
    return;
  }
  let correction = corrections[lane.marker.body];
  let gain = gainOf(correction[lane.component], responses[index / 4u].w);
  let change = lane.marker.catchUp - swellingOf(lane.marker, lane.placed, correction);
  // Takes the trial back out, to the last bit.
  _ = spread(lane, -slips[index]);
  let momentum = stage.persistence * spread(lane, gain * (slips[index] + change[lane.component]));
  if (keepsForces()) {
    let left = (slips[index] - stage.span * kept[index] - gain * responses[index / 4u][lane.component]) * stage.pressureGain;
    let solitude = 1.0 - smoothstep(${float(CROWDED[0])}, ${float(CROWDED[1])}, responses[index / 4u].w);
    kept[index] = solitude * lane.exposure * (${float(1 - FORGOTTEN_SHARE)} * kept[index] + ${float(KEPT_SHARE)} * left);
  }
  let angular = momentum * cross(lane.placed.lever, vec3f(axisVector(lane.component)));
  impulses[4u * index] += angular.x;
  impulses[4u * index + 1u] += angular.y;
  impulses[4u * index + 2u] += angular.z;
  impulses[4u * index + 3u] += momentum;
  impulses[4u * (index | 3u) + index % 4u] += momentum * (lane.placed.velocity + lane.marker.catchUp)[lane.component];
}
`;

/** Adds the sums to the velocity, and zeroes them. */
export const applicationWgsl = /* wgsl */ `
// Of all markers that reach a node, one gets its sum, and the others zero.
fn collect(lane: Lane, node: i32) {
  let sum = atomicExchange(&sums[node], 0);
  if (sum != 0 && lane.component != CROWDING_LANE) {
    predicted[node] += f32(sum) / lane.scale;
  }
}

fn run(index: u32) {
  let lane = laneOf(index);
  for (var row = 0; row < STENCIL_ROWS && lane.isActive; row++) {
    let nodes = rowNodes(lane.stencil, row);
    collect(lane, nodes.x);
    collect(lane, nodes.y);
    collect(lane, nodes.z);
  }
}
`;
