import type { TriangleSoup } from "../../immersed/shape/bodyShape.js";
import type { Sliced } from "../../immersed/shape/slices.js";
import { findBoundary, measureThicknesses } from "./boundary.js";
import { buildShell } from "./buildShell.js";
import { buildSolid } from "./buildSolid.js";
import { dropUnusedNodes, meanEdge, type CellMesh } from "./cellMesh.js";
import { readGivenCells, type GivenCells } from "./givenCells.js";
import type { Network } from "./network.js";
import { cellsOf, readSurface } from "./readSurface.js";
import { claimNodes, readRegions, type RegionsAt } from "./regions.js";
import { SolidShape } from "./solidShape.js";

export interface NetworkOptions {
  readonly dimensions: 2 | 3;
  readonly isSolid: boolean;
  /** The wanted edge length in cells, above zero; chosen from the shape when left out. */
  readonly elementSize?: number;
  /** Bits of the regions (pins, clamps, attachments) that a point is in. */
  readonly regionsAt: RegionsAt;
  /** A solid's own cells, in the soup's frame. They are checked and turned positive, but not remeshed. */
  readonly given?: GivenCells;
}

/** A node in a region stands for that region's vertices within this many mean edges of it. */
const REGION_REACH = 1.5;

/**
 * Turns triangles, or their cut by the plane z = 0 in 2D, into the network of a soft body. The same
 * input always gives the same network.
 * @throws `INVALID_MESH` or `MESH_TOO_LARGE`, with a message that continues after the mesh's name.
 */
export function* buildNetwork(soup: TriangleSoup, options: NetworkOptions): Sliced<Network> {
  return yield* options.isSolid ? buildSolidNetwork(soup, options) : buildShellNetwork(soup, options);
}

function* buildShellNetwork(soup: TriangleSoup, options: NetworkOptions): Sliced<Network> {
  const { dimensions, elementSize, regionsAt } = options;
  const surface = yield* readSurface(soup, dimensions);
  const shell = yield* buildShell(surface, regionsAt, elementSize);
  const mesh = cellsOf(shell);
  const { positions, cells } = mesh;
  const regions = yield* findRegions(mesh, surface.facets.positions, soup, regionsAt);
  const isClosed = shell.parts.closed.every(Boolean);
  return { dimensions, isSolid: false, positions, cells, faces: cells, isClosed, regions };
}

function* buildSolidNetwork(soup: TriangleSoup, options: NetworkOptions): Sliced<Network> {
  const { dimensions, elementSize, regionsAt, given } = options;
  let mesh: CellMesh;
  let vertices: Float64Array = new Float64Array();
  if (given) {
    mesh = yield* readGivenCells(given, dimensions);
  } else {
    const shape = yield* SolidShape.build(soup, dimensions);
    mesh = yield* buildSolid(shape, elementSize);
    vertices = shape.surface.positions;
  }
  const { positions, cells } = mesh;
  const boundary = yield* findBoundary(mesh);
  const thicknesses = yield* measureThicknesses(boundary);
  const regions = yield* findRegions(mesh, vertices, soup, regionsAt);
  return {
    dimensions,
    isSolid: true,
    positions,
    cells,
    faces: boundary.cells,
    isClosed: true,
    thicknesses,
    regions,
  };
}

/** @param vertices those of the surface that the mesh was made from, which in 2D is the soup's cut. */
function* findRegions(
  mesh: CellMesh,
  vertices: Float64Array,
  soup: TriangleSoup,
  regionsAt: RegionsAt,
): Sliced<Uint32Array> {
  const regions = yield* readRegions(mesh.positions, regionsAt);
  yield* claimNodes(regions, mesh.positions, vertices, regionsAt, REGION_REACH * meanEdge(mesh));
  // A region may hold only vertices that are off the cut, buried or welded away.
  const drawn = dropUnusedNodes(soup.positions, soup.indices, 3).positions;
  yield* claimNodes(regions, mesh.positions, drawn, regionsAt, Infinity);
  return regions;
}
