import { FluidError } from "../../fluidError.js";
import type { TriangleSoup } from "../../immersed/shape/bodyShape.js";
import { listFacets, measureFacets } from "../../immersed/shape/facets.js";
import { findParts } from "../../immersed/shape/parts.js";
import type { Sliced } from "../../immersed/shape/slices.js";
import { weldSoup } from "../../immersed/shape/weld.js";
import { findBoundary, measureThicknesses } from "./boundary.js";
import { buildShell } from "./buildShell.js";
import { buildSolid } from "./buildSolid.js";
import { asFacetMesh, fromFacets } from "./cellMesh.js";
import { readGivenCells, type GivenCells } from "./givenCells.js";
import type { Network } from "./network.js";
import { claimNodes, reachOf, readRegions, type RegionsAt } from "./regions.js";

export interface NetworkOptions {
  readonly dimensions: 2 | 3;
  readonly isSolid: boolean;
  /** The wanted edge length in cells; chosen from the shape when left out. */
  readonly elementSize?: number;
  /** Bits of the regions (pins, clamps, attachments) that a point is in. */
  readonly regionsAt: RegionsAt;
  /** A solid's own cells, in the soup's frame. They are checked and turned positive, but not remeshed. */
  readonly given?: GivenCells;
}

export function* buildNetwork(soup: TriangleSoup, options: NetworkOptions): Sliced<Network> {
  const { dimensions, isSolid, elementSize, regionsAt, given } = options;
  const facets = yield* weldSoup(soup, dimensions);
  if (facets.totalArea === 0) throw new FluidError("INVALID_MESH", "it has no surface. Check the mesh.");
  yield* findParts(facets);
  const surface = fromFacets(facets, yield* listFacets(facets, (facet) => facets.areas[facet] > 0));
  const mesh = !isSolid
    ? yield* buildShell(surface, elementSize)
    : given
      ? yield* readGivenCells(given, dimensions)
      : yield* buildSolid(surface, elementSize);
  const { positions, cells } = mesh;
  const regions = yield* readRegions(positions, regionsAt);
  yield* claimNodes(regions, positions, surface.positions, regionsAt, reachOf(mesh));
  if (!isSolid) {
    const { closed } = yield* findParts(
      yield* measureFacets(asFacetMesh({ ...mesh, cells: cells.slice() }), 0),
    );
    return { dimensions, isSolid, positions, cells, faces: cells, isClosed: closed.every(Boolean), regions };
  }
  const boundary = yield* findBoundary(mesh);
  const thicknesses = yield* measureThicknesses(boundary);
  return {
    dimensions,
    isSolid,
    positions,
    cells,
    faces: boundary.cells,
    isClosed: true,
    thicknesses,
    regions,
  };
}
