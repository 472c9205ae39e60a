import { MAX_CORNERS, MAX_ITEMS } from "./limits.js";
import { INT32 } from "./scalars.js";
import type { Scanner } from "./scanner.js";
import { Tetrahedra } from "./tetrahedra.js";
import { TETRAHEDRALIZE, VtkCells } from "./vtkCells.js";
import { readType, skipField, skipMetadata, startData } from "./vtkLegacyArrays.js";

const ENCODING = /^(ascii|binary)$/i;

function readHeader(scanner: Scanner): void {
  scanner.line();
  // The title may be blank, or any text: even "ASCII".
  scanner.hasMore();
  const title = scanner.at;
  const isUntitled = ENCODING.test(scanner.word()) && scanner.word().toUpperCase() === "DATASET";
  scanner.at = title;
  if (!isUntitled) scanner.line();
  const encoding = scanner.word();
  if (!ENCODING.test(encoding)) throw scanner.unexpected(encoding, "ASCII or BINARY");
  scanner.expect("DATASET", "Write DATASET UNSTRUCTURED_GRID there.");
  scanner.expect("UNSTRUCTURED_GRID", TETRAHEDRALIZE);
  if (encoding.toUpperCase() === "BINARY") scanner.beginBinary();
}

function openSection(scanner: Scanner, keyword: string): void {
  skipMetadata(scanner);
  while (scanner.peekWord().toUpperCase() === "FIELD") {
    scanner.word();
    skipField(scanner);
  }
  scanner.expect(keyword);
}

function readPoints({ scanner, positions }: Tetrahedra): void {
  const count = scanner.count("points");
  const scalar = readType(scanner);
  for (let index = 0; index < 3 * count; index++) positions.push(scanner.coordinate(scalar));
}

/** Before version 5, each cell is its number of points and then the points. Returns the values read. */
function readCountedCells(scanner: Scanner, cells: VtkCells, count: number): number {
  startData(scanner);
  for (let cell = 0; cell < count; cell++) {
    const length = scanner.count("points of a cell", INT32);
    cells.addOffset(cells.cornerCount + length);
    for (let corner = 0; corner < length; corner++) cells.addPoint(scanner.value(INT32, "a cell's point"));
  }
  return count + cells.cornerCount;
}

/** From version 5, there is an offset more than there are cells. Returns the length of the connectivity. */
function readOffsetCells(scanner: Scanner, cells: VtkCells, count: number): number {
  scanner.word();
  const offsetType = readType(scanner);
  for (let index = 0; index < count; index++) {
    const offset = scanner.value(offsetType, "a cell's offset");
    if (index > 0) cells.addOffset(offset);
    else if (offset !== 0) throw scanner.error(`the first offset is ${offset}, and must be 0`);
  }
  openSection(scanner, "CONNECTIVITY");
  const pointType = readType(scanner);
  for (let corner = 0; corner < cells.cornerCount; corner++) {
    cells.addPoint(scanner.value(pointType, "a cell's point"));
  }
  return cells.cornerCount;
}

function readCells(scanner: Scanner, cells: VtkCells): void {
  const count = scanner.count("cells", undefined, MAX_ITEMS + 1);
  const size = scanner.count("values in CELLS", undefined, MAX_ITEMS + MAX_CORNERS);
  const heading = scanner.mark;
  const read = scanner.peekWord().toUpperCase() === "OFFSETS" ? readOffsetCells : readCountedCells;
  const found = read(scanner, cells, count);
  if (found === size) return;
  scanner.mark = heading;
  throw scanner.error(`CELLS announces ${size} values, but its cells have ${found}`);
}

function readTypes(scanner: Scanner, cells: VtkCells): void {
  const count = scanner.count("cell types");
  if (count !== cells.count) throw scanner.error(`there are ${count} cell types for ${cells.count} cells`);
  startData(scanner);
  for (let cell = 0; cell < count; cell++) cells.addType(scanner.value(INT32, "a cell's type"));
}

/** The data of points and cells, which come after the types, are not read. */
export function readVtkLegacy(scanner: Scanner): Tetrahedra {
  scanner.owner = "VTK file";
  const mesh = new Tetrahedra(scanner);
  readHeader(scanner);
  openSection(scanner, "POINTS");
  readPoints(mesh);
  const points = new Uint32Array(mesh.nodeCount).map((_, point) => point);
  const cells = new VtkCells(mesh, points);
  openSection(scanner, "CELLS");
  readCells(scanner, cells);
  openSection(scanner, "CELL_TYPES");
  readTypes(scanner, cells);
  return mesh;
}
