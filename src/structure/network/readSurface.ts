import { FluidError } from "../../fluidError.js";
import type { TriangleSoup } from "../../immersed/shape/bodyShape.js";
import { listFacets, measureFacets, type Facets } from "../../immersed/shape/facets.js";
import { findParts, type Parts } from "../../immersed/shape/parts.js";
import type { Sliced } from "../../immersed/shape/slices.js";
import { weldSoup } from "../../immersed/shape/weld.js";
import { dotAt } from "../../math/vectors.js";
import { asFacetMesh, fromFacets, type CellMesh } from "./cellMesh.js";
import { sewCracks } from "./sewCracks.js";

/** A closed part whose volume is less than this share of its size cubed is a sheet drawn twice. */
const FLAT_VOLUME = 1e-6;

/** Welded facets, wound alike within each part, and outward where a part is closed. */
export interface Surface {
  readonly facets: Facets;
  readonly parts: Parts;
}

/** @throws `INVALID_MESH` if welding leaves nothing. */
export function* weldSurface(soup: TriangleSoup, dimensions: 2 | 3): Sliced<Facets> {
  const welded = yield* weldSoup(soup, dimensions);
  if (welded.totalArea === 0) {
    throw new FluidError(
      "INVALID_MESH",
      dimensions === 2
        ? "it does not cross the plane of the 2D flow. Move it, or turn it so that it stands across that plane."
        : "it has no triangle with an area. Check the mesh's positions, indices and scaling.",
    );
  }
  return welded;
}

/** The soup, or its cut in 2D, in one piece wherever it touches itself, with no flat or doubled facets. */
export function* readSurface(soup: TriangleSoup, dimensions: 2 | 3): Sliced<Surface> {
  const welded = yield* weldSurface(soup, dimensions);
  const mesh = fromFacets(welded, yield* listFacets(welded, (facet) => welded.areas[facet] > 0));
  const surface = yield* orientSurface(dimensions === 3 ? yield* sewCracks(mesh) : mesh);

  // The two sides of a flat sheet may be divided differently, so that welding leaves both.
  const { facets, parts } = surface;
  const fronts = yield* listFacets(facets, (facet) => {
    const part = parts.ofFacet[facet];
    const leastVolume = FLAT_VOLUME * parts.areas[part] ** (dimensions / (dimensions - 1));
    if (!parts.closed[part] || parts.volumes[part] > leastVolume) return true;
    return dotAt(facets.normals, facet, facets.normals, parts.members[parts.starts[part]]) > 0;
  });
  return fronts.length === facets.count ? surface : yield* orientSurface(fromFacets(facets, fronts));
}

export function* orientSurface(mesh: CellMesh): Sliced<Surface> {
  const facets = yield* measureFacets(asFacetMesh({ ...mesh, cells: mesh.cells.slice() }), 0);
  return { facets, parts: yield* findParts(facets) };
}

/** A surface's facets as cells, in the same order. */
export function cellsOf({ facets }: Surface): CellMesh {
  return fromFacets(facets, facets.triangles);
}
