// A node of dye is a vec4f: in a the concentration, from 0 to 1, and in rgb the colour times that.
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import type { Triple } from "../../../src/grid/grid.js";

/**
 * Marks the nodes in each seed's ball with its colour, and with a strength that falls to nothing at the rim.
 * The strength takes the high byte, so that the strongest seed wins.
 */
export const markWgsl = /* wgsl */ `
// A ball reaches at least this many nodes along each axis. Less would slip between them.
const LEAST_REACH = 1.2;

fn run(index: u32) {
  if (index >= seedCounts.seeds || seeds[index].isOn == 0u) {
    return;
  }
  let seed = seeds[index];
  let spacing = cellWidths(vec3i(cellCoordinates(seed.position))) * vec3f(CELLS) / vec3f(NODES);
  let radii = max(vec3f(seed.radius), LEAST_REACH * spacing);
  let wraps = PERIODIC & vec3<bool>(true, true, IS_3D);
  let low = max(vec3i(ceil(nodeCoordinates(seed.position - radii))), select(vec3i(), -NODES, wraps));
  let high = min(vec3i(floor(nodeCoordinates(seed.position + radii))), select(NODES, 2 * NODES, wraps) - 1);
  let sides = max(high - low + 1, vec3i());
  for (var entry = i32(seed.part); entry < sides.x * sides.y * sides.z; entry += i32(seed.parts)) {
    let node = low + vec3i(entry % sides.x, (entry / sides.x) % sides.y, entry / (sides.x * sides.y));
    let strength = 1.0 - smoothstep(0.5, 1.0, length((nodePosition(node) - seed.position) / radii));
    if (strength > 0.0) {
      atomicMax(&marks[indexOfNode(insideNode(node))], pack4x8unorm(vec4f(seed.color, strength)));
    }
  }
}
`;

/** An emitter holds its nodes at no less than its strength, so what it gives does not depend on the length of a tick. */
export const dyeSourcesWgsl = wgsl({ needs: ["marks", "solidShares"] })`
// Less dye than this cannot be seen. Dropping it keeps clear fluid cheap.
const FAINTEST = 1e-3;

fn withSources(value: vec4f, index: u32, position: vec3f) -> vec4f {
  let mark = unpack4x8unorm(marks[index]);
  let concentration = max(value.a, mark.a);
  if (!(concentration > FAINTEST) || isInSolid(position)) {
    return vec4f();
  }
  return vec4f(mix(value.rgb, mark.rgb * concentration, mark.a / concentration), concentration);
}
`;

/** `dyeAt(position)`: trilinear in `values`. */
export const dyeAtWgsl = wgsl({ needs: ["grid", "lattice", "values"] })`
fn dyeAt(position: vec3f) -> vec4f {
  let coordinates = nodeCoordinates(position);
  let low = vec3i(floor(coordinates));
  let t = coordinates - vec3f(low);
  var sum = vec4f();
  for (var corner = 0; corner < 8; corner++) {
    let offset = (vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1);
    let weights = select(1.0 - t, t, offset == vec3i(1));
    sum += weights.x * weights.y * weights.z * values[indexOfNode(insideNode(low + offset))];
  }
  return sum;
}
`;

/** Fills `resampled`, which has these nodes, from the shader's own lattice. */
export const resampleWgsl = ([x, y, z]: Triple): WgslModule => wgsl({ imports: [dyeAtWgsl] })`
fn run(index: u32) {
  if (index < ${x * y * z}u) {
    let node = vec3u(index % ${x}u, (index / ${x}u) % ${y}u, index / ${x * y}u);
    resampled[index] = dyeAt(positionOf(vec3f(CELLS) * (vec3f(node) + 0.5) / vec3f(${x}, ${y}, ${z})));
  }
}
`;

/** `extinction` is that of undiluted dye, for each grid unit. `fade` is the share of each side within which it fades at a face. */
export const DyeLook = new Struct("DyeLook", { extinction: "f32", fade: "f32", lampCount: "u32" });

/**
 * `slab` holds a corner of a slab's square, and the slab's number. `low` and `high` bound all the dye, in grid units.
 * `position` stays zero, so that Babylon's own passes, such as a glow's, draw nothing.
 */
export const SlabVertex = new Struct("SlabVertex", {
  position: "vec3f",
  slab: "vec3f",
  low: "vec3f",
  high: "vec3f",
});

/** Six integers: for each axis, one more than the highest node that has dye, and then the same counted from the other end. */
export const BOUNDS_BYTES = 4 * 6;

/** Lights the dye, writes it to the texture, and finds its bounds. Needs `lightAt`. */
export const publishWgsl = /* wgsl */ `
// Smoke would otherwise show the box by ending flat. It may lie on the floor.
fn faceShare(position: vec3f) -> f32 {
  let gaps = min(select(position, EXTENT, vec3<bool>(false, true, false)), EXTENT - position) / EXTENT;
  let shares = select(smoothstep(vec3f(), vec3f(1.0), gaps / max(look.fade, 1e-9)), vec3f(1.0), vec3<bool>(false, false, !IS_3D));
  return shares.x * shares.y * shares.z;
}

fn widenBound(bound: i32, reach: i32) {
  if (atomicLoad(&bounds[bound]) < reach) {
    atomicMax(&bounds[bound], reach);
  }
}

fn run(index: u32) {
  if (index >= NODE_COUNT) {
    return;
  }
  let node = nodeOf(index);
  var value = values[index];
  if (value.a > 0.0) {
    let position = nodePosition(node);
    let share = faceShare(position);
    value *= share * share * vec4f(lightAt(position, f32(CELLS.x) / f32(NODES.x)), 1.0);
    for (var axis = 0; axis < 3; axis++) {
      widenBound(axis, node[axis] + 1);
      widenBound(3 + axis, NODES[axis] - node[axis]);
    }
  }
  setTexel(node, value);
}
`;

/** Gives every vertex the bounds, since a vertex shader in compatibility mode can read no storage. */
export const slabsWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&vertices)) {
    // Filtering spreads a node's dye to its neighbours.
    let low = max(nodePosition(NODES - vec3i(bounds[3], bounds[4], bounds[5]) - 1), vec3f());
    let high = min(nodePosition(vec3i(bounds[0], bounds[1], bounds[2])), EXTENT);
    vertices[index] = SlabVertex(vec3f(), vec3f(vec3u(index & 1u, (index >> 1u) & 1u, index >> 2u)), low, high);
  }
}
`;
