import { addScaled, dotAt, length, subtract, vectorAt, type Vector } from "../../math/vectors.js";
import type { ShapeOptions } from "./bodyShape.js";
import { buildBoxTree } from "./boxTree.js";
import { coneVolume, cornerOf, flipFacet, listFacets, type Facets } from "./facets.js";
import { pseudoRandom } from "./keyTable.js";
import { meanLeak, estimateLeaks, type LeakEstimate } from "./leaks.js";
import { maskOf, type Parts } from "./parts.js";
import { forEachSliced, HEAVY_ITEMS, LIGHT_ITEMS, type Sliced } from "./slices.js";
import { Solid } from "./solid.js";
import { WindingField } from "./windingField.js";

// These thresholds were chosen by trial, on the shapes that they name. test/unit/shapeSolids.test.js guards them.

/** Open parts whose joint leak (see `LeakEstimate`) is no more than this are solid: a sphere with 5% of it missing. */
const SOLID_LEAK = 0.025;
/** A part that leaks more than this is a sheet even among solids, unless it helps to seal them. */
const PART_LEAK = 0.06;
/** Round n drops the parts within n / MAX_ROUNDS of the worst leak: one by one at first, all at the last. */
const MAX_ROUNDS = 24;
/** A limb is an open part that a solid plugs. It has more than this share of its border inside a solid. A pipe with one end buried has half. */
const LIMB_BURIED_SHARE = 0.6;
/** A limb also encloses something: it leaks less than this, which lies between a hemisphere and a fin. */
const LIMB_LEAK = 0.3;
/** About this many border edges, at most, are tested for being buried. */
const MAX_BORDER_PROBES = 8192;
/** The winding number in front of a solid is 0, or −1 if it is inside out. A lone plane has −½. */
const INSIDE_OUT_WINDING = -0.6;
/** A sealed surface whose volume is less than this share of its size cubed is a sheet drawn twice. */
const FLAT_VOLUME = 1e-6;

/** Estimates the leaks of the chosen parts, in the winding field of those parts alone. */
type LeakEstimator = (chosen: readonly number[]) => Sliced<LeakEstimate[]>;

/**
 * Decides which parts are solid (1) and which are sheets (0), and turns solids to face outward.
 * @param findNormals for a cut: the outward normals of the soup's solid triangles. Run only if needed.
 */
export function* classifyParts(
  facets: Facets,
  parts: Parts,
  surface: ShapeOptions["surface"],
  findNormals?: () => Sliced<Float64Array>,
): Sliced<Uint8Array> {
  let normals: Float64Array | undefined;
  const findAgreements =
    findNormals &&
    function* (): Sliced<Float64Array> {
      normals ??= yield* findNormals();
      return yield* compareNormals(facets, parts, normals);
    };
  const isSolid = yield* findSolids(facets, parts, surface, findAgreements);
  const solids = [...isSolid.keys()].filter((part) => isSolid[part]);
  if (findAgreements && solids.length > 1) {
    // A loop round a hole faces into the hole.
    const agreements = yield* findAgreements();
    yield* flipParts(
      facets,
      parts,
      solids.filter((part) => agreements[part] < 0),
    );
  }
  return isSolid;
}

/** Positive for a part that faces the way its triangles' normals do, and zero if they have none. */
function* compareNormals(facets: Facets, parts: Parts, normals: Float64Array): Sliced<Float64Array> {
  const agreements = new Float64Array(parts.count);
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    const cosine = dotAt(facets.normals, facet, normals, facets.triangles[facet]);
    agreements[parts.ofFacet[facet]] += facets.areas[facet] * cosine;
  });
  return agreements;
}

function* findSolids(
  facets: Facets,
  parts: Parts,
  surface: ShapeOptions["surface"],
  findAgreements?: () => Sliced<Float64Array>,
): Sliced<Uint8Array> {
  const isSolid = new Uint8Array(parts.count);
  if (surface === "sheet") return isSolid;
  const open: number[] = [];
  const sizePower = facets.dimensions / (facets.dimensions - 1);
  const isFlat = (volume: number, area: number): boolean =>
    surface === "auto" && volume <= FLAT_VOLUME * area ** sizePower;
  yield* forEachSliced(parts.count, LIGHT_ITEMS, (part) => {
    if (parts.areas[part] === 0) return;
    if (!parts.closed[part]) open.push(part);
    else if (!isFlat(parts.volumes[part], parts.areas[part])) isSolid[part] = 1;
  });
  if (open.length === 0) return isSolid;

  const openFacets = yield* listFacets(facets, (facet) => !parts.closed[parts.ofFacet[facet]]);
  const field = new WindingField(facets, yield* buildBoxTree(openFacets, facets.positions, facets.corners));
  const read: LeakEstimator = (chosen) => estimateLeaks(facets, parts, field, chosen);
  function* makeSolid(chosen: readonly number[]): Sliced {
    if (chosen.length === 0) return;
    yield* turnOutward(facets, parts, chosen, read);
    const area = chosen.reduce((sum, part) => sum + parts.areas[part], 0);
    if (isFlat(Math.abs(yield* enclosedVolume(facets, parts, chosen)), area)) return;
    for (const part of chosen) isSolid[part] = 1;
  }

  let sealed = surface === "solid" ? open : yield* dropLeakyParts(open, read);
  if (sealed.length < open.length && findAgreements) {
    const agreements = yield* findAgreements();
    const isSealed = maskOf(parts, sealed);
    sealed = open.filter((part) => isSealed[part] || agreements[part] !== 0);
  }
  yield* makeSolid(sealed);
  if (sealed.length < open.length) yield* makeSolid(yield* findLimbs(facets, parts, isSolid, read));
  return isSolid;
}

/** Drops the leakiest parts until the rest seal each other, and returns the rest. */
function* dropLeakyParts(open: number[], read: LeakEstimator): Sliced<number[]> {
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

/** Hollow parts whose openings a solid plugs, such as a teapot's handle and spout. */
function* findLimbs(
  facets: Facets,
  parts: Parts,
  isSolid: Uint8Array,
  read: LeakEstimator,
): Sliced<number[]> {
  const solid = yield* Solid.build(facets, parts, isSolid);
  if (!solid) return [];
  const { borders } = parts;
  const probed: number[] = [];
  yield* forEachSliced(borders.parts.length, LIGHT_ITEMS, (border) => {
    if (isSolid[borders.parts[border]]) return;
    if (pseudoRandom(border, 0, 0) * borders.parts.length < MAX_BORDER_PROBES) probed.push(border);
  });
  const surpluses = new Map<number, number>();
  yield* forEachSliced(probed.length, HEAVY_ITEMS, (index) => {
    const border = probed[index];
    const part = borders.parts[border];
    const start = vectorAt(facets.positions, borders.firstVertices[border]);
    const edge = subtract(vectorAt(facets.positions, borders.secondVertices[border]), start);
    const buried = Number(solid.contains(addScaled(start, edge, 0.5)));
    const surplus = (buried - LIMB_BURIED_SHARE) * (facets.dimensions === 2 ? 1 : length(edge));
    surpluses.set(part, (surpluses.get(part) ?? 0) + surplus);
  });
  const plugged = [...surpluses]
    .filter(([part, surplus]) => surplus > 0 && parts.areas[part] > 0)
    .map(([part]) => part);
  if (plugged.length === 0) return [];
  return (yield* read(plugged)).filter(({ leak }) => leak < LIMB_LEAK).map(({ part }) => part);
}

/** The flat faces of a cracked solid have no outside of their own, so the parts turn together first. */
function* turnOutward(facets: Facets, parts: Parts, chosen: readonly number[], read: LeakEstimator): Sliced {
  if ((yield* enclosedVolume(facets, parts, chosen)) < 0) yield* flipParts(facets, parts, chosen);
  const insideOut = (yield* read(chosen))
    .filter(({ winding }) => winding < INSIDE_OUT_WINDING)
    .map(({ part }) => part);
  yield* flipParts(facets, parts, insideOut);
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
