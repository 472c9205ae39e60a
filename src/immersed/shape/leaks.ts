import { addScaled, subtract, vectorAt, type Vector } from "../../math/vectors.js";
import { cornerOf, type Facets } from "./facets.js";
import { pseudoRandom } from "./keyTable.js";
import { maskOf, type Parts } from "./parts.js";
import { forEachSliced, HEAVY_ITEMS, type Sliced } from "./slices.js";
import type { WindingField } from "./windingField.js";

/** Probes shared out by area, for a mean leak good to a few thousandths. */
const SHARED_PROBES = 256;
/** Further probes for each part, so that small ones are seen, and their limit over all parts. */
const PROBES_PER_PART = 16;
const MAX_PART_PROBES = 2048;
/** Dipoles this many radii away keep the winding number's error to a few thousandths. */
const FAR_RADII = 4;
/** A probe's height over its facet, as a share of the facet's size. */
const PROBE_HEIGHT = 1e-4;

/**
 * A part's leak, and the mean winding number just in front of it. The leak is the mean distance of that
 * number from an integer: 0 on a closed surface, half the missing share of a sphere, about 0.1 on a box
 * without a lid, 0.2 on a hemisphere and 0.5 on a plane.
 */
export interface LeakEstimate {
  readonly part: number;
  readonly area: number;
  readonly leak: number;
  readonly winding: number;
}

export function meanLeak(readings: readonly LeakEstimate[]): number {
  const area = readings.reduce((sum, reading) => sum + reading.area, 0);
  return readings.reduce((sum, reading) => sum + reading.area * reading.leak, 0) / area;
}

/** Probes the field of the chosen parts on those parts. Among thousands, the smaller get no estimate. */
export function* estimateLeaks(
  facets: Facets,
  parts: Parts,
  field: WindingField,
  chosen: readonly number[],
): Sliced<LeakEstimate[]> {
  const isChosen = maskOf(parts, chosen);
  yield* field.include((facet) => isChosen[parts.ofFacet[facet]] === 1);
  const totalArea = chosen.reduce((sum, part) => sum + parts.areas[part], 0);
  const ownProbes = Math.min(PROBES_PER_PART, Math.floor(MAX_PART_PROBES / chosen.length));
  const readings: LeakEstimate[] = [];
  let owed = 0.5;
  for (const part of chosen) {
    owed += (SHARED_PROBES * parts.areas[part]) / totalArea;
    const count = ownProbes + Math.floor(owed);
    owed %= 1;
    if (count === 0) continue;
    const area = ownProbes > 0 ? parts.areas[part] : (count * totalArea) / SHARED_PROBES;
    readings.push({ part, area, ...(yield* probePart(facets, parts, field, part, count)) });
  }
  return readings;
}

function* probePart(facets: Facets, parts: Parts, field: WindingField, part: number, count: number) {
  let member = parts.starts[part];
  let passedArea = facets.areas[parts.members[member]];
  let leak = 0;
  let winding = 0;
  yield* forEachSliced(count, HEAVY_ITEMS, (probe) => {
    const wantedArea = ((probe + 0.5) / count) * parts.areas[part];
    while (passedArea < wantedArea) passedArea += facets.areas[parts.members[++member]];
    const value = field.at(pointOver(facets, parts.members[member], probe), FAR_RADII);
    leak += Math.abs(value - Math.round(value)) / count;
    winding += value / count;
  });
  return { leak, winding };
}

/** A point just in front of a facet, uniformly distributed over it as `seed` varies. */
function pointOver(facets: Facets, facet: number, seed: number): Vector {
  const [a, b, c] = [0, 1, 2].map((corner) => cornerOf(facets, facet, corner));
  const onFarEdge = addScaled(b, subtract(c, b), pseudoRandom(facet, seed, 0));
  const root = 1 / (facets.dimensions - 1);
  const point = addScaled(a, subtract(onFarEdge, a), pseudoRandom(facet, seed, 1) ** root);
  return addScaled(point, vectorAt(facets.normals, facet), PROBE_HEIGHT * facets.areas[facet] ** root);
}
