import { wgsl, type WgslModule } from "../gpu/module.js";
import type { Triple } from "../grid/grid.js";

/**
 * A lattice of nodes, each at the centre of its share of the box: `nodeOf(index)`, `indexOfNode(node)`, and
 * `nodeShare(node)`, which runs from 0 to 1 across the box.
 */
export function latticeWgsl(nodes: Triple): WgslModule {
  return wgsl({ provides: ["lattice"] })`
const NODES = vec3i(${nodes.join(", ")});
const NODE_COUNT = ${nodes[0] * nodes[1] * nodes[2]}u;

fn nodeOf(index: u32) -> vec3i {
  let row = i32(index) / NODES.x;
  return vec3i(i32(index) % NODES.x, row % NODES.y, row / NODES.y);
}

fn indexOfNode(node: vec3i) -> i32 {
  return node.x + NODES.x * (node.y + NODES.y * node.z);
}

fn nodeShare(node: vec3i) -> vec3f {
  return (vec3f(node) + 0.5) / vec3f(NODES);
}
`;
}

/** Lays a lattice over the grid's cells, so that it stretches as they do. */
export const latticeOnGridWgsl = wgsl({ needs: ["grid", "lattice"] })`
fn nodePosition(node: vec3i) -> vec3f {
  return positionOf(nodeShare(node) * vec3f(CELLS));
}

// Continuous, with node i at i.
fn nodeCoordinates(position: vec3f) -> vec3f {
  return cellCoordinates(position) * (vec3f(NODES) / vec3f(CELLS)) - 0.5;
}

// Brings a node back in: across a periodic face, or to the nearest.
fn insideNode(node: vec3i) -> vec3i {
  return clamp(select(node, (node + NODES) % NODES, PERIODIC), vec3i(), NODES - 1);
}
`;
