import type { FluidError } from "../../src/fluidError.js";
import { KeyTable } from "../../src/immersed/shape/keyTable.js";
import type { Scanner } from "./scanner.js";

export const CORNERS = 4;
/** The size at which tables start. They grow with what is read, not with what a header announces. */
export const FIRST_CAPACITY = 1024;

/** Adds a tetrahedron to a table, and says whether it is new there, whatever the order of its nodes. */
export function isNewCell(table: KeyTable, nodes: readonly number[]): boolean {
  const [a, b, c, d] = nodes.toSorted((one, other) => one - other);
  const next = table.count;
  return table.add(a, b, c, d) === next;
}

/** The nodes and tetrahedra of a file, as its reader finds them. */
export class Tetrahedra {
  public readonly positions: number[] = [];
  public readonly cells: number[] = [];
  public readonly tags: number[] = [];
  private readonly table = new KeyTable(FIRST_CAPACITY);

  public constructor(public readonly scanner: Scanner) {}

  public get nodeCount(): number {
    return this.positions.length / 3;
  }

  /** A repeat is dropped: Gmsh 2.2 writes a cell once for each of its groups, and VTK's pieces share ghosts. */
  public add(nodes: readonly number[], tag: number): void {
    if (nodes.some((node, corner) => nodes.indexOf(node) !== corner)) {
      throw this.scanner.error("a tetrahedron has one node at two of its corners");
    }
    if (!isNewCell(this.table, nodes)) return;
    this.cells.push(...nodes);
    this.tags.push(tag);
  }
}

/** @param name - that of the type, where it is a common one */
export function notTetrahedron(
  scanner: Scanner,
  type: number,
  name: string | undefined,
  cure: string,
): FluidError {
  const kind = name === undefined ? `of type ${type}` : `${name} (type ${type})`;
  return scanner.error(`a cell is ${kind}, and only tetrahedra can fill the volume`, cure);
}
