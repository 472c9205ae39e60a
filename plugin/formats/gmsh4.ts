// The sections of MSH 4.0 and 4.1, whose nodes and elements come in blocks, one for each entity.
import { elementType } from "./gmshElements.js";
import type { GmshMesh } from "./gmshMesh.js";
import { FLOAT64, INT32, type Scalar } from "./scalars.js";

const DIMENSIONS = [0, 1, 2, 3];
const VOLUME = 3;
/** The coordinates of a bounding box. */
const BOX_VALUES = 6;

interface Gmsh4 {
  readonly mesh: GmshMesh;
  readonly is41: boolean;
  /** The writer's `size_t`. */
  readonly size: Scalar;
  /** The first physical group of each volume. */
  readonly groups: Map<number, number>;
}

interface Block {
  readonly dimension: number;
  readonly entity: number;
  /** The type of its elements, or whether its nodes are parametric. */
  readonly kind: number;
  readonly count: number;
}

function skipList({ mesh: { scanner }, size }: Gmsh4, items: string, valuesEach = 1): void {
  scanner.skipValues(valuesEach * scanner.count(items, size), INT32, `the list of ${items}`);
}

function readEntity(file: Gmsh4, dimension: number, isPartitioned: boolean): void {
  const { mesh, is41, size, groups } = file;
  const { scanner } = mesh;
  const entity = scanner.value(INT32, "an entity's tag");
  if (isPartitioned) {
    scanner.skipValues(2, INT32, "an entity's parent");
    skipList(file, "partitions");
  }
  scanner.skipValues(is41 && dimension === 0 ? 3 : BOX_VALUES, FLOAT64, "an entity's bounds");
  const groupCount = scanner.count("physical groups", size);
  for (let index = 0; index < groupCount; index++) {
    const group = mesh.readGroup(INT32);
    if (dimension === VOLUME && index === 0) groups.set(entity, group);
  }
  if (dimension > 0) skipList(file, "bounding entities");
}

function readEntities(file: Gmsh4, isPartitioned: boolean): void {
  const { scanner } = file.mesh;
  if (isPartitioned) {
    scanner.whole("the number of partitions", file.size);
    skipList(file, "ghost entities", 2);
  }
  const counts = scanner.row(() => DIMENSIONS.map(() => scanner.count("entities", file.size)));
  scanner.checkLimit(file.groups.size + counts[VOLUME], "volumes");
  counts.forEach((count, dimension) => {
    for (let index = 0; index < count; index++) scanner.row(() => readEntity(file, dimension, isPartitioned));
  });
}

function readBlocks(file: Gmsh4, items: string, readTotal: () => number, read: (block: Block) => void): void {
  const { mesh, is41, size } = file;
  const { scanner } = mesh;
  const [blockCount, total, headerMark] = scanner.row(() => {
    const header = [scanner.count("blocks", size), readTotal(), scanner.mark];
    if (is41) scanner.skipValues(2, size, "the range of tags");
    return header;
  });
  let found = 0;
  for (let index = 0; index < blockCount && found <= total; index++) {
    const block = scanner.row((): Block => {
      const pair = [scanner.value(INT32, "a block's entity"), scanner.value(INT32, "a block's entity")];
      const [dimension, entity] = is41 ? pair : pair.reverse();
      if (!DIMENSIONS.includes(dimension)) throw scanner.error(`a block has dimension ${dimension}`);
      const kind = scanner.whole("a block's type", INT32);
      return { dimension, entity, kind, count: scanner.count(items, size) };
    });
    found += block.count;
    if (found <= total) read(block);
  }
  if (found === total) return;
  scanner.mark = headerMark;
  throw scanner.error(
    `it announces ${total} ${items}, but its blocks hold ${found > total ? "more" : found}`,
  );
}

function readNodes(file: Gmsh4): void {
  const { mesh, is41, size } = file;
  const { scanner } = mesh;
  const readBlock = ({ dimension, kind, count }: Block): void => {
    if (is41) for (let node = 0; node < count; node++) mesh.readNodeTag(size);
    for (let node = 0; node < count; node++) {
      scanner.row(() => {
        if (!is41) mesh.readNodeTag(size);
        mesh.readPosition();
        if (kind !== 0) scanner.skipValues(dimension, FLOAT64, "a node's parameter");
      });
    }
  };
  readBlocks(file, "nodes", () => mesh.readNodeCount(size), readBlock);
}

function readElements(file: Gmsh4): void {
  const { mesh, size, groups } = file;
  const { scanner } = mesh;
  const readBlock = ({ entity, kind, count }: Block): void => {
    const type = elementType(scanner, kind);
    const group = groups.get(entity) ?? 0;
    for (let element = 0; element < count; element++) {
      scanner.row(() => {
        scanner.whole("an element's tag", size);
        mesh.readElementNodes(type, size, group);
      });
    }
  };
  readBlocks(file, "elements", () => mesh.readElementCount(size), readBlock);
}

export function gmsh4Sections(mesh: GmshMesh, is41: boolean, size: Scalar): Map<string, () => void> {
  const file: Gmsh4 = { mesh, is41, size, groups: new Map() };
  return new Map([
    ["$Entities", () => readEntities(file, false)],
    ["$PartitionedEntities", () => readEntities(file, true)],
    ["$Nodes", () => readNodes(file)],
    ["$Elements", () => readElements(file)],
  ]);
}
