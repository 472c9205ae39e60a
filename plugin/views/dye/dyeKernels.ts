// A node of dye is a vec4f: in a the concentration, from 0 to 1, and in rgb the colour times that.
import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { float } from "../../../src/gpu/wgsl.js";

/**
 * Marks the nodes in each seed's ball with its colour, and with a strength that falls to nothing at the rim.
 * The strength takes the high byte, so that the strongest seed wins.
 */
export const markWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index >= seedCounts.seeds || seeds[index].isOn == 0u) {
    return;
  }
  let seed = seeds[index];
  let wraps = PERIODIC & vec3<bool>(true, true, IS_3D);
  let low = max(vec3i(ceil(nodeCoordinates(seed.position - seed.radius))), select(vec3i(), -NODES, wraps));
  let high = min(vec3i(floor(nodeCoordinates(seed.position + seed.radius))), select(NODES, 2 * NODES, wraps) - 1);
  let sides = max(high - low + 1, vec3i());
  for (var entry = i32(seed.part); entry < sides.x * sides.y * sides.z; entry += i32(seed.parts)) {
    let node = low + vec3i(entry % sides.x, (entry / sides.x) % sides.y, entry / (sides.x * sides.y));
    let strength = 1.0 - smoothstep(0.5, 1.0, distance(nodePosition(node), seed.position) / seed.radius);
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

/** `position` holds a corner of a slab's square, and the slab's number. The others bound all the dye, in grid units. */
export const SlabVertex = new Struct("SlabVertex", { position: "vec3f", low: "vec3f", high: "vec3f" });

/** Six integers: for each axis, one more than the highest node that has dye, and then the same counted from the other end. */
export const BOUNDS_BYTES = 4 * 6;

/**
 * Lights the dye from above, writes it to the texture, and finds its bounds.
 * @param extinction - of undiluted dye, for each grid unit
 */
export function publishWgsl(extinction: number): string {
  return /* wgsl */ `
// The shadow on a node comes from a few nodes toward a lamp. It leaves this much light.
const TO_LAMP = vec3i(-1, 2, -1);
const SHADOW_SAMPLES = 3;
const AMBIENT = 0.4;

fn lightAt(node: vec3i) -> f32 {
  var depth = 0.0;
  for (var sample = 1; sample <= SHADOW_SAMPLES; sample++) {
    depth += values[indexOfNode(insideNode(node + sample * TO_LAMP))].a;
  }
  let stride = length(vec3f(TO_LAMP * CELLS) / vec3f(NODES));
  return mix(AMBIENT, 1.0, exp(-${float(extinction)} * stride * depth));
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
  if (IS_3D && value.a > 0.0) {
    value = vec4f(lightAt(node) * value.rgb, value.a);
    for (var axis = 0; axis < 3; axis++) {
      widenBound(axis, node[axis] + 1);
      widenBound(3 + axis, NODES[axis] - node[axis]);
    }
  }
  setTexel(node, value);
}
`;
}

/** Gives every vertex the bounds, since a vertex shader in compatibility mode can read no storage. */
export const slabsWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&vertices)) {
    // Filtering spreads a node's dye to its neighbours.
    let low = max(nodePosition(NODES - vec3i(bounds[3], bounds[4], bounds[5]) - 1), vec3f());
    let high = min(nodePosition(vec3i(bounds[0], bounds[1], bounds[2])), EXTENT);
    vertices[index] = SlabVertex(vec3f(vec3u(index & 1u, (index >> 1u) & 1u, index >> 2u)), low, high);
  }
}
`;
