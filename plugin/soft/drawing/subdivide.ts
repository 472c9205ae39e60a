import type { TriangleSoup } from "../../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../../src/immersed/shape/slices.js";
import type { Network } from "../../../src/structure/network/network.js";
import type { Attribute, MeshData } from "./meshData.js";
import type { RestMesh } from "./restMesh.js";

/** A mesh is too coarse if it has an edge this many times the network's mean, and longer than any of those. */
const COARSENESS = 3;
/** Subdivision adds at most this many vertices; beyond that it leaves longer edges. */
const MOST_ADDED = 200_000;

/** What is drawn for a soft body. The mesh's own vertices come first. */
export interface DrawnMesh {
  readonly data: MeshData;
  /** The vertices at rest, in grid units. */
  readonly points: Float64Array;
}

interface Split {
  readonly points: number[];
  readonly indices: number[];
  /** For each added vertex, the two earlier ones that it lies midway between. */
  readonly parents: number[];
  /** Where each of the soup's triangles starts among the indices, and where the last one ends. */
  readonly starts: number[];
}

/** The mesh itself, or a finer copy if it is too coarse to show how the network bends. */
export function* subdivide({ soup, data }: RestMesh, network: Network): Sliced<DrawnMesh> {
  const { dimensions, isSolid } = network;
  const own = yield* measureEdges(soup.positions, soup.indices, 3, dimensions);
  const cells = yield* measureEdges(
    network.positions,
    network.cells,
    dimensions + Number(isSolid),
    dimensions,
  );
  // A strip or a fan cannot be split without changing its material's fill mode.
  const isList = soup.indices.length === (data.indices?.length ?? soup.positions.length / 3);
  if (!isList || own.longest <= Math.max(COARSENESS * cells.mean, 1.01 * cells.longest)) {
    return { data, points: soup.positions };
  }
  let split: Split | undefined;
  for (let longest = cells.mean; !split; longest *= 2) split = yield* splitEdges(soup, longest, dimensions);
  const { points, indices, parents, starts } = split;
  const attributes: Record<string, Attribute> = {};
  for (const [kind, attribute] of Object.entries(data.attributes)) {
    attributes[kind] = yield* interpolate(attribute, parents);
  }
  const startOf = (corner: number): number => starts[Math.min(Math.floor(corner / 3), starts.length - 1)];
  const parts = data.parts.map(({ materialIndex, start, count }) => ({
    materialIndex,
    start: startOf(start),
    count: startOf(start + count) - startOf(start),
  }));
  return {
    data: { attributes, indices: Uint32Array.from(indices), parts },
    points: Float64Array.from(points),
  };
}

/** In 2D nothing bends along z, so length along it does not count. */
function edgeLength(points: ArrayLike<number>, a: number, b: number, dimensions: number): number {
  let sum = 0;
  for (let axis = 0; axis < dimensions; axis++) sum += (points[3 * a + axis] - points[3 * b + axis]) ** 2;
  return Math.sqrt(sum);
}

function* measureEdges(
  points: Float64Array,
  simplices: Uint32Array,
  corners: number,
  dimensions: number,
): Sliced<{ mean: number; longest: number }> {
  let sum = 0;
  let count = 0;
  let longest = 0;
  yield* forEachSliced(simplices.length, LIGHT_ITEMS, (at) => {
    for (let other = at - (at % corners); other < at; other++) {
      const length = edgeLength(points, simplices[at], simplices[other], dimensions);
      sum += length;
      count++;
      longest = Math.max(longest, length);
    }
  });
  return { mean: sum / count, longest };
}

/**
 * An edge's fate depends on its length alone, so triangles agree, even across seams, and leave no cracks.
 * Gives nothing if it would add too many vertices.
 */
function* splitEdges(soup: TriangleSoup, longest: number, dimensions: number): Sliced<Split | undefined> {
  const split: Split = { points: Array.from(soup.positions), indices: [], parents: [], starts: [] };
  const { points, indices, parents, starts } = split;
  const mostVertices = points.length / 3 + MOST_ADDED;
  const midpoints = new Map<number, number>();
  const midpointOf = (a: number, b: number): number => {
    const key = Math.min(a, b) * 2 * mostVertices + Math.max(a, b);
    const midpoint = midpoints.get(key) ?? points.length / 3;
    if (midpoint === points.length / 3) {
      midpoints.set(key, midpoint);
      parents.push(a, b);
      for (let axis = 0; axis < 3; axis++) points.push((points[3 * a + axis] + points[3 * b + axis]) / 2);
    }
    return midpoint;
  };
  const pending: number[][] = [];
  for (let first = 0, work = 1; first < soup.indices.length || pending.length > 0; work++) {
    if (pending.length === 0) starts.push(indices.length);
    const corners = pending.pop() ?? [...soup.indices.subarray(first, (first += 3))];
    const lengths = corners.map((corner, at) =>
      edgeLength(points, corner, corners[(at + 1) % 3], dimensions),
    );
    const edge = lengths.indexOf(Math.max(...lengths));
    if (lengths[edge] > longest) {
      const [a, b, c] = [0, 1, 2].map((step) => corners[(edge + step) % 3]);
      const middle = midpointOf(a, b);
      if (middle >= mostVertices) return undefined;
      pending.push([a, middle, c], [middle, b, c]);
    } else {
      indices.push(...corners);
    }
    if (work % MEDIUM_ITEMS === 0) yield;
  }
  starts.push(indices.length);
  return split;
}

function* interpolate({ size, values: own }: Attribute, parents: readonly number[]): Sliced<Attribute> {
  const values = new Float32Array(own.length + (size * parents.length) / 2);
  values.set(own);
  yield* forEachSliced(parents.length / 2, LIGHT_ITEMS, (added) => {
    const a = size * parents[2 * added];
    const b = size * parents[2 * added + 1];
    for (let at = 0; at < size; at++)
      values[own.length + size * added + at] = (values[a + at] + values[b + at]) / 2;
  });
  return { size, values };
}
