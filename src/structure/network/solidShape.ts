import { FluidError } from "../../fluidError.js";
import type { TriangleSoup } from "../../immersed/shape/bodyShape.js";
import { classifyParts } from "../../immersed/shape/classify.js";
import { listFacets, measureFacets } from "../../immersed/shape/facets.js";
import { KeyTable } from "../../immersed/shape/keyTable.js";
import { findOutwardNormals } from "../../immersed/shape/outwardNormals.js";
import { findParts } from "../../immersed/shape/parts.js";
import { cutIntoPieces } from "../../immersed/shape/pieces.js";
import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { Solid } from "../../immersed/shape/solid.js";
import { measureVolume } from "../../immersed/shape/volume.js";
import { addScaled, unit, type ReadonlyVector, type Vector } from "../../math/vectors.js";
import { CellFinder } from "./cellFinder.js";
import { asFacetMesh, faceNormal, fromFacets, meanOf, pointsOf, type CellMesh } from "./cellMesh.js";
import { weldSurface } from "./readSurface.js";

/** A point is wet if there is fluid this far in front of it, in cells. */
const WET_GAP = 1e-3;
/** Lifts a test's level ray off the planes that a lattice shares with the mesh's edges, where it can miss. */
const RAY_LIFT = 1.234e-8;
/** Sheets beside the solid parts may have this share of the area, as labels and stray faces do. */
const STRAY_SHARE = 0.02;

/** The union of a mesh's solid parts, as a lattice is fitted to it. */
export class SolidShape {
  private constructor(
    private readonly solid: Solid,
    /** The facets that are not wholly buried. */
    public readonly surface: CellMesh,
    public readonly finder: CellFinder,
    public readonly volume: number,
    public readonly area: number,
    public readonly partCount: number,
  ) {}

  /** @throws `INVALID_MESH` if the mesh, or a fair share of it, encloses nothing. */
  public static *build(soup: TriangleSoup, dimensions: 2 | 3): Sliced<SolidShape> {
    const facets = yield* weldSurface(soup, dimensions);
    const parts = yield* findParts(facets);
    const findNormals = dimensions === 2 ? () => findOutwardNormals(soup, "auto") : undefined;
    const isSolid = yield* classifyParts(facets, parts, "auto", findNormals);
    const solid = yield* Solid.build(facets, parts, isSolid);
    const bulk = solid && (yield* measureVolume(solid, parts.count));
    if (!solid || !bulk?.volume || bulk.area < (1 - STRAY_SHARE) * facets.totalArea) {
      throw new FluidError(
        "INVALID_MESH",
        `${bulk?.volume ? "a part of it" : "it"} is an open sheet, which encloses nothing to fill. ` +
          "Close the mesh, or add it with addSoftBody.",
      );
    }

    const all = fromFacets(
      facets,
      facets.triangles.map((_, facet) => facet),
    );
    const isWet = new Uint8Array(facets.count);
    yield* forEachSliced(facets.count, 4 * HEAVY_ITEMS, (facet) => {
      if (!isSolid[parts.ofFacet[facet]] || facets.areas[facet] === 0) return;
      const points = pointsOf(all, facet);
      const isWetAt = (point: ReadonlyVector): boolean => !isBuried(solid, point, points);
      isWet[facet] = Number(bulk.simple || isWetAt(meanOf(points)) || points.some(isWetAt));
    });
    const surface = fromFacets(facets, yield* listFacets(facets, (facet) => isWet[facet] === 1));
    const partCount = isSolid.reduce((sum, flag) => sum + flag, 0);
    return new SolidShape(
      solid,
      surface,
      yield* CellFinder.build(surface),
      bulk.volume,
      bulk.area,
      partCount,
    );
  }

  public contains(point: ReadonlyVector): boolean {
    return isInside(this.solid, point);
  }

  /** Points of the wet surface, about `spacing` apart. */
  public *sample(spacing: number): Sliced<Vector[]> {
    const facets = yield* measureFacets(asFacetMesh(this.surface), 0);
    const taken = new KeyTable(facets.count);
    const samples: Vector[] = [];
    yield* cutIntoPieces(facets, spacing, (facet, x, y, z) => {
      const known = taken.count;
      if (taken.add(Math.floor(x / spacing), Math.floor(y / spacing), Math.floor(z / spacing), 0) < known)
        return;
      if (!isBuried(this.solid, [x, y, z], pointsOf(this.surface, facet))) samples.push([x, y, z]);
    });
    return samples;
  }
}

function isBuried(solid: Solid, point: ReadonlyVector, face: readonly ReadonlyVector[]): boolean {
  return isInside(solid, addScaled(point, unit(faceNormal(face)), WET_GAP));
}

function isInside(solid: Solid, [x, y, z]: ReadonlyVector): boolean {
  return solid.contains([x, y, solid.facets.dimensions === 3 ? z + RAY_LIFT : z]);
}
