import { KeyTable } from "../immersed/shape/keyTable.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../immersed/shape/slices.js";
import { addScaled, vectorAt, type ReadonlyVector } from "../math/vectors.js";
import { cellNodes } from "../structure/elements/cells.js";
import { embed } from "../structure/network/embed.js";
import { nodesPerCellOf, type Network } from "../structure/network/network.js";

/** A lattice point's key holds, for each corner of its cell, the node times this plus the point's share of it. */
export const MOST_DIVISIONS = 1024;

/** How to interpolate at some points: four fine nodes for each, and their weights. */
export interface Interpolation {
  readonly nodes: Uint32Array;
  readonly weights: Float32Array;
}

/** Every list of whole numbers with most ≥ x₁ ≥ x₂ ≥ … ≥ 0. */
function latticePoints(length: number, most: number): number[][] {
  return length === 0
    ? [[]]
    : Array.from({ length: most + 1 }, (_, first) =>
        latticePoints(length - 1, first).map((rest) => [first, ...rest]),
      ).flat();
}

function permutations(items: readonly number[]): number[][] {
  return items.length === 0
    ? [[]]
    : items.flatMap((item, at) => permutations(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
}

/** The corners of the simplex that starts at a lattice point, and goes one step along each axis in turn. */
function walk(start: readonly number[], axes: readonly number[]): (readonly number[])[] {
  const corners = [start];
  axes.forEach((axis, step) => corners.push(corners[step].with(axis, corners[step][axis] + 1)));
  return corners;
}

/**
 * A network with each edge cut into equal parts, by Freudenthal's rule. Neighbours agree on their common face, because
 * each takes its corners in the order of their numbers. The network's own nodes come first.
 */
export class Subdivision {
  public positions = new Float64Array();
  private readonly keys: KeyTable;
  private readonly points: readonly number[][];
  /** The fine cells of any one cell, by their places in `points`. */
  private readonly pattern: readonly number[][];
  /** For each cell, the fine node at each of `points`. */
  private readonly nodes: Uint32Array;

  public static *Create(network: Network, divisions: number): Sliced<Subdivision> {
    const subdivision = new Subdivision(network, divisions);
    yield* subdivision.number();
    return subdivision;
  }

  private constructor(
    private readonly network: Network,
    private readonly divisions: number,
  ) {
    const span = nodesPerCellOf(network) - 1;
    this.points = latticePoints(span, divisions);
    const places = new Map(this.points.map((point, place) => [point.join(), place]));
    const orders = permutations([0, 1, 2].slice(0, span));
    this.pattern = this.points
      .flatMap((point) => orders.map((axes) => walk(point, axes).map((at) => places.get(at.join()) ?? -1)))
      .filter((corners) => !corners.includes(-1));
    this.nodes = new Uint32Array((network.cells.length / (span + 1)) * this.points.length);
    this.keys = new KeyTable(network.regions.length);
  }

  public get nodeCount(): number {
    return this.keys.count;
  }

  public get cellCount(): number {
    return (this.nodes.length / this.points.length) * this.pattern.length;
  }

  public cellNodes(cell: number): number[] {
    const first = Math.floor(cell / this.pattern.length) * this.points.length;
    return this.pattern[cell % this.pattern.length].map((place) => this.nodes[first + place]);
  }

  /** Finds the nearest fine cell of each point. */
  public *locate(points: Float64Array): Sliced<Interpolation> {
    const { divisions, network } = this;
    const found = yield* embed(points, network);
    const interpolation = {
      nodes: new Uint32Array(found.weights.length),
      weights: new Float32Array(found.weights.length),
    };
    yield* forEachSliced(found.cells.length, MEDIUM_ITEMS, (index) => {
      const corners = cellNodes(network, found.cells[index])
        .map((node, corner) => ({ node, weight: Math.max(0, found.weights[4 * index + corner]) }))
        .sort((a, b) => a.node - b.node);
      const tails = corners.map((_, from) =>
        corners.slice(from).reduce((sum, { weight }) => sum + weight, 0),
      );
      const place = tails.slice(1).map((tail) => (divisions * tail) / tails[0]);
      const start = place.map((x) => Math.min(Math.floor(x), divisions - 1));
      const rests = place.map((x, axis) => x - start[axis]);
      const axes = rests.map((_, axis) => axis).sort((a, b) => rests[b] - rests[a]);
      const levels = [1, ...axes.map((axis) => rests[axis]), 0];
      const nodes = corners.map(({ node }) => node);
      walk(start, axes).forEach((point, corner) => {
        interpolation.nodes[4 * index + corner] = this.keys.find(...this.keyOf(nodes, point));
        interpolation.weights[4 * index + corner] = levels[corner] - levels[corner + 1];
      });
    });
    return interpolation;
  }

  private sharesOf(point: readonly number[]): number[] {
    return [this.divisions, ...point].map((x, corner) => x - (point.at(corner) ?? 0));
  }

  private keyOf(nodes: readonly number[], point: readonly number[]): [number, number, number, number] {
    const [a, b = -1, c = -1, d = -1] = this.sharesOf(point).flatMap((share, corner) =>
      share > 0 ? nodes[corner] * MOST_DIVISIONS + share - 1 : [],
    );
    return [a, b, c, d];
  }

  private *number(): Sliced {
    const { network, points, divisions, keys } = this;
    const positions = [...network.positions];
    network.regions.forEach((_, node) => keys.add(...this.keyOf([node], [])));
    yield* forEachSliced(this.nodes.length, MEDIUM_ITEMS, (index) => {
      const nodes = cellNodes(network, Math.floor(index / points.length)).sort((a, b) => a - b);
      const point = points[index % points.length];
      this.nodes[index] = keys.add(...this.keyOf(nodes, point));
      if (3 * keys.count > positions.length) {
        positions.push(
          ...this.sharesOf(point).reduce<ReadonlyVector>(
            (sum, share, corner) =>
              addScaled(sum, vectorAt(network.positions, nodes[corner]), share / divisions),
            [0, 0, 0],
          ),
        );
      }
    });
    this.positions = Float64Array.from(positions);
  }
}
