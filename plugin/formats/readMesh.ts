import type { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { dropUnusedNodes } from "../../src/structure/network/cellMesh.js";
import { readGmsh } from "./gmsh.js";
import { readGtsSurface } from "./gts.js";
import { quote, Scanner } from "./scanner.js";
import { CORNERS, type Tetrahedra } from "./tetrahedra.js";
import { readVtkLegacy } from "./vtkLegacy.js";
import { readVtuAsync } from "./vtu.js";

/** A mesh of tetrahedra, as the `network` option of `FluidVolume.addSoftSolid` takes it. */
export interface ICellMesh {
  /** x, y and z of each node, in the file's own units and axes. */
  readonly positions: Float32Array;
  /** Four nodes a tetrahedron, counted from 0. */
  readonly cells: Uint32Array;
  /** For each cell, its first physical group in a Gmsh file, or 0. */
  readonly tags: Int32Array;
}

const VTK_SIGNATURE = /^#\s*vtk\s+DataFile/i;
const KNOWN_FILES =
  "Give the content of a .msh, .vtk or .vtu file, not its name or URL. For a .gts file, call ReadGts.";
const FILL_THE_VOLUME =
  "Mesh the volume (gmsh -3), and add a Physical Volume if the model has other physical groups.";

function readByContent(scanner: Scanner): Tetrahedra | Promise<Tetrahedra> {
  scanner.hasMore();
  scanner.mark = scanner.at;
  const opening = scanner.text(scanner.at, scanner.end);
  if (opening.startsWith("$")) return readGmsh(scanner);
  if (opening.startsWith("<")) return readVtuAsync(scanner);
  if (VTK_SIGNATURE.test(opening)) return readVtkLegacy(scanner);
  const cause = opening ? `no known format begins with ${quote(scanner.line())}` : "it is empty";
  throw scanner.error(cause, KNOWN_FILES);
}

/**
 * Reads the tetrahedra of a Gmsh file (.msh 2.2, 4.0 or 4.1) or of a VTK unstructured grid (.vtk or .vtu).
 * The content tells the format. Those of higher order are taken by their corners. Points, lines and faces
 * are passed over, and nodes that no tetrahedron uses are dropped.
 * @param file - the file's content, as bytes if any of it is binary
 * @throws `INVALID_MESH`, with the line or byte, if the file is broken, has other solid cells or has no
 * tetrahedra; `MESH_TOO_LARGE` beyond 256 MiB, or 5,000,000 nodes or elements.
 */
export async function ReadTetrahedraAsync(file: string | ArrayBuffer | Uint8Array): Promise<ICellMesh> {
  const scanner = new Scanner(file);
  const found = await readByContent(scanner);
  if (found.cells.length === 0) throw scanner.error("it has no tetrahedra", FILL_THE_VOLUME);
  const { positions, cells } = dropUnusedNodes(found.positions, found.cells, CORNERS);
  return { positions: new Float32Array(positions), cells, tags: new Int32Array(found.tags) };
}

/**
 * Reads a surface in the GNU Triangulated Surface format, with smooth normals, in the file's own units and
 * axes. The side that GTS takes as a face's outside is its front in Babylon, in scenes of either hand.
 * @param file - the file's content
 * @throws `INVALID_MESH`, with the line, if the file is broken; `MESH_TOO_LARGE` beyond 256 MiB, or
 * 5,000,000 vertices or faces.
 */
export function ReadGts(file: string | ArrayBuffer | Uint8Array): VertexData {
  return readGtsSurface(new Scanner(file));
}
