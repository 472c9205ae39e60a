import { buildBoxTree } from "../../immersed/shape/boxTree.js";
import { measureFacets } from "../../immersed/shape/facets.js";
import { KeyTable } from "../../immersed/shape/keyTable.js";
import { castRay } from "../../immersed/shape/rays.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { scale, vectorAt } from "../../math/vectors.js";
import { asFacetMesh, CELL_FACES, countCells, meanOf, nodesOf, pointsOf, type CellMesh } from "./cellMesh.js";

/** Thicknesses are measured up to this, in cells. */
const MAX_THICKNESS = 2;

/** For each corner of each cell, the cell across the face opposite, or −1. */
export function* findNeighbours(solid: CellMesh): Sliced<Int32Array> {
  const { cells, nodesPerCell } = solid;
  const neighbours = new Int32Array(cells.length).fill(-1);
  const table = new KeyTable(cells.length);
  const firstCorners: number[] = [];
  yield* forEachSliced(countCells(solid), MEDIUM_ITEMS, (cell) => {
    const nodes = nodesOf(solid, cell);
    nodes.forEach((_, opposite) => {
      const corner = nodesPerCell * cell + opposite;
      const first = (firstCorners[numberFace(table, nodes.toSpliced(opposite, 1))] ??= corner);
      if (first === corner) return;
      neighbours[first] = cell;
      neighbours[corner] = Math.floor(first / nodesPerCell);
    });
  });
  return neighbours;
}

/** The number of an edge or triangle in a table, whatever the order of its nodes. */
export function numberFace(table: KeyTable, nodes: readonly number[]): number {
  const sum = nodes.reduce((total, node) => total + node);
  return table.add(Math.min(...nodes), Math.max(...nodes), sum, 0);
}

/** The faces that belong to one cell alone, facing outward. They share the solid's positions. */
export function* findBoundary(solid: CellMesh): Sliced<CellMesh> {
  const { positions, cells, nodesPerCell } = solid;
  const faces: number[] = [];
  (yield* findNeighbours(solid)).forEach((neighbour, corner) => {
    if (neighbour >= 0) return;
    const opposite = corner % nodesPerCell;
    for (const other of CELL_FACES[nodesPerCell][opposite]) faces.push(cells[corner - opposite + other]);
  });
  return { positions, cells: new Uint32Array(faces), nodesPerCell: nodesPerCell - 1 };
}

/** For each face of a boundary, the distance from its centre through the solid. */
export function* measureThicknesses(boundary: CellMesh): Sliced<Float64Array> {
  const facets = yield* measureFacets(asFacetMesh(boundary), 0);
  const tree = yield* buildBoxTree(facets.triangles.slice(), facets.positions, facets.corners);
  const thicknesses = new Float64Array(facets.count);
  yield* forEachSliced(facets.count, MEDIUM_ITEMS, (face) => {
    const inward = scale(vectorAt(facets.normals, face), -1);
    const crossings = castRay(facets, tree, meanOf(pointsOf(boundary, face)), inward, 0, MAX_THICKNESS);
    thicknesses[face] =
      crossings.find(({ cosine, distance }) => cosine > 0 && distance > 0)?.distance ?? MAX_THICKNESS;
  });
  return thicknesses;
}
