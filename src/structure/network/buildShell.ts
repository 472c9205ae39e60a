import { FluidError } from "../../fluidError.js";
import { edgeLength, listFacets, longestEdge, type Facets } from "../../immersed/shape/facets.js";
import type { Parts } from "../../immersed/shape/parts.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { vectorAt, type ReadonlyVector } from "../../math/vectors.js";
import { CellFinder } from "./cellFinder.js";
import {
  checkCellCount,
  countCells,
  fromFacets,
  MAX_CELLS,
  meanEdge,
  meanOf,
  pointsOf,
  type CellMesh,
} from "./cellMesh.js";
import { EditableSurface } from "./editableSurface.js";
import { markFeatureLines } from "./featureLines.js";
import { findOrientedBox } from "./orientedBox.js";
import { resamplePolylines } from "./polylines.js";
import { gridQuads } from "./quadGrid.js";
import { cellsOf, orientSurface, type Surface } from "./readSurface.js";
import type { RegionsAt } from "./regions.js";
import { remesh, removeSlivers } from "./remesh.js";
import { restoreVolume } from "./restoreVolume.js";

/**
 * The default edge in cells, and the least and most edges along the shape's longest extent, by dimensions. The
 * constants of remeshing were chosen by trial; `softOddMeshes` and the unit tests of the network guard them.
 */
const DEFAULT_EDGES = { 2: { cells: 2, least: 24, most: Infinity }, 3: { cells: 1.5, least: 12, most: 48 } };
/** An edge longer than this share of the extent is too long to bend: the diagonals of an 8 × 8 grid just pass. */
const LONGEST_SHARE = 0.18;
/** A mesh is finer than it need be if its mean edge is under this share of the default. */
const FINEST_SHARE = 0.5;
/** A mesh already has the given elementSize if its mean edge is within this factor, and no edge is twice as long. */
const SIZE_FACTOR = 1.35;
/** A mesh is remade if over a quarter of its triangles have an edge under 0.3 of the mean. */
const NEEDLE_SHARE = 0.25;
const NEEDLE_WIDTH = 0.3;
/** Loose pieces, and triangles that no repair could mend, are dropped if narrower than these shares of an edge. */
const SPECK_SHARE = 0.05;
const FLAT_SHARE = 1e-4;
/** A piece whose volume differs from its original's by more than this factor has been matched wrongly. */
const MATCH_FACTOR = 1.25;
/** Edges too long to keep the enclosed volume within this share shrink by this factor, for a few tries. */
const VOLUME_ERROR = 0.01;
const REFINEMENT = 0.6;
const MAX_TRIES = 4;

/** A shell's cells: the user's own where they serve, and otherwise new ones on the same surface. */
export function* buildShell(surface: Surface, regionsAt: RegionsAt, elementSize?: number): Sliced<Surface> {
  const { facets, parts } = surface;
  const mesh = cellsOf(surface);
  const extent = Math.max(...(yield* findOrientedBox(mesh)).extents);
  const { cells, least, most } = DEFAULT_EDGES[facets.dimensions];
  let size = elementSize ?? Math.min(extent / least, Math.max(cells, extent / most));
  const original = yield* CellFinder.build(mesh);

  function* remake(keepsTriangles: boolean): Sliced<CellMesh> {
    if (facets.dimensions === 2) return yield* resamplePolylines(mesh, size);
    if (keepsTriangles) return yield* editTriangles(mesh, regionsAt);
    checkCellCount(facets.totalArea / ((Math.sqrt(3) / 4) * size ** 2));
    return gridQuads(mesh, size) ?? (yield* editTriangles(mesh, regionsAt, { original, size }));
  }
  const mean = meanEdge(mesh);
  const { longest, needles } = yield* surveyEdges(facets, NEEDLE_WIDTH * mean);
  const hasSize =
    elementSize === undefined
      ? mean >= FINEST_SHARE * size && longest <= LONGEST_SHARE * extent
      : mean >= size / SIZE_FACTOR && mean <= size * SIZE_FACTOR && longest <= 2 * size;
  const serves = hasSize && needles <= NEEDLE_SHARE * facets.count && facets.count <= MAX_CELLS;

  for (let tries = 1; ; tries++, size *= REFINEMENT) {
    const remade = yield* dropSpecks(yield* remake(serves && tries === 1));
    checkCellCount(remade.facets.count, "Give a larger elementSize, leave out small details");
    const shell = yield* restoreVolumes(remade, parts, original, regionsAt);
    const error = Math.abs(closedVolume(shell.parts) - closedVolume(parts));
    const canRefine = tries < MAX_TRIES && shell.facets.count < MAX_CELLS * REFINEMENT ** 4;
    if (error <= VOLUME_ERROR * closedVolume(parts) || !canRefine) return shell;
  }
}

function closedVolume({ volumes, closed }: Parts): number {
  return volumes.reduce((sum, volume, part) => (closed[part] ? sum + volume : sum), 0);
}

/** Gives each closed piece the volume of the original part on which it lies. */
function* restoreVolumes(
  shell: Surface,
  parts: Parts,
  original: CellFinder,
  regionsAt: RegionsAt,
): Sliced<Surface> {
  const mesh = cellsOf(shell);
  const { count, members, starts, closed, volumes } = shell.parts;
  const keepsRegions = (node: number, point: ReadonlyVector): boolean =>
    regionsAt(point) === regionsAt(vectorAt(mesh.positions, node));
  for (let piece = 0; piece < count; piece++) {
    const faces = [...members.subarray(starts[piece], starts[piece + 1])];
    const part = parts.ofFacet[original.nearest(meanOf(pointsOf(mesh, faces[0]))).cell];
    const change = Math.abs(Math.log(volumes[piece] / parts.volumes[part]));
    if (!closed[piece] || !parts.closed[part] || change > Math.log(MATCH_FACTOR)) continue;
    yield* restoreVolume(mesh, faces, parts.volumes[part], keepsRegions);
  }
  return yield* orientSurface(mesh);
}

function* surveyEdges(facets: Facets, needleWidth: number): Sliced<{ longest: number; needles: number }> {
  let longest = 0;
  let needles = 0;
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    longest = Math.max(longest, longestEdge(facets, facet));
    if ([0, 1, 2].some((corner) => edgeLength(facets, facet, corner) < needleWidth)) needles++;
  });
  return { longest, needles };
}

/** Removes slivers, after remeshing if a target is given. */
function* editTriangles(
  mesh: CellMesh,
  regionsAt: RegionsAt,
  target?: { original: CellFinder; size: number },
): Sliced<CellMesh> {
  const mean = meanEdge(mesh);
  const size = target?.size ?? mean;
  const editable = yield* EditableSurface.build(mesh, regionsAt);
  yield* markFeatureLines(editable, mean < FINEST_SHARE * size);
  if (target) yield* remesh(editable, target.original, mean, size);
  yield* removeSlivers(editable, size);
  return editable.toMesh();
}

function* dropSpecks(mesh: CellMesh): Sliced<Surface> {
  const { facets, parts } = yield* orientSurface(mesh);
  const mean = meanEdge(mesh);
  const measureOf = (share: number): number => (share * mean) ** (facets.dimensions - 1);
  const kept = yield* listFacets(facets, (facet) => {
    const isSpeck = parts.areas[parts.ofFacet[facet]] < measureOf(SPECK_SHARE);
    return !isSpeck && facets.areas[facet] > FLAT_SHARE * measureOf(1);
  });
  if (kept.length === 0) {
    throw new FluidError("INVALID_MESH", "its surface is too narrow to carry elements. Make it wider.");
  }
  return kept.length === countCells(mesh)
    ? { facets, parts }
    : yield* orientSurface(fromFacets(facets, kept));
}
