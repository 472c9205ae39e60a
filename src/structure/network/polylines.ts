import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, dot, subtract, unit, vectorAt, type Vector } from "../../math/vectors.js";
import {
  checkCellCount,
  CORNER_COSINE,
  countCells,
  distance,
  dropUnusedNodes,
  findStars,
  type CellMesh,
} from "./cellMesh.js";
import { Groups } from "./groups.js";

/** Corners and junctions nearer to each other than this share of an edge become one. */
const SHORTEST_SHARE = 0.25;
/** A loop has at least this many edges. */
const MIN_LOOP_EDGES = 6;

/** Vertices in a row, between two ends or junctions, or round a loop. */
interface Chain {
  readonly vertices: number[];
  /** The length of the line up to each vertex. */
  readonly arcs: number[];
  readonly length: number;
}

/** Cuts lines into even edges of about `size`, keeping their ends, junctions, corners and direction. */
export function* resamplePolylines(lines: CellMesh, size: number): Sliced<CellMesh> {
  const chains = yield* traceChains(lines);
  checkCellCount(chains.reduce((sum, chain) => sum + chain.length / size, 0));
  const shortest =
    SHORTEST_SHARE *
    Math.min(
      size,
      chains.reduce((most, { length }) => Math.max(most, length), 0),
    );
  const junctions = new Groups(lines.positions.length / 3);
  for (const { vertices, length } of chains) {
    if (length < shortest) junctions.join(vertices[0], vertices[vertices.length - 1]);
  }

  const positions = Array.from(lines.positions);
  const cells: number[] = [];
  for (const chain of chains.filter(({ length }) => length >= shortest)) {
    const first = junctions.find(chain.vertices[0]);
    const last = junctions.find(chain.vertices[chain.vertices.length - 1]);
    const step = first === last ? Math.min(size, chain.length / MIN_LOOP_EDGES) : size;
    const inner = placeNodes(lines, chain, step).map((point) => positions.push(...point) / 3 - 1);
    [first, ...inner].forEach((node, index) => cells.push(node, inner.at(index) ?? last));
    yield;
  }
  return dropUnusedNodes(positions, cells, 2);
}

function* traceChains(lines: CellMesh): Sliced<Chain[]> {
  const { positions, cells } = lines;
  const stars = findStars(lines);
  const isTraced = new Uint8Array(countCells(lines));
  const otherEnd = (cell: number, vertex: number): number => cells[2 * cell] + cells[2 * cell + 1] - vertex;
  const chains: Chain[] = [];
  const trace = (start: number, firstCell: number): void => {
    const vertices = [start];
    const arcs = [0];
    for (let cell = firstCell, vertex = start; !isTraced[cell];) {
      isTraced[cell] = 1;
      const next = otherEnd(cell, vertex);
      arcs.push(arcs[arcs.length - 1] + distance(vectorAt(positions, vertex), vectorAt(positions, next)));
      vertices.push(next);
      vertex = next;
      if (stars[next].length === 2) cell = stars[next][0] + stars[next][1] - cell;
    }
    chains.push({ vertices, arcs, length: arcs[arcs.length - 1] });
  };
  const isEnd = (vertex: number): boolean => stars[vertex].length !== 2;
  const isCorner = (vertex: number): boolean =>
    !isEnd(vertex) &&
    turnsSharply(positions, otherEnd(stars[vertex][0], vertex), vertex, otherEnd(stars[vertex][1], vertex));
  // What is left after the ends is loops, which start at a corner if they have one.
  for (const isStart of [isEnd, isCorner, () => true]) {
    yield* forEachSliced(isTraced.length, LIGHT_ITEMS, (cell) => {
      if (!isTraced[cell] && isStart(cells[2 * cell])) trace(cells[2 * cell], cell);
    });
  }
  return chains;
}

function turnsSharply(positions: Float64Array, before: number, vertex: number, after: number): boolean {
  const [a, b, c] = [before, vertex, after].map((index) => vectorAt(positions, index));
  return dot(unit(subtract(b, a)), unit(subtract(c, b))) < CORNER_COSINE;
}

/** The nodes between a chain's ends. */
function placeNodes({ positions }: CellMesh, { vertices, arcs, length }: Chain, size: number): Vector[] {
  const breaks = [0];
  for (let index = 1; index < vertices.length - 1; index++) {
    const room = Math.min(arcs[index] - breaks[breaks.length - 1], length - arcs[index]);
    const isCorner = turnsSharply(positions, vertices[index - 1], vertices[index], vertices[index + 1]);
    if (isCorner && room >= SHORTEST_SHARE * size) breaks.push(arcs[index]);
  }
  breaks.push(length);

  const points: Vector[] = [];
  let index = 0;
  for (let span = 1; span < breaks.length; span++) {
    const spanLength = breaks[span] - breaks[span - 1];
    const count = Math.max(1, Math.round(spanLength / size));
    for (let step = span === 1 ? 1 : 0; step < count; step++) {
      const arc = breaks[span - 1] + (step / count) * spanLength;
      while (arcs[index + 1] <= arc) index++;
      const start = vectorAt(positions, vertices[index]);
      const edge = subtract(vectorAt(positions, vertices[index + 1]), start);
      points.push(addScaled(start, edge, (arc - arcs[index]) / (arcs[index + 1] - arcs[index])));
    }
  }
  return points;
}
