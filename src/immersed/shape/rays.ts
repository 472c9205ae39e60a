import type { ReadonlyVector } from "../../math/vectors.js";
import type { BoxTree } from "./boxTree.js";
import type { Facets } from "./facets.js";

export interface Crossing {
  readonly facet: number;
  /** From the ray's origin. */
  readonly distance: number;
  /** The cosine between the ray and the facet's normal: positive where the ray leaves a solid. */
  readonly cosine: number;
}

/** Stands in for a zero component of a direction, so that no box test multiplies zero by infinity. */
const TINY = 1e-200;

/** Where a ray of unit direction crosses the tree's facets between two distances, nearest first. */
export function castRay(
  facets: Facets,
  tree: BoxTree,
  origin: ReadonlyVector,
  direction: ReadonlyVector,
  near: number,
  far: number,
): Crossing[] {
  const { items, starts, ends, children, boxes } = tree;
  const inverse = [1 / (direction[0] || TINY), 1 / (direction[1] || TINY), 1 / (direction[2] || TINY)];
  const crossings: Crossing[] = [];
  const pending = [0];
  for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
    let entry = near;
    let exit = far;
    for (let axis = 0; axis < facets.dimensions; axis++) {
      const low = (boxes[6 * node + axis] - origin[axis]) * inverse[axis];
      const high = (boxes[6 * node + 3 + axis] - origin[axis]) * inverse[axis];
      const first = low < high ? low : high;
      const last = low < high ? high : low;
      if (first > entry) entry = first;
      if (last < exit) exit = last;
    }
    if (entry > exit) continue;
    if (children[node] !== 0) {
      pending.push(children[node], children[node] + 1);
      continue;
    }
    for (let index = starts[node]; index < ends[node]; index++) {
      if (!linePierces(facets, items[index], origin, direction)) continue;
      // A facet may be in the tree in several pieces.
      if (crossings.some(({ facet }) => facet === items[index])) continue;
      const crossing = crossPlane(facets, items[index], origin, direction);
      if (crossing.distance >= near && crossing.distance <= far) insertInOrder(crossings, crossing);
    }
  }
  return crossings;
}

/** Facets that share an edge compute the same number for it with opposite signs, so no line slips between. */
function linePierces(
  facets: Facets,
  facet: number,
  origin: ReadonlyVector,
  direction: ReadonlyVector,
): boolean {
  const { positions, corners } = facets;
  const a = 3 * corners[3 * facet];
  const b = 3 * corners[3 * facet + 1];
  if (facets.dimensions === 2) {
    const leftOfA = direction[0] * (positions[a + 1] - origin[1]) > direction[1] * (positions[a] - origin[0]);
    const leftOfB = direction[0] * (positions[b + 1] - origin[1]) > direction[1] * (positions[b] - origin[0]);
    return leftOfA !== leftOfB;
  }
  const c = 3 * corners[3 * facet + 2];
  const side = passesLeft(positions, a, b, origin, direction);
  return (
    side === passesLeft(positions, b, c, origin, direction) &&
    side === passesLeft(positions, c, a, origin, direction)
  );
}

/** Which way a line turns round an edge. A line that meets the edge is put to one side by the vertex order. */
function passesLeft(
  positions: Float64Array,
  from: number,
  to: number,
  origin: ReadonlyVector,
  direction: ReadonlyVector,
): boolean {
  const fromX = positions[from] - origin[0];
  const fromY = positions[from + 1] - origin[1];
  const fromZ = positions[from + 2] - origin[2];
  const toX = positions[to] - origin[0];
  const toY = positions[to + 1] - origin[1];
  const toZ = positions[to + 2] - origin[2];
  const turn =
    direction[0] * (fromY * toZ - fromZ * toY) +
    direction[1] * (fromZ * toX - fromX * toZ) +
    direction[2] * (fromX * toY - fromY * toX);
  return turn === 0 ? from < to : turn > 0;
}

function crossPlane(
  facets: Facets,
  facet: number,
  origin: ReadonlyVector,
  direction: ReadonlyVector,
): Crossing {
  const vertex = facets.corners[3 * facet];
  let height = 0;
  let cosine = 0;
  for (let axis = 0; axis < 3; axis++) {
    height += (facets.positions[3 * vertex + axis] - origin[axis]) * facets.normals[3 * facet + axis];
    cosine += direction[axis] * facets.normals[3 * facet + axis];
  }
  return { facet, distance: height / cosine, cosine };
}

function insertInOrder(crossings: Crossing[], crossing: Crossing): void {
  let index = crossings.length;
  for (; index > 0 && crossings[index - 1].distance > crossing.distance; index--) {
    crossings[index] = crossings[index - 1];
  }
  crossings[index] = crossing;
}
