import {
  addScaled,
  cross,
  dot,
  length,
  scale,
  subtract,
  unit,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import { nodesPerCellOf, type Network } from "../network/network.js";

export const Z_AXIS: ReadonlyVector = [0, 0, 1];

/** A projection that is shorter than this share of the vector counts as zero. */
export const NEGLIGIBLE = 1e-6;

/** A segment, a triangle or a tetrahedron at rest. */
export interface Cell {
  readonly nodes: readonly number[];
  /** Its length, area or volume. */
  readonly size: number;
  /** Of each node's linear shape function. */
  readonly gradients: readonly ReadonlyVector[];
  /** Unit vectors along the directions that it does not span. In 2D, z is the last. */
  readonly normals: readonly ReadonlyVector[];
}

export function cellNodes(network: Network, cell: number): number[] {
  const count = nodesPerCellOf(network);
  return [...network.cells.subarray(count * cell, count * (cell + 1))];
}

export function faceNodes({ faces, dimensions }: Network, face: number): number[] {
  return [...faces.subarray(dimensions * face, dimensions * (face + 1))];
}

export function centreOf({ positions }: Pick<Network, "positions">, nodes: readonly number[]): Vector {
  return nodes.reduce<Vector>(
    (sum, node) => addScaled(sum, vectorAt(positions, node), 1 / nodes.length),
    [0, 0, 0],
  );
}

/** The unit vector along a fibre's projection onto a cell. None if the fibre is normal to the cell. */
export function fiberIn({ normals }: Pick<Cell, "normals">, fiber: ReadonlyVector): Vector | undefined {
  const flat = normals.reduce((rest, normal) => addScaled(rest, normal, -dot(rest, normal)), fiber);
  return length(flat) > NEGLIGIBLE * length(fiber) ? scale(flat, 1 / length(flat)) : undefined;
}

/** For a face, the first of `normals` is the face's own. */
export function measureCell({ positions }: Pick<Network, "positions">, nodes: readonly number[]): Cell {
  const edges = nodes
    .slice(1)
    .map((node) => subtract(vectorAt(positions, node), vectorAt(positions, nodes[0])));
  const normal = (): Vector => unit(cross(edges[0], edges.at(1) ?? Z_AXIS));
  const normals = edges.length === 3 ? [] : edges.length === 2 ? [normal()] : [normal(), Z_AXIS];
  const [a, b, c] = [...edges, ...normals];
  const determinant = dot(a, cross(b, c));
  const others = [cross(b, c), cross(c, a), cross(a, b)]
    .slice(0, edges.length)
    .map((row) => scale(row, 1 / determinant));
  const first = others.reduce<Vector>((sum, gradient) => subtract(sum, gradient), [0, 0, 0]);
  const size = Math.abs(determinant) / [1, 2, 6][edges.length - 1];
  return { nodes, size, gradients: [first, ...others], normals };
}
