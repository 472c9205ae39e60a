import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { triple } from "../../../src/grid/grid.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../../src/immersed/shape/slices.js";
import {
  addScaled,
  cross,
  dot,
  length,
  scale,
  subtract,
  vectorAt,
  type Vector,
} from "../../../src/math/vectors.js";
import { motionStruct } from "../../../src/structure/motion.js";
import { embed } from "../../../src/structure/network/embed.js";
import type { Network } from "../../../src/structure/network/network.js";
import { createAffine, determinant, invertToRef, type Affine } from "../../mesh/affine.js";
import { embeddingStruct, cellStruct, starStruct } from "./kernels.js";
import type { MeshData } from "./meshData.js";
import { mapVector } from "./placement.js";
import type { DrawnMesh } from "./subdivide.js";

/** The constant content of the kernels' buffers. */
export interface Tables {
  readonly dimensions: 2 | 3;
  /** Nodes in a cell. */
  readonly cellSize: number;
  readonly nodeCount: number;
  readonly vertexCount: number;
  /** The farthest that a vertex lies outside the network at rest, in grid units. In 2D z does not count. */
  readonly reach: number;
  readonly restMotions: DataView;
  readonly cells: DataView;
  readonly stars: DataView;
  readonly nodeCells: Uint32Array;
  readonly embeddings: DataView;
}

/** @param toGrid - from the mesh's space at rest */
export function* buildTables(drawn: DrawnMesh, toGrid: Affine, network: Network): Sliced<Tables> {
  const { dimensions, positions } = network;
  const nodeCount = positions.length / 3;
  const restMotions = motionStruct.allocate(nodeCount);
  yield* forEachSliced(nodeCount, MEDIUM_ITEMS, (node) => {
    motionStruct.write(restMotions, node, { position: vectorAt(positions, node) });
  });
  return {
    dimensions,
    cellSize: cellSizeOf(network),
    nodeCount,
    vertexCount: drawn.soup.positions.length / 3,
    restMotions,
    ...(yield* describeCells(network)),
    ...(yield* embedVertices(drawn, toGrid, network)),
  };
}

function cellSizeOf({ dimensions, isSolid }: Network): number {
  return dimensions + Number(isSolid);
}

/** A cell's nodes, with the last repeated to make four. */
function nodesOf(network: Network, cell: number): number[] {
  const size = cellSizeOf(network);
  return [0, 1, 2, 3].map((corner) => network.cells[size * cell + Math.min(corner, size - 1)]);
}

/** As `frameOf` in the kernel. */
function frameOf(network: Network, nodes: readonly number[]): Vector[] {
  const size = cellSizeOf(network);
  const edgeTo = (corner: number): Vector =>
    subtract(vectorAt(network.positions, nodes[corner]), vectorAt(network.positions, nodes[0]));
  const a = edgeTo(1);
  const b: Vector = size === 2 ? [0, 0, 1] : edgeTo(2);
  return [a, b, size === 4 ? edgeTo(3) : directionOf(cross(a, b))];
}

function directionOf(vector: Vector): Vector {
  return scale(vector, 1 / (length(vector) || 1));
}

function* describeCells(network: Network): Sliced<Pick<Tables, "cells" | "stars" | "nodeCells">> {
  const cellSize = cellSizeOf(network);
  const corners = network.cells;
  const nodeCount = network.positions.length / 3;
  const cells = cellStruct.allocate(corners.length / cellSize);
  const sizes = new Float64Array(nodeCount);
  const counts = new Uint32Array(nodeCount);
  yield* forEachSliced(corners.length / cellSize, MEDIUM_ITEMS, (cell) => {
    const nodes = nodesOf(network, cell);
    const [a, b, c] = frameOf(network, nodes);
    cellStruct.write(cells, cell, { nodes, a: cross(b, c), b: cross(c, a), c: cross(a, b) });
    const size = dot(a, cross(b, c));
    for (const node of nodes.slice(0, cellSize)) {
      sizes[node] += size;
      counts[node]++;
    }
  });
  const stars = starStruct.allocate(nodeCount);
  const next = new Uint32Array(nodeCount + 1);
  yield* forEachSliced(nodeCount, MEDIUM_ITEMS, (node) => {
    next[node + 1] = next[node] + counts[node];
    starStruct.write(stars, node, { start: next[node], end: next[node + 1], size: sizes[node] });
  });
  const nodeCells = new Uint32Array(corners.length);
  yield* forEachSliced(corners.length, LIGHT_ITEMS, (at) => {
    nodeCells[next[corners[at]]++] = Math.floor(at / cellSize);
  });
  return { cells, stars, nodeCells };
}

/**
 * A vertex outside the network gets clamped barycentric weights, and the remainder as an offset. The deformation
 * gradient that maps the offset is continuous
 * from cell to cell, so vertices off the network stay together.
 */
function* embedVertices(
  { data, soup: { positions: points } }: DrawnMesh,
  toGrid: Affine,
  network: Network,
): Sliced<Pick<Tables, "embeddings" | "reach">> {
  const isFlat = network.dimensions === 2;
  const cellSize = cellSizeOf(network);
  const embedding = yield* embed(isFlat ? points.map((x, at) => (at % 3 === 2 ? 0 : x)) : points, network);
  const directionsAt = directionReader(data, toGrid);
  const embeddings = embeddingStruct.allocate(points.length / 3);
  let reach = 0;
  yield* forEachSliced(points.length / 3, MEDIUM_ITEMS, (vertex) => {
    const nodes = nodesOf(network, embedding.cells[vertex]);
    const shares = nodes.map((_, at) =>
      at < cellSize ? Math.max(0, embedding.weights[4 * vertex + at]) : 0,
    );
    const total = shares.reduce((sum, share) => sum + share);
    const weights = shares.map((share) => share / total);
    const offset = nodes.reduce(
      (left, node, at) => addScaled(left, vectorAt(network.positions, node), -weights[at]),
      vectorAt(points, vertex),
    );
    reach = Math.max(reach, Math.hypot(offset[0], offset[1], isFlat ? 0 : offset[2]));
    embeddingStruct.write(embeddings, vertex, { nodes, weights, offset, ...directionsAt(vertex) });
  });
  return { embeddings, reach };
}

/** Gives a vertex's normal and tangent in the grid's space, or zeros where the mesh has none. */
function directionReader(
  { attributes }: MeshData,
  toGrid: Affine,
): (vertex: number) => { normal: number[]; tangent: number[] } {
  const toMesh = invertToRef(toGrid, createAffine());
  const mirror = Math.sign(determinant(toGrid));
  const read = (kind: string, vertex: number, at: number, otherwise = 0): number =>
    kind in attributes && at < attributes[kind].size
      ? attributes[kind].values[attributes[kind].size * vertex + at]
      : otherwise;
  return (vertex) => {
    const normal = triple((axis) => read(VertexBuffer.NormalKind, vertex, axis));
    const tangent = triple((axis) => read(VertexBuffer.TangentKind, vertex, axis));
    return {
      normal: directionOf(triple((axis) => dot(vectorAt(toMesh, axis), normal))),
      tangent: [
        ...directionOf(mapVector(toGrid, tangent)),
        mirror * read(VertexBuffer.TangentKind, vertex, 3, 1),
      ],
    };
  };
}
