import { KeyTable } from "../../immersed/shape/keyTable.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { cross, dot, length, subtract, vectorAt } from "../../math/vectors.js";
import { countCells, type CellMesh } from "./cellMesh.js";

/** A vertex lies on an edge if it is within this share of the edge's length from it. */
const ON_EDGE_SHARE = 1e-3;

/** An edge that belongs to one triangle alone, in that triangle's winding. */
interface FreeEdge {
  readonly from: number;
  readonly to: number;
  cell: number;
}

/** Splits each free edge at the vertices that hang on it, where differently divided faces meet. */
export function* sewCracks(surface: CellMesh): Sliced<CellMesh> {
  const edges = yield* findFreeEdges(surface);
  if (edges.length === 0) return surface;
  const cells = Array.from(surface.cells);
  const edgesAt = new Map<number, Set<FreeEdge>>();
  const at = (vertex: number): Set<FreeEdge> => edgesAt.get(vertex) ?? new Set();
  const add = (edge: FreeEdge): void => {
    for (const vertex of [edge.from, edge.to]) edgesAt.set(vertex, at(vertex).add(edge));
  };
  edges.forEach(add);

  const split = (edge: FreeEdge, vertex: number, apex: number): void => {
    const { from, to, cell } = edge;
    at(from).delete(edge);
    at(to).delete(edge);
    cells[cells.indexOf(to, 3 * cell)] = vertex;
    const added = cells.push(vertex, to, apex) / 3 - 1;
    for (const other of at(to)) if (other.cell === cell) other.cell = added;
    add({ from, to: vertex, cell });
    add({ from: vertex, to, cell: added });
  };
  const sew = (start: number, edge: FreeEdge): number | undefined => {
    const end = edge.from + edge.to - start;
    const apex = cells[3 * edge.cell] + cells[3 * edge.cell + 1] + cells[3 * edge.cell + 2] - start - end;
    for (const other of at(start)) {
      const vertex = other.from + other.to - start;
      if (vertex === apex || !liesBetween(surface.positions, vertex, start, end)) continue;
      split(edge, vertex, apex);
      return vertex;
    }
    return undefined;
  };
  // Each stitch joins the two sides at one more vertex, from which the next stitch starts.
  const pending = [...edgesAt.keys()];
  for (let index = 0; index < pending.length; index++) {
    for (const edge of [...at(pending[index])]) {
      const vertex = sew(pending[index], edge);
      if (vertex !== undefined) pending.push(vertex);
    }
    if (index % MEDIUM_ITEMS === 0) yield;
  }
  return { ...surface, cells: new Uint32Array(cells) };
}

function* findFreeEdges(surface: CellMesh): Sliced<FreeEdge[]> {
  const { cells } = surface;
  const table = new KeyTable(cells.length);
  const edgeOfSide = new Uint32Array(cells.length);
  const uses = new Uint32Array(cells.length);
  const endOf = (side: number): number => cells[side % 3 === 2 ? side - 2 : side + 1];
  yield* forEachSliced(countCells(surface), MEDIUM_ITEMS, (cell) => {
    for (let side = 3 * cell; side < 3 * cell + 3; side++) {
      edgeOfSide[side] = table.add(
        Math.min(cells[side], endOf(side)),
        Math.max(cells[side], endOf(side)),
        0,
        0,
      );
      uses[edgeOfSide[side]]++;
    }
  });
  const edges: FreeEdge[] = [];
  edgeOfSide.forEach((edge, side) => {
    if (uses[edge] === 1) edges.push({ from: cells[side], to: endOf(side), cell: Math.floor(side / 3) });
  });
  return edges;
}

function liesBetween(positions: Float64Array, vertex: number, start: number, end: number): boolean {
  const edge = subtract(vectorAt(positions, end), vectorAt(positions, start));
  const offset = subtract(vectorAt(positions, vertex), vectorAt(positions, start));
  const share = dot(offset, edge) / dot(edge, edge);
  const isInside = share > ON_EDGE_SHARE && share < 1 - ON_EDGE_SHARE;
  return isInside && length(cross(offset, edge)) <= ON_EDGE_SHARE * share * dot(edge, edge);
}
