// The sections of MSH 2, whose counts are text even in a binary file.
import { elementType, type ElementType } from "./gmshElements.js";
import type { GmshMesh } from "./gmshMesh.js";
import { FLOAT64, INT32 } from "./scalars.js";

/** By the dimension of a node's entity. */
const PARAMETER_COUNTS = [0, 1, 2, 0];

function readNodes(mesh: GmshMesh, isParametric: boolean): void {
  const { scanner } = mesh;
  const count = scanner.row(() => mesh.readNodeCount());
  scanner.line();
  for (let node = 0; node < count; node++) {
    scanner.row(() => {
      mesh.readNodeTag(INT32);
      mesh.readPosition();
      if (!isParametric) return;
      const dimension = scanner.whole("a node's dimension", INT32);
      scanner.skipValues(1, INT32, "a node's entity");
      scanner.skipValues(PARAMETER_COUNTS.at(dimension) ?? 0, FLOAT64, "a node's parameter");
    });
  }
}

/** The first tag is the physical group; the entity and the partitions follow. */
function readTagsAndNodes(mesh: GmshMesh, type: ElementType, tagCount: number): void {
  const group = tagCount > 0 ? mesh.readGroup(INT32) : 0;
  mesh.scanner.skipValues(Math.max(0, tagCount - 1), INT32, "an element's tag");
  mesh.readElementNodes(type, INT32, group);
}

function readElements(mesh: GmshMesh): void {
  const { scanner } = mesh;
  const readNumber = (): number => scanner.whole("an element's number", INT32);
  const readType = (): ElementType => elementType(scanner, scanner.whole("an element's type", INT32));
  const readTagCount = (): number => scanner.whole("the number of tags", INT32);
  let left = scanner.row(() => mesh.readElementCount());
  scanner.line();
  while (left > 0) {
    if (scanner.isBinary) {
      // A run of elements shares one type and one number of tags.
      const type = readType();
      const run = scanner.whole("the length of a run of elements", INT32);
      if (run > left) throw scanner.error(`a run has ${run} elements, but only ${left} more were announced`);
      const tagCount = readTagCount();
      for (let element = 0; element < run; element++) {
        readNumber();
        readTagsAndNodes(mesh, type, tagCount);
      }
      left -= run;
    } else {
      scanner.row(() => {
        readNumber();
        readTagsAndNodes(mesh, readType(), readTagCount());
      });
      left--;
    }
  }
}

export function gmsh2Sections(mesh: GmshMesh): Map<string, () => void> {
  return new Map([
    ["$Nodes", () => readNodes(mesh, false)],
    ["$ParametricNodes", () => readNodes(mesh, true)],
    ["$Elements", () => readElements(mesh)],
  ]);
}
