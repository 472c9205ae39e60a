import { MAX_CORNERS } from "./limits.js";
import { CORNERS, notTetrahedron, type Tetrahedra } from "./tetrahedra.js";

/** Nodes by VTK's type number. The corners come first. */
type NodeCounts = Readonly<Partial<Record<number, number>>>;
/** For polygons, strips and the cells of Lagrange and Bézier. */
const ANY = -1;
const POINTS_AND_LINES: NodeCounts = { 0: ANY, 1: 1, 2: ANY, 3: 2, 4: ANY, 21: 3, 35: 4, 68: ANY, 75: ANY };
const TRIANGLES: NodeCounts = { 5: 3, 6: ANY, 22: 6, 34: 7, 69: ANY, 76: ANY };
const POLYGONS: NodeCounts = { 7: ANY, 8: 4, 9: 4, 23: 8, 28: 9, 30: 6, 36: ANY, 70: ANY, 77: ANY };
const TETRAHEDRA: NodeCounts = { 10: 4, 24: 10, 71: ANY, 78: ANY };

const OTHER_SOLIDS = Object.entries({
  "a hexahedron": [11, 12, 25, 29],
  "a prism": [13, 26, 32],
  "a pyramid": [14, 27],
  "a polyhedron": [42],
});
export const TETRAHEDRALIZE = "Apply ParaView's Tetrahedralize filter, and save one .vtu or .vtk file.";

/** The three arrays of cells that both of VTK's formats have. Values are checked as they come, to say where. */
export class VtkCells {
  private readonly offsets = [0];
  private readonly nodes: number[] = [];
  private typeCount = 0;

  /** @param points - the mesh's node for each point of the piece */
  public constructor(
    private readonly mesh: Tetrahedra,
    private readonly points: ArrayLike<number>,
  ) {}

  public get count(): number {
    return this.offsets.length - 1;
  }

  /** The length of the connectivity, by the offsets so far. */
  public get cornerCount(): number {
    return this.offsets[this.count];
  }

  /** @param offset - where a cell ends in the connectivity */
  public addOffset(offset: number): void {
    const { scanner } = this.mesh;
    if (scanner.checkWhole(offset, "a cell's offset") < this.cornerCount) {
      throw scanner.error(`offset ${offset} is less than the one before it`);
    }
    scanner.checkLimit(offset, "nodes in its cells", MAX_CORNERS);
    this.offsets.push(offset);
  }

  public addPoint(point: number): void {
    const { scanner } = this.mesh;
    const { length } = this.points;
    if (scanner.checkWhole(point, "a cell's point") >= length) {
      throw scanner.error(`a cell has point ${point}, but there are ${length} points, numbered from 0`);
    }
    this.nodes.push(this.points[point]);
  }

  /** Types come last, and each completes a cell. */
  public addType(type: number): void {
    const { scanner } = this.mesh;
    const cell = this.typeCount++;
    const start = this.offsets[cell];
    const found = this.offsets[cell + 1] - start;
    const wanted = TETRAHEDRA[type] ?? TRIANGLES[type] ?? POINTS_AND_LINES[type] ?? POLYGONS[type];
    if (wanted === undefined) {
      const name = OTHER_SOLIDS.find(([, types]) => types.includes(type))?.[0];
      throw notTetrahedron(scanner, type, name, TETRAHEDRALIZE);
    }
    const isTetrahedron = type in TETRAHEDRA;
    if (wanted === ANY ? isTetrahedron && found < CORNERS : found !== wanted) {
      throw scanner.error(`cell ${cell} has ${found} points, which does not suit its type, ${type}`);
    }
    if (isTetrahedron) this.mesh.add(this.nodes.slice(start, start + CORNERS), 0);
  }
}
