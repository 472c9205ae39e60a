import { KeyTable } from "../../immersed/shape/keyTable.js";
import { forEachSliced, HEAVY_ITEMS, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { length, vectorAt } from "../../math/vectors.js";
import { findNeighbours, numberFace } from "./boundary.js";
import {
  countCells,
  dropUnusedNodes,
  faceNormal,
  leastAltitude,
  meanOf,
  nodesOf,
  pointsOf,
  type CellMesh,
} from "./cellMesh.js";
import { Groups } from "./groups.js";
import type { SolidShape } from "./solidShape.js";

/** A node this near to the surface is on it, in cells. */
const ON_SURFACE = 1e-6;
/**
 * A cell whose nodes all end on the surface is kept if its height there is this share of the lattice's least altitude.
 */
const KEPT_HEIGHT = 0.4;
/** Its centre may start this far outside the shape, in the same unit. */
const KEPT_GAP = 0.3;
/** A groove is a missing cell whose faces on kept cells have this many times the area of its others. */
const GROOVE_RATIO = 1.15;
const GROOVE_SWEEPS = 2;

/** The cells of a lattice that will fill a shape once their outer nodes are on its surface. May be empty. */
export function* carve(lattice: CellMesh, altitude: number, shape: SolidShape): Sliced<CellMesh> {
  const { isDeep, projected } = yield* projectNodes(lattice, shape);
  const isKept = new Uint8Array(countCells(lattice));
  yield* forEachSliced(isKept.length, MEDIUM_ITEMS, (cell) => {
    if (nodesOf(lattice, cell).some((node) => isDeep[node])) {
      isKept[cell] = 1;
      return;
    }
    const points = pointsOf(projected, cell);
    if (leastAltitude(points) < KEPT_HEIGHT * altitude || !shape.contains(meanOf(points))) return;
    const centre = meanOf(pointsOf(lattice, cell));
    isKept[cell] = Number(
      shape.contains(centre) || shape.finder.nearest(centre).distance < KEPT_GAP * altitude,
    );
  });
  if (lattice.nodesPerCell === 4) yield* fillGrooves(projected, isKept);
  yield* fillGaps(lattice, isKept);
  const cells = lattice.cells.filter((_, corner) => isKept[Math.floor(corner / lattice.nodesPerCell)]);
  return yield* separatePieces({ ...lattice, cells }, shape.partCount);
}

/** Projects every node onto the surface. A deep node is inside, and the further end of every edge that leaves. */
function* projectNodes(
  lattice: CellMesh,
  shape: SolidShape,
): Sliced<{ isDeep: Uint8Array; projected: CellMesh }> {
  const positions = new Float64Array(lattice.positions.length);
  const depths = new Float64Array(positions.length / 3);
  const isDeep = new Uint8Array(depths.length);
  yield* forEachSliced(depths.length, HEAVY_ITEMS, (node) => {
    const place = vectorAt(lattice.positions, node);
    const { point, distance } = shape.finder.nearest(place);
    positions.set(point, 3 * node);
    isDeep[node] = Number(distance > ON_SURFACE && shape.contains(place));
    depths[node] = isDeep[node] ? distance : -distance;
  });
  yield* forEachSliced(countCells(lattice), MEDIUM_ITEMS, (cell) => {
    const nodes = nodesOf(lattice, cell);
    const furthestOut = -Math.min(...nodes.map((node) => depths[node]));
    for (const node of nodes) if (depths[node] < furthestOut - ON_SURFACE) isDeep[node] = 0;
  });
  return { isDeep, projected: { ...lattice, positions } };
}

/** Keeps each cell that would cover much more surface than it adds. */
function* fillGrooves(projected: CellMesh, isKept: Uint8Array): Sliced {
  const { nodesPerCell } = projected;
  const neighbours = yield* findNeighbours(projected);
  for (let sweep = 0; sweep < GROOVE_SWEEPS; sweep++) {
    const wasKept = isKept.slice();
    yield* forEachSliced(isKept.length, MEDIUM_ITEMS, (cell) => {
      const around = neighbours.subarray(nodesPerCell * cell, nodesPerCell * (cell + 1));
      if (wasKept[cell] || !around.some((neighbour) => wasKept[neighbour])) return;
      const points = pointsOf(projected, cell);
      let surplus = 0;
      points.forEach((_, opposite) => {
        const area = length(faceNormal(points.toSpliced(opposite, 1)));
        surplus += wasKept[around[opposite]] ? area : -GROOVE_RATIO * area;
      });
      isKept[cell] = Number(surplus > 0);
    });
  }
}

/** Keeps each cell whose edges are all kept, since leaving it out would make a void or a pinched edge. */
function* fillGaps(lattice: CellMesh, isKept: Uint8Array): Sliced {
  const edges = new KeyTable(isKept.length);
  const edgesOf = (cell: number): number[][] =>
    nodesOf(lattice, cell).flatMap((a, corner, nodes) => nodes.slice(0, corner).map((b) => [a, b]));
  const isUsed = new Uint8Array(lattice.positions.length / 3);
  yield* forEachSliced(isKept.length, MEDIUM_ITEMS, (cell) => {
    if (!isKept[cell]) return;
    for (const node of nodesOf(lattice, cell)) isUsed[node] = 1;
    for (const edge of edgesOf(cell)) numberFace(edges, edge);
  });
  const keptEdges = edges.count;
  yield* forEachSliced(isKept.length, MEDIUM_ITEMS, (cell) => {
    if (isKept[cell] || !nodesOf(lattice, cell).every((node) => isUsed[node])) return;
    isKept[cell] = Number(edgesOf(cell).every((edge) => numberFace(edges, edge) < keptEdges));
  });
}

/** Keeps the largest pieces that hold together by faces, and gives each its own nodes, so that none is a hinge. */
function* separatePieces(solid: CellMesh, mostPieces: number): Sliced<CellMesh> {
  const { nodesPerCell } = solid;
  const groups = new Groups(countCells(solid));
  (yield* findNeighbours(solid)).forEach((neighbour, corner) => {
    if (neighbour >= 0) groups.join(neighbour, Math.floor(corner / nodesPerCell));
  });
  const pieces = new Map<number, number[]>();
  for (let cell = 0; cell < countCells(solid); cell++) {
    if (groups.find(cell) === cell) pieces.set(cell, []);
    pieces.get(groups.find(cell))?.push(...nodesOf(solid, cell));
  }
  const largest = [...pieces.values()].sort((a, b) => b.length - a.length).slice(0, mostPieces);

  const nodes = new KeyTable(solid.positions.length / 3);
  const positions: number[] = [];
  const cells = largest.flatMap((corners, piece) =>
    corners.map((node) => {
      const copy = nodes.add(node, piece, 0, 0);
      if (3 * copy === positions.length) positions.push(...vectorAt(solid.positions, node));
      return copy;
    }),
  );
  return dropUnusedNodes(positions, cells, nodesPerCell);
}
