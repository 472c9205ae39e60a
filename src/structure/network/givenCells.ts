import { FluidError } from "../../fluidError.js";
import { KeyTable } from "../../immersed/shape/keyTable.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { numberFace } from "./boundary.js";
import { CELL_FACES, checkCellCount, countCells, distance, dropUnusedNodes } from "./cellMesh.js";
import { leastAltitude, nodesOf, pointsOf, type CellMesh } from "./cellMesh.js";

/** A solid's own cells: x, y, z of each node, and four nodes a cell in 3D or three in 2D. */
export interface GivenCells {
  readonly positions: Float64Array;
  readonly cells: Uint32Array;
}

/** A cell lower than this share of its width is flat, to the precision of f32 positions. */
const FLAT_SHARE = 1e-5;

/** A copy of the user's cells, all positive, without unused nodes. In 2D every z becomes 0. */
export function* readGivenCells({ positions, cells }: GivenCells, dimensions: 2 | 3): Sliced<CellMesh> {
  const nodesPerCell = dimensions + 1;
  if (cells.length === 0 || cells.length % nodesPerCell !== 0 || positions.length % 3 !== 0) {
    refuse(
      `it was given ${cells.length} indices and ${positions.length} coordinates. ` +
        `Give ${nodesPerCell} indices for each element, and x, y, z for each node.`,
    );
  }
  checkCellCount(cells.length / nodesPerCell, "Give fewer elements");
  const bad = cells.find((node) => ![0, 1, 2].every((axis) => Number.isFinite(positions[3 * node + axis])));
  if (bad !== undefined)
    refuse(`given node ${bad} is missing or not finite. Check the positions and indices.`);

  const solid = dropUnusedNodes(positions, cells, nodesPerCell);
  if (dimensions === 2) for (let z = 2; z < solid.positions.length; z += 3) solid.positions[z] = 0;
  const faces = new KeyTable(cells.length);
  /** For each face, the cell on either side of it. */
  const owners = new Int32Array(2 * cells.length).fill(-1);
  yield* forEachSliced(countCells(solid), MEDIUM_ITEMS, (cell) => {
    const points = pointsOf(solid, cell);
    const altitude = leastAltitude(points);
    if (Math.abs(altitude) <= FLAT_SHARE * Math.max(...points.map((point) => distance(point, points[0])))) {
      refuse(`given element ${cell} is flat. Remove it, or move its nodes apart.`);
    }
    if (altitude < 0) solid.cells.subarray(nodesPerCell * cell, nodesPerCell * cell + 2).reverse();
    const nodes = nodesOf(solid, cell);
    for (const corners of CELL_FACES[nodesPerCell]) {
      const face = corners.map((corner) => nodes[corner]);
      const side = 2 * numberFace(faces, face) + parityOf(face);
      if (owners[side] >= 0)
        refuse(`given elements ${owners[side]} and ${cell} overlap. Remove one of them.`);
      owners[side] = cell;
    }
  });
  return solid;
}

/** 0 or 1, by the winding of a face. */
function parityOf(face: readonly number[]): number {
  const [a, b, c] = face;
  return face.length === 2 ? Number(a > b) : Number(a > b) ^ Number(a > c) ^ Number(b > c);
}

function refuse(message: string): never {
  throw new FluidError("INVALID_MESH", message);
}
