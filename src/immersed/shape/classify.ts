import type { ShapeOptions } from "./bodyShape.js";
import { buildBoxTree } from "./boxTree.js";
import { coneVolume, cornerOf, flipFacet, listFacets, type Facets } from "./facets.js";
import { scatter } from "./keyTable.js";
import type { Parts } from "./parts.js";
import { forEachSliced, HEAVY_ITEMS, LIGHT_ITEMS, type Sliced } from "./slices.js";
import { addScaled, subtract, vectorAt, type Vector } from "./vectors.js";
import { WindingField } from "./windingField.js";

/**
 * A surface's leak is the mean distance of the winding number on it from an integer. It is 0 if the
 * surface is closed, half the missing share of a sphere, about 0.1 for a box without a lid, 0.2 for a
 * hemisphere and 0.5 for a plane. Open parts that leak no more than this together are solid.
 */
const SOLID_LEAK = 0.025;
/** A part that leaks more than this is a sheet even among solids, unless it helps to seal them. */
const PART_LEAK = 0.06;
/** Round n drops the parts within n / MAX_ROUNDS of the worst leak: one by one at first, all at the last. */
const MAX_ROUNDS = 24;
/** Probes shared out by area, for a mean leak good to a few thousandths. */
const SHARED_PROBES = 256;
/** Further probes for each part, so that small ones are seen, and their limit over all parts. */
const PROBES_PER_PART = 16;
const MAX_PART_PROBES = 2048;
/** Dipoles this many radii away keep the winding number's error well below `SOLID_LEAK`. */
const FAR_RADII = 4;
/** A probe's height over its facet, as a share of the facet's size. */
const PROBE_HEIGHT = 1e-4;
/** The winding number in front of a solid is 0, or −1 if it is inside out. A lone plane has −½. */
const INSIDE_OUT_WINDING = -0.6;
/** A closed part whose volume is less than this share of its size cubed is a sheet drawn twice. */
const FLAT_VOLUME = 1e-6;

/** A part's mean leak, and the mean winding number just in front of it. */
interface Reading {
  readonly part: number;
  readonly area: number;
  readonly leak: number;
  readonly winding: number;
}

/** Decides which parts are solid (1) and which are sheets (0), and turns open solids to face outward. */
export function* classifyParts(
  facets: Facets,
  parts: Parts,
  surface: ShapeOptions["surface"],
): Sliced<Uint8Array> {
  const solid = new Uint8Array(parts.count);
  if (surface === "sheet") return solid;
  let open: number[] = [];
  const sizePower = facets.dimensions / (facets.dimensions - 1);
  yield* forEachSliced(parts.count, LIGHT_ITEMS, (part) => {
    if (parts.areas[part] === 0) return;
    if (!parts.closed[part]) open.push(part);
    else if (surface === "solid" || parts.volumes[part] > FLAT_VOLUME * parts.areas[part] ** sizePower)
      solid[part] = 1;
  });
  if (open.length === 0) return solid;

  const openFacets = yield* listFacets(facets, (facet) => !parts.closed[parts.ofFacet[facet]]);
  const field = new WindingField(facets, yield* buildBoxTree(openFacets, facets.positions, facets.corners));
  const read = (chosen: readonly number[]): Sliced<Reading[]> => readParts(facets, parts, field, chosen);
  if (surface === "auto") open = yield* dropLeakyParts(open, read);
  if (open.length === 0) return solid;

  // Flat faces of a cracked solid have no outside of their own, so the parts turn together first.
  if ((yield* enclosedVolume(facets, parts, open)) < 0) yield* flipParts(facets, parts, open);
  const insideOut = (yield* read(open)).filter(({ winding }) => winding < INSIDE_OUT_WINDING);
  yield* flipParts(
    facets,
    parts,
    insideOut.map(({ part }) => part),
  );
  for (const part of open) solid[part] = 1;
  return solid;
}

function* dropLeakyParts(
  open: number[],
  read: (chosen: readonly number[]) => Sliced<Reading[]>,
): Sliced<number[]> {
  let readings = yield* read(open);
  for (let round = 1; round <= MAX_ROUNDS && open.length > 0; round++) {
    const leak = meanLeak(readings);
    const worst = readings.reduce((most, reading) => Math.max(most, reading.leak), 0);
    if (leak <= SOLID_LEAK && worst <= PART_LEAK) return open;

    const limit = Math.max(SOLID_LEAK, worst * (1 - round / MAX_ROUNDS));
    const leaky = new Set(readings.filter((reading) => reading.leak >= limit).map(({ part }) => part));
    const rest = open.filter((part) => !leaky.has(part));
    if (rest.length > 0) readings = yield* read(rest);
    if (leak <= SOLID_LEAK && meanLeak(readings) >= leak) return open;
    open = rest;
  }
  return meanLeak(readings) <= SOLID_LEAK ? open : [];
}

function meanLeak(readings: readonly Reading[]): number {
  const area = readings.reduce((sum, reading) => sum + reading.area, 0);
  return readings.reduce((sum, reading) => sum + reading.area * reading.leak, 0) / area;
}

/** Probes the field of the chosen parts on those parts. Among thousands, the smaller get no reading. */
function* readParts(
  facets: Facets,
  parts: Parts,
  field: WindingField,
  chosen: readonly number[],
): Sliced<Reading[]> {
  const isChosen = maskOf(parts, chosen);
  yield* field.include((facet) => isChosen[parts.ofFacet[facet]] === 1);
  const totalArea = chosen.reduce((sum, part) => sum + parts.areas[part], 0);
  const ownProbes = Math.min(PROBES_PER_PART, Math.floor(MAX_PART_PROBES / chosen.length));
  const readings: Reading[] = [];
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
  const onFarEdge = addScaled(b, subtract(c, b), scatter(facet, seed, 0));
  const root = 1 / (facets.dimensions - 1);
  const point = addScaled(a, subtract(onFarEdge, a), scatter(facet, seed, 1) ** root);
  return addScaled(point, vectorAt(facets.normals, facet), PROBE_HEIGHT * facets.areas[facet] ** root);
}

/** The signed volume of the cones from the parts' mean vertex, weighted by area, to their facets. */
function* enclosedVolume(facets: Facets, parts: Parts, chosen: readonly number[]): Sliced<number> {
  const isChosen = maskOf(parts, chosen);
  const list = yield* listFacets(facets, (facet) => isChosen[parts.ofFacet[facet]] === 1);
  const totalArea = chosen.reduce((sum, part) => sum + parts.areas[part], 0);
  let apex: Vector = [0, 0, 0];
  yield* forEachSliced(list.length, LIGHT_ITEMS, (index) => {
    apex = addScaled(apex, cornerOf(facets, list[index], 0), facets.areas[list[index]] / totalArea);
  });
  let volume = 0;
  yield* forEachSliced(
    list.length,
    LIGHT_ITEMS,
    (index) => (volume += coneVolume(facets, list[index], apex)),
  );
  return volume;
}

function* flipParts(facets: Facets, parts: Parts, chosen: readonly number[]): Sliced {
  const isChosen = maskOf(parts, chosen);
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    if (isChosen[parts.ofFacet[facet]]) flipFacet(facets, facet);
  });
}

function maskOf(parts: Parts, chosen: readonly number[]): Uint8Array {
  const mask = new Uint8Array(parts.count);
  for (const part of chosen) mask[part] = 1;
  return mask;
}
