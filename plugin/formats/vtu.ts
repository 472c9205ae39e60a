import { KeyTable } from "../../src/immersed/shape/keyTable.js";
import { MAX_CORNERS, MAX_PIECES } from "./limits.js";
import { quote, type Scanner } from "./scanner.js";
import { FIRST_CAPACITY, Tetrahedra } from "./tetrahedra.js";
import { TETRAHEDRALIZE, VtkCells } from "./vtkCells.js";
import { APPENDED, VtuArrays } from "./vtuArrays.js";
import { childrenOf, readXmlTree, type XmlElement } from "./xmlTree.js";

const GRID = "UnstructuredGrid";

/** Pieces each repeat the points on their common faces, and would fall apart unless those were joined. */
class Seams {
  private readonly places = new KeyTable(FIRST_CAPACITY);
  private readonly firstNodes: number[] = [];
  private readonly point = new Float32Array(3);
  private readonly bits = new Int32Array(this.point.buffer);

  /** The node at the same place in an earlier piece, or else `node`. */
  public join(positions: readonly number[], node: number, pieceStart: number): number {
    const { point, bits } = this;
    // Adding 0 turns −0 into 0.
    for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * node + axis] + 0;
    const first = (this.firstNodes[this.places.add(bits[0], bits[1], bits[2], 0)] ??= node);
    return first < pieceStart ? first : node;
  }
}

function findPieces(scanner: Scanner, root: XmlElement): XmlElement[] {
  scanner.mark = root.start;
  if (root.name !== "VTKFile")
    throw scanner.unexpected(root.name, "VTKFile", "Give a .vtu, .vtk or .msh file.");
  const grid = childrenOf(root, GRID).at(0);
  if (!grid) {
    const type = quote(root.attributes.get("type") ?? "");
    throw scanner.error(`its type is ${type}, and it holds no ${GRID}`, TETRAHEDRALIZE);
  }
  const pieces = childrenOf(grid, "Piece");
  scanner.checkLimit(pieces.length, "pieces", MAX_PIECES, "Save it in one piece.");
  return pieces;
}

function findArray(scanner: Scanner, piece: XmlElement, group: string, name?: string): XmlElement {
  const array = childrenOf(piece, group)
    .flatMap(({ children }) => children)
    .find(({ attributes }) => name === undefined || attributes.get("Name")?.toLowerCase() === name);
  if (array) return array;
  scanner.mark = piece.start;
  throw scanner.error(`a piece has no DataArray ${name === undefined ? "" : `"${name}" `}in its ${group}`);
}

export async function readVtuAsync(scanner: Scanner): Promise<Tetrahedra> {
  scanner.owner = "VTK XML file";
  const root = readXmlTree(scanner, APPENDED);
  const pieces = findPieces(scanner, root);
  const arrays = new VtuArrays(scanner, root);
  const mesh = new Tetrahedra(scanner);
  const { positions } = mesh;
  const seams = pieces.length > 1 ? new Seams() : undefined;
  let [allCells, allCorners] = [0, 0];
  for (const piece of pieces) {
    const start = mesh.nodeCount;
    const pointCount = arrays.whole(piece, "NumberOfPoints");
    const cellCount = arrays.whole(piece, "NumberOfCells");
    scanner.checkLimit(start + pointCount, "points");
    scanner.checkLimit((allCells += cellCount), "cells");
    if (cellCount === 0) continue;

    await arrays.readAsync(findArray(scanner, piece, "Points"), 3 * pointCount, (value) =>
      positions.push(scanner.checkCoordinate(value)),
    );
    const nodeOf = (node: number): number => seams?.join(positions, node, start) ?? node;
    const points = new Uint32Array(pointCount).map((_, point) => nodeOf(start + point));
    const cells = new VtkCells(mesh, points);
    const named = (name: string): XmlElement => findArray(scanner, piece, "Cells", name);
    await arrays.readAsync(named("offsets"), cellCount, (offset) => cells.addOffset(offset));
    scanner.checkLimit((allCorners += cells.cornerCount), "nodes in its cells", MAX_CORNERS);
    await arrays.readAsync(named("connectivity"), cells.cornerCount, (point) => cells.addPoint(point));
    await arrays.readAsync(named("types"), cellCount, (type) => cells.addType(type));
  }
  return mesh;
}
