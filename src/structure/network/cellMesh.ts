import { FluidError } from "../../fluidError.js";
import type { FacetMesh } from "../../immersed/shape/facets.js";
import {
  cross,
  distanceSquaredAt,
  dot,
  length,
  subtract,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";

/** The most cells in one network. */
export const MAX_CELLS = 100_000;
/** A turn of more than 35° is a corner or a crease: an octagon has them, and a dodecagon has not. */
export const CORNER_COSINE = Math.cos((35 * Math.PI) / 180);

/** Segments, triangles or tetrahedra. */
export interface CellMesh {
  readonly positions: Float64Array;
  readonly cells: Uint32Array;
  readonly nodesPerCell: number;
}

/** @throws `MESH_TOO_LARGE` beyond `MAX_CELLS`. */
export function checkCellCount(count: number, cure = "Give a larger elementSize"): void {
  if (count <= MAX_CELLS) return;
  throw new FluidError(
    "MESH_TOO_LARGE",
    `it needs about ${count.toPrecision(2)} elements, and the limit is ${MAX_CELLS}. ` +
      `${cure}, or check the mesh's scaling.`,
  );
}

export function countCells({ cells, nodesPerCell }: CellMesh): number {
  return cells.length / nodesPerCell;
}

export function nodesOf({ cells, nodesPerCell }: CellMesh, cell: number): number[] {
  const nodes: number[] = [];
  for (let corner = 0; corner < nodesPerCell; corner++) nodes.push(cells[nodesPerCell * cell + corner]);
  return nodes;
}

export function pointsOf(mesh: CellMesh, cell: number): Vector[] {
  return nodesOf(mesh, cell).map((node) => vectorAt(mesh.positions, node));
}

export function meanOf(points: readonly ReadonlyVector[]): Vector {
  const mean: Vector = [0, 0, 0];
  for (const point of points) for (let axis = 0; axis < 3; axis++) mean[axis] += point[axis] / points.length;
  return mean;
}

export function distance(a: ReadonlyVector, b: ReadonlyVector): number {
  return length(subtract(a, b));
}

/** The normal of a segment or triangle, as long as the segment or twice the triangle's area. */
export function faceNormal(points: readonly ReadonlyVector[]): Vector {
  return cross(
    subtract(points[1], points[0]),
    points.length === 2 ? [0, 0, 1] : subtract(points[2], points[0]),
  );
}

/** By a cell's count of nodes: the face opposite each corner, wound outward if the cell is positive. */
export const CELL_FACES: Readonly<Record<number, readonly (readonly number[])[]>> = {
  3: [
    [1, 2],
    [2, 0],
    [0, 1],
  ],
  4: [
    [1, 2, 3],
    [0, 3, 2],
    [0, 1, 3],
    [0, 2, 1],
  ],
};

/** Twice the signed area of a triangle in the plane z = 0, or six times the signed volume of a tetrahedron. */
export function determinant(points: readonly ReadonlyVector[]): number {
  const normal = cross(subtract(points[1], points[0]), subtract(points[2], points[0]));
  return points.length === 3 ? normal[2] : dot(normal, subtract(points[3], points[0]));
}

/** The least height of a solid's cell over one of its faces. Negative if the cell is inside out. */
export function leastAltitude(points: readonly ReadonlyVector[]): number {
  const first = subtract(points[1], points[0]);
  const second = subtract(points[2], points[0]);
  const across = subtract(second, first);
  let largest = Math.max(length(first), length(second), length(across));
  if (points.length === 4) {
    const third = subtract(points[3], points[0]);
    largest = Math.max(
      length(cross(first, second)),
      length(cross(second, third)),
      length(cross(third, first)),
      length(cross(across, subtract(third, first))),
    );
  }
  return largest > 0 ? determinant(points) / largest : 0;
}

/** The mean length of the edges that run round each cell. */
export function meanEdge({ positions, cells, nodesPerCell }: CellMesh): number {
  let sum = 0;
  cells.forEach((node, corner) => {
    const next = cells[(corner + 1) % nodesPerCell === 0 ? corner + 1 - nodesPerCell : corner + 1];
    sum += Math.sqrt(distanceSquaredAt(positions, node, positions, next));
  });
  return sum / cells.length;
}

/** The cells round each node. */
export function findStars({ positions, cells, nodesPerCell }: CellMesh): number[][] {
  const stars = Array.from({ length: positions.length / 3 }, (): number[] => []);
  cells.forEach((node, corner) => stars[node].push(Math.floor(corner / nodesPerCell)));
  return stars;
}

/** A copy with only the nodes that are in a cell, in their old order. */
export function dropUnusedNodes(
  positions: ArrayLike<number>,
  cells: ArrayLike<number>,
  nodesPerCell: number,
): CellMesh {
  const numbers = new Uint32Array(positions.length / 3);
  for (let corner = 0; corner < cells.length; corner++) numbers[cells[corner]] = 1;
  const kept: number[] = [];
  numbers.forEach((isUsed, node) => {
    if (!isUsed) return;
    numbers[node] = kept.length / 3;
    kept.push(positions[3 * node], positions[3 * node + 1], positions[3 * node + 2]);
  });
  return {
    positions: new Float64Array(kept),
    cells: new Uint32Array(cells).map((node) => numbers[node]),
    nodesPerCell,
  };
}

/** Segments or triangles in the form that the rigid bodies' geometry reads. */
export function asFacetMesh({ positions, cells, nodesPerCell }: CellMesh): FacetMesh {
  const triangles = new Uint32Array(cells.length / nodesPerCell).map((_, cell) => cell);
  if (nodesPerCell === 3) return { dimensions: 3, positions, corners: cells, triangles };
  const corners = new Uint32Array(3 * triangles.length).map(
    (_, corner) => cells[2 * Math.floor(corner / 3) + Math.min(1, corner % 3)],
  );
  return { dimensions: 2, positions, corners, triangles };
}

/** The listed facets as cells. */
export function fromFacets({ dimensions, positions, corners }: FacetMesh, list: Uint32Array): CellMesh {
  const cells = new Uint32Array(dimensions * list.length).map(
    (_, corner) => corners[3 * list[Math.floor(corner / dimensions)] + (corner % dimensions)],
  );
  return dropUnusedNodes(positions, cells, dimensions);
}
