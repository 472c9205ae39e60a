import { gmsh2Sections } from "./gmsh2.js";
import { gmsh4Sections } from "./gmsh4.js";
import { GmshMesh } from "./gmshMesh.js";
import { INT32, UINT32, UINT64 } from "./scalars.js";
import type { Scanner } from "./scanner.js";
import type { Tetrahedra } from "./tetrahedra.js";

const SAVE_AS_41 = "Convert it: gmsh old.msh -save -format msh41 -o new.msh.";
const SECTION = /^\$(?!End)\w+$/;
/** The integer 1, read in the wrong byte order. */
const SWAPPED_ONE = 2 ** 24;

function readByteOrder(scanner: Scanner): void {
  scanner.line();
  scanner.beginBinary();
  const one = scanner.value(INT32, "the mark of byte order");
  if (one === SWAPPED_ONE) scanner.isLittleEndian = !scanner.isLittleEndian;
  else if (one !== 1) throw scanner.error("the mark of byte order is not 1", "Copy the file as binary data.");
}

/** Reads $MeshFormat, and returns the readers of that version's sections. */
function readFormat(mesh: GmshMesh): Map<string, () => void> {
  const { scanner } = mesh;
  const [version, fileType, dataSize] = scanner.row(() =>
    ["the version", "the file type", "the data size"].map((wanted) => scanner.decimal(wanted)),
  );
  const is2 = Math.floor(version) === 2;
  const is41 = version === 4.1;
  if (!is2 && !is41 && version !== 4) throw scanner.error(`version ${version} is not read`, SAVE_AS_41);
  if (fileType !== 0) {
    if (fileType !== 1) throw scanner.error(`the file type is ${fileType}, not 0 (ASCII) or 1 (binary)`);
    if (version === 4) throw scanner.error("version 4.0 is read only as ASCII", SAVE_AS_41);
    if (dataSize !== UINT64.size && !(is41 && dataSize === UINT32.size)) {
      throw scanner.error(`a data size of ${dataSize} is not read`, SAVE_AS_41);
    }
    readByteOrder(scanner);
  }
  return is2 ? gmsh2Sections(mesh) : gmsh4Sections(mesh, is41, dataSize === UINT32.size ? UINT32 : UINT64);
}

export function readGmsh(scanner: Scanner): Tetrahedra {
  scanner.owner = "Gmsh file";
  const mesh = new GmshMesh(scanner);
  let sections = new Map<string, () => void>();
  while (scanner.hasMore()) {
    const name = scanner.word();
    if (!SECTION.test(name)) throw scanner.unexpected(name, "a section such as $Nodes");
    if (sections.size === 0 && /^\$(NOD|Nodes|Elements)$/.test(name)) {
      throw scanner.error(`no $MeshFormat comes before ${name}, as in version 1`, SAVE_AS_41);
    }
    const closing = `$End${name.slice(1)}`;
    const read = name === "$MeshFormat" ? () => (sections = readFormat(mesh)) : sections.get(name);
    if (read) {
      if (scanner.isBinary) scanner.line();
      read();
      scanner.expect(closing);
    } else {
      scanner.skipPast(closing);
    }
  }
  return mesh;
}
