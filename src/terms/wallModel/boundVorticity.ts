import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { WRAY_WEIGHTS } from "../../step/timeSchemes.js";
import { startWgsl } from "./outerFlow.js";

/** Distances from the markers, in cells: the vorticity within the first is bound, and the model acts as far as the second. */
const BOUND_DEPTH = 2;
const REACH = 4;
/** No point of a surface is farther from a marker, in cells. */
const PATCH_RADIUS = 0.6;
/** The share of the upwind flux that smooths the bound vorticity. Without it, waves of two cells grow along the wall. */
const SMOOTHING = 0.05;
/**
 * A wall that crosses the cells makes more such waves, which cost it drag. This share of each component of its
 * own velocity adds to the smoothing. It gives a towed NACA 0012 at 0° and 5°, on 24 cells, about the drag of a held one.
 */
const CROSSING_SMOOTHING = 0.08;

/**
 * Each cell has one word: its nearness to the nearest marker in the high bits, and that marker's index in the low. So
 * one atomic maximum finds both, whatever the order of the markers.
 */
const nearestWgsl = wgsl({ needs: ["stage"] })`
const REACH = ${float(REACH)};
const INDEX_BITS = 22u;
const STEPS_A_CELL = 200.0;

fn nearnessOf(distance: f32, marker: u32) -> u32 {
  return (u32((REACH + 1.0 - distance) * STEPS_A_CELL + 0.5) << INDEX_BITS) | marker;
}

fn distanceOf(nearness: u32) -> f32 {
  return REACH + 1.0 - f32(nearness >> INDEX_BITS) / STEPS_A_CELL;
}

fn markerOf(nearness: u32) -> u32 {
  return nearness & ((1u << INDEX_BITS) - 1u);
}

// Integers to a unit of momentum.
fn fixedScale() -> f32 {
  return 0x1p24f / stage.slipLimit;
}
`;

/** Tells the forcing what each marker leaves free, and the cells round it how far they are from a wall that binds. */
export const spreadWgsl = wgsl({
  imports: [startWgsl, nearestWgsl],
  needs: ["markers", "links", "layers", "forced", "walls", "nearest", "switchOffFluxes"],
})`
fn claim(cell: vec3i, distance: f32, marker: u32) {
  if (distance < REACH + 0.5 && all(PERIODIC | ((cell >= vec3i()) & (cell < CELLS)))) {
    let index = scalarIndex((cell + 2 * CELLS) % CELLS);
    atomicMax(&nearest[index], nearnessOf(distance, marker));
    if (distance < REACH - 0.5) {
      switchOffFluxes(index);
    }
  }
}

// Only cells near its normal can be nearest to a marker, so it goes along that, a layer of cells at a time.
// One that binds less counts as farther away.
fn claimCells(index: u32, placed: Placed, layer: Layer) {
  let handicap = REACH * (1.0 - layer.binding);
  let radius = REACH + 0.5 - handicap;
  let centre = cellCoordinates(periodicImage(placed.position)) - 0.5;
  let sizes = abs(placed.normal);
  let axis = select(select(2, 1, sizes.y >= sizes.z), 0, sizes.x >= max(sizes.y, sizes.z));
  let isAcross = (axisVector(axis) == vec3i()) & vec3(true, true, IS_3D);
  let width = min((${float(PATCH_RADIUS)} + radius * layer.unevenness) / sizes[axis], 2.0 * radius);
  for (var level = ceil(centre[axis] - radius); level < centre[axis] + radius; level += 1.0) {
    let onNormal = centre + placed.normal * (level - centre[axis]) / placed.normal[axis];
    let fixed = level * vec3f(axisVector(axis));
    let low = vec3i(select(fixed, ceil(max(onNormal - width, centre - radius)), isAcross));
    let high = vec3i(select(fixed, floor(min(onNormal + width, centre + radius)), isAcross));
    for (var z = low.z; z <= high.z; z++) {
      for (var y = low.y; y <= high.y; y++) {
        for (var x = low.x; x <= high.x; x++) {
          claim(vec3i(x, y, z), distance(vec3f(vec3i(x, y, z)), centre) + handicap, index);
        }
      }
    }
  }
}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let marker = markers[index];
  let layer = layers[index];
  let placed = placeAtStart(marker);
  // The two sides of a thin part force along one direction, or the fluid could not slide between them.
  // Its rim takes that direction too.
  let first = bodies[marker.body].firstMarker;
  let side = select(index, first + links[index].opposite, links[index].isRim == 1u);
  var merged = marker;
  merged.normal = normalize(markers[side].normal - links[side].merging * markers[first + links[side].opposite].normal);
  let bound = layer.binding / max(layer.sliding, 1e-6);
  forced[index].direction = place(merged, stage.fraction).normal;
  forced[index].sliding = layer.sliding;
  forced[index].transpiration = layer.transpiration;
  walls[index].position = periodicImage(placed.position);
  walls[index].area = marker.weight * f32(isInBox(placed.position));
  walls[index].normal = placed.normal;
  walls[index].velocity = placed.velocity;
  walls[index].shear = bound * layer.shear;
  walls[index].rubbing = (bound - 1.0) * (layer.shear + layer.backShear) / cellWidthAlong(placed.position, placed.normal);
  if (layer.binding > 0.0) {
    claimCells(index, placed, layer);
  }
}
`;

/**
 * Central advection on this grid is exactly u × ω − ∇K. Beside a wall that binds, this takes back the part that would carry
 * the vorticity along the wall, upwinds the rest in place of the subgrid fluxes, and adds the friction.
 */
export const bindWgsl = wgsl({
  imports: [nearestWgsl],
  needs: ["grid", "nearest", "walls", "velocity", "predicted", "history"],
})`
const BOUND_DEPTH = ${float(BOUND_DEPTH)};

// An edge of a cell, in the plane of a component and another axis.
struct Edge {
  bound: f32,
  free: f32,
  // 1 well within the bound layer.
  core: f32,
  // The velocity along that axis, relative to the wall.
  carrier: f32,
}

fn nearnessAt(cell: vec3i) -> u32 {
  return nearest[scalarIndex(cell)];
}

fn nodeVelocity(component: i32, cell: vec3i) -> f32 {
  return velocity(nodeIndex(component, select(cell, insideCell(cell), PERIODIC)));
}

// The edge between a face and the one a step along the axis from it.
fn edgeOf(cell: vec3i, component: i32, axis: i32, step: i32, own: f32, ownDistance: f32, wall: vec3f) -> Edge {
  let back = axisVector(component);
  let beside = cell + step * axisVector(axis);
  let upper = cell + max(step, 0) * axisVector(axis);
  let gaps = 0.5 * (cellWidths(cell) + cellWidths(beside - back));
  let distance = 0.5 * ownDistance + 0.25 * (distanceOf(nearnessAt(beside)) + distanceOf(nearnessAt(beside - back)));
  let across = vec2f(nodeVelocity(axis, upper), nodeVelocity(axis, upper - back));
  let vorticity = (across.x - across.y) / gaps[component] - f32(step) * (nodeVelocity(component, beside) - own) / gaps[axis];
  let free = vorticity * smoothstep(BOUND_DEPTH - 0.5, BOUND_DEPTH, distance);
  let core = 1.0 - smoothstep(BOUND_DEPTH - 0.75, BOUND_DEPTH - 0.25, distance);
  return Edge(vorticity - free, free, core, 0.5 * (across.x + across.y) - wall[axis]);
}

fn bindingForce(cell: vec3i, component: i32, distance: f32, wall: vec3f) -> f32 {
  let own = velocity(nodeIndex(component, cell));
  var square = (own - wall[component]) * (own - wall[component]);
  var force = 0.0;
  var roughness = 0.0;
  for (var other = 1; other < DIMENSIONS; other++) {
    let axis = (component + other) % DIMENSIONS;
    let low = edgeOf(cell, component, axis, -1, own, distance, wall);
    let high = edgeOf(cell, component, axis, 1, own, distance, wall);
    let carrier = 0.5 * (low.carrier + high.carrier);
    square += carrier * carrier;
    force -= 0.5 * (low.carrier * low.bound + high.carrier * high.bound + abs(carrier) * (high.free - low.free));
    roughness += min(low.core, high.core) * (high.bound - low.bound);
  }
  return force - (${float(SMOOTHING)} * sqrt(square) + ${float(CROSSING_SMOOTHING)} * abs(wall[component])) * roughness;
}

// It acts just outside the bound layer. Within that it would only change the vortex sheet, which the wall sets.
fn friction(cell: vec3i, component: i32, distance: f32, marker: u32) -> f32 {
  let apart = positionOf(vec3f(cell) + nodeOffset(component)) - walls[marker].position;
  let isOutside = dot(nearestImage(apart), walls[marker].normal) > 0.0;
  let share = f32(isOutside) * saturate(1.0 - abs(distance - BOUND_DEPTH));
  return -walls[marker].shear[component] * share / length(walls[marker].normal * cellWidths(cell));
}

// What this stage's rate weighs in the substep, once the next stage has recalled it.
fn stageWeight() -> f32 {
  const FIRST = ${float(1 + WRAY_WEIGHTS[1][1] / WRAY_WEIGHTS[0][0])};
  return stage.advance * select(select(0.0, FIRST, stage.recall == 0.0), 1.0, stage.isRecalled == 0u);
}

fn visit(cell: vec3i, own: u32) {
  for (var component = 0; component < DIMENSIONS; component++) {
    let behind = nearnessAt(cell - axisVector(component));
    let distance = 0.5 * (distanceOf(own) + distanceOf(behind));
    if (distance < REACH && (cell[component] > 0 || PERIODIC[component])) {
      let marker = markerOf(max(own, behind));
      let fading = 1.0 - smoothstep(REACH - 1.0, REACH, distance);
      let force = fading * bindingForce(cell, component, distance, walls[marker].velocity) + friction(cell, component, distance, marker);
      let node = nodeIndex(component, cell);
      setPredicted(node, predicted(node) + stage.advance * force);
      if (stage.isRecalled == 1u) {
        let remembered = 4 * component * i32(QUAD_COUNT) + scalarIndex(cell);
        setHistory(remembered, history(remembered) + force);
      }
      atomicAdd(&walls[marker].given[component], i32(round(stageWeight() * force * cellVolume(cell) * fixedScale())));
    }
  }
}

// Few cells are near a wall, so one invocation looks at a quad.
fn run(quad: u32) {
  let first = 4u * min(quad, QUAD_COUNT - 1u);
  let own = vec4u(nearest[first], nearest[first + 1u], nearest[first + 2u], nearest[first + 3u]);
  let claimed = u32(quad < QUAD_COUNT) * dot(vec4u(own != vec4u()), vec4u(1, 2, 4, 8));
  for (var left = claimed; left != 0u; left &= left - 1u) {
    let place = firstTrailingBit(left);
    visit(quadCell(quad) + i32(place) * X, own[place]);
  }
}
`;

/** Hands the forcing each marker's friction, and the momentum that its cells were given, which is nearly all the lift. */
export const creditWgsl = wgsl({ imports: [nearestWgsl], needs: ["walls", "layers", "forced", "impulses"] })`
fn run(index: u32) {
  if (index < stage.markerCount) {
    for (var component = 0; component < 3; component++) {
      forced[index].given[component] = f32(atomicExchange(&walls[index].given[component], 0)) / fixedScale();
      forced[index].rubbing[component] = stage.span * walls[index].rubbing[component];
    }
    impulses[index].sliding = layers[index].sliding;
    impulses[index].friction += stage.span * walls[index].area * (layers[index].shear + layers[index].backShear);
  }
}
`;
