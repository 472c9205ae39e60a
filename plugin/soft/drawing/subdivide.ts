import type { TriangleSoup } from "../../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../../src/immersed/shape/slices.js";
import type { Network } from "../../../src/structure/network/network.js";
import { edgeLength, splitEdges } from "../../mesh/splitEdges.js";
import type { Attribute, MeshData } from "./meshData.js";
import type { RestMesh } from "./restMesh.js";

/** A mesh is too coarse if it has an edge this many times the network's mean, and longer than any of those. */
const COARSENESS = 3;

/** What is drawn for a soft body. The mesh's own vertices come first. */
export interface DrawnMesh {
  readonly data: MeshData;
  /** Its triangles at rest, in grid units. */
  readonly soup: TriangleSoup;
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
    return { data, soup };
  }
  const { positions, indices, parents, starts } = yield* splitEdges(soup, cells.mean, dimensions);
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
  return { data: { attributes, indices, parts }, soup: { positions, indices } };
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
