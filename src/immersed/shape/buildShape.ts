import { FluidError } from "../../fluidError.js";
import { addScaled, scale, type Vector } from "../../math/vectors.js";
import { nearestBarycentric } from "./barycentric.js";
import type { BodyShape, Marker, ShapeOptions, TriangleSoup } from "./bodyShape.js";
import { classifyParts } from "./classify.js";
import type { Facets } from "./facets.js";
import { placeInnerPoints } from "./innerPoints.js";
import { findOutwardNormals } from "./outwardNormals.js";
import { findParts } from "./parts.js";
import { formPatches, type Patch } from "./patches.js";
import { retractPatches } from "./retraction.js";
import { sampleSurface } from "./samples.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "./slices.js";
import { Solid } from "./solid.js";
import { measureVolume } from "./volume.js";
import { weldSoup } from "./weld.js";
import { keepWetSamples } from "./wetSurface.js";

/** The most markers that one body's area may call for: those of a sphere 250 cells across. */
export const MAX_MARKERS = 400_000;

/** The distance between markers, in cells, at which no fluid passes between them (Spandan et al. 2018). */
const MARKER_SPACING = 0.7;
/** Markers close up on a body too small to get this many, by dimensions. */
const MIN_MARKERS = { 2: 24, 3: 56 };
/** Samples along one marker spacing, by dimensions. The patches' areas are even to about one sample. */
const SAMPLES_PER_SPACING = { 2: 16, 3: 4 };
/** Samples coarsen, down to this many along a spacing, to stay within a count that bounds time and memory. */
const MIN_SAMPLES_PER_SPACING = 2.5;
const MAX_SAMPLES = 1_000_000;

const EMPTY_SHAPE: BodyShape = {
  markers: [],
  innerPoints: [],
  volume: 0,
  centroid: [0, 0, 0],
  closedHoles: false,
};

/**
 * Turns triangles into the markers and inner points that the grid needs. Yields every few milliseconds.
 * The same input always gives the same shape, which has no markers if there is no surface to wet.
 * @throws `MESH_TOO_LARGE` beyond `MAX_MARKERS`, and `INVALID_MESH` if a vertex is missing or not finite.
 */
export function* buildShape(soup: TriangleSoup, options: ShapeOptions): Generator<void, BodyShape> {
  const facets = yield* weldSoup(soup, options.dimensions);
  if (facets.totalArea === 0) return EMPTY_SHAPE;
  const { spacing, sampleSize } = chooseSpacing(facets);

  const parts = yield* findParts(facets);
  const isSolid = yield* classifyParts(
    facets,
    parts,
    options.surface,
    options.dimensions === 2 ? () => findOutwardNormals(soup, options.surface) : undefined,
  );
  const solid = yield* Solid.build(facets, parts, isSolid);
  const bulk = solid && (yield* measureVolume(solid, parts.count));

  let samples = yield* sampleSurface(facets, parts, isSolid, sampleSize);
  if (!bulk?.simple) samples = yield* keepWetSamples(samples, facets, parts, isSolid, solid, spacing);
  const patches = yield* formPatches(samples, facets, spacing);
  if (patches.length === 0) return EMPTY_SHAPE;
  const places = bulk
    ? yield* retractPatches(patches, solid, bulk.simple, options.retraction, spacing)
    : patches.map(({ point }) => ({ position: point }));
  const markers = yield* bindMarkers(soup, facets, patches, places);

  const closedHoles = options.surface === "auto" && solid?.open === true;
  if (!bulk || bulk.volume === 0) {
    return { markers, innerPoints: [], volume: 0, centroid: yield* surfaceCentroid(patches), closedHoles };
  }
  const innerPoints = yield* placeInnerPoints(solid, bulk, markers);
  return { markers, innerPoints, volume: bulk.volume, centroid: bulk.centroid, closedHoles };
}

/** @throws `MESH_TOO_LARGE` beyond `MAX_MARKERS`, with a message that continues after the mesh's name */
export function checkMarkerCount(count: number): void {
  if (!(count <= MAX_MARKERS)) {
    throw new FluidError(
      "MESH_TOO_LARGE",
      `its surface needs about ${count.toPrecision(2)} markers at this cell size, and the limit is ` +
        `${MAX_MARKERS}. Check the mesh's scaling, use larger cells, or add only the part that is in the fluid.`,
    );
  }
}

/** The distance between markers and the size of a sample, in cells. */
function chooseSpacing({ dimensions, totalArea }: Facets): { spacing: number; sampleSize: number } {
  checkMarkerCount(totalArea / MARKER_SPACING ** (dimensions - 1));
  const sizeFor = (count: number): number => (totalArea / count) ** (1 / (dimensions - 1));
  const spacing = Math.min(MARKER_SPACING, sizeFor(MIN_MARKERS[dimensions]));
  const finest = Math.max(spacing / SAMPLES_PER_SPACING[dimensions], sizeFor(MAX_SAMPLES));
  return { spacing, sampleSize: Math.min(finest, spacing / MIN_SAMPLES_PER_SPACING) };
}

function* bindMarkers(
  soup: TriangleSoup,
  facets: Facets,
  patches: readonly Patch[],
  places: readonly Pick<Marker, "position" | "thickness">[],
): Sliced<Marker[]> {
  const markers: Marker[] = [];
  yield* forEachSliced(patches.length, MEDIUM_ITEMS, (index) => {
    const { point, normal, area, sheet, facet } = patches[index];
    const triangle = facets.triangles[facet];
    const barycentric = nearestBarycentric(soup, triangle, point);
    markers.push({
      position: places[index].position,
      thickness: places[index].thickness,
      surfacePoint: point,
      normal,
      area,
      sheet,
      triangle,
      barycentric,
    });
  });
  return markers;
}

function* surfaceCentroid(patches: readonly Patch[]): Sliced<Vector> {
  let moment: Vector = [0, 0, 0];
  let area = 0;
  yield* forEachSliced(patches.length, LIGHT_ITEMS, (index) => {
    moment = addScaled(moment, patches[index].point, patches[index].area);
    area += patches[index].area;
  });
  return scale(moment, 1 / area);
}
