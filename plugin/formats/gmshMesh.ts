import { KeyTable } from "../../src/immersed/shape/keyTable.js";
import type { ElementType } from "./gmshElements.js";
import { FLOAT64, type Scalar } from "./scalars.js";
import { CORNERS, FIRST_CAPACITY, Tetrahedra } from "./tetrahedra.js";

/** A tag may have 64 bits, and a table's keys have 32. */
const HIGH_WORD = 2 ** 32;

/** What every version of the format has: nodes known by tags, and elements that list them. */
export class GmshMesh extends Tetrahedra {
  private readonly nodes = new KeyTable(FIRST_CAPACITY);
  private elementCount = 0;

  /** Tags and positions must come in the same order. */
  public readNodeTag(scalar: Scalar): void {
    const tag = this.scanner.whole("a node's tag", scalar);
    const next = this.nodes.count;
    if (this.nodes.add(tag, tag / HIGH_WORD, 0, 0) !== next) {
      throw this.scanner.error(`node ${tag} is defined twice`);
    }
  }

  public readPosition(): void {
    for (let axis = 0; axis < 3; axis++) this.positions.push(this.scanner.coordinate(FLOAT64));
  }

  /** The limits hold for all of a file's sections together. */
  public readNodeCount(scalar?: Scalar): number {
    const count = this.scanner.count("nodes", scalar);
    this.scanner.checkLimit(this.nodeCount + count, "nodes");
    return count;
  }

  public readElementCount(scalar?: Scalar): number {
    const count = this.scanner.count("elements", scalar);
    this.elementCount += count;
    this.scanner.checkLimit(this.elementCount, "elements");
    return count;
  }

  public readElementNodes({ nodeCount, isTetrahedron }: ElementType, scalar: Scalar, group: number): void {
    const { scanner } = this;
    const corners: number[] = [];
    for (let index = 0; index < nodeCount; index++) {
      const tag = scanner.whole("an element's node", scalar);
      if (!isTetrahedron || index >= CORNERS) continue;
      const node = this.nodes.find(tag, tag / HIGH_WORD, 0, 0);
      if (node < 0) throw scanner.error(`a tetrahedron has node ${tag}, which is in no $Nodes above it`);
      corners.push(node);
    }
    if (isTetrahedron) this.add(corners, group);
  }

  /** Its sign is only an orientation. */
  public readGroup(scalar: Scalar): number {
    const group = Math.abs(this.scanner.value(scalar, "a physical group"));
    if (group !== (group | 0)) throw this.scanner.error(`physical group ${group} is no 32-bit whole number`);
    return group;
  }
}
