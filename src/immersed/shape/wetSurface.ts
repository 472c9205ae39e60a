import { addScaled, vectorAt } from "../../math/vectors.js";
import { buildBoxTree } from "./boxTree.js";
import { listFacets, type Facets } from "./facets.js";
import type { Parts } from "./parts.js";
import { PointGrid } from "./pointGrid.js";
import { castRay } from "./rays.js";
import { keepSamples, type Samples } from "./samples.js";
import { pickSeeds } from "./seeds.js";
import { forEachSliced, HEAVY_ITEMS, MEDIUM_ITEMS, type Sliced } from "./slices.js";
import type { Solid } from "./solid.js";

/** Surfaces closer than this touch, in marker spacings: far above rounding error, far below a cell. */
export const TOUCHING_GAP = 0.004;
/** Touching facets within 8° of each other are one surface drawn twice. */
const PARALLEL_COSINE = 0.99;
/** Scouts lie this far apart, in marker spacings, and compare their findings within the reach. */
const SCOUT_RADIUS = 0.7;
const SCOUT_REACH = 2 * SCOUT_RADIUS;

/** Drops samples that are buried in the solid, pressed against it, or covered by a facet in the same plane. */
export function* keepWetSamples(
  samples: Samples,
  facets: Facets,
  parts: Parts,
  isSolid: Uint8Array,
  solid: Solid | undefined,
  spacing: number,
): Sliced<Samples> {
  const gap = TOUCHING_GAP * spacing;
  const sheetFacets = yield* listFacets(facets, (facet) => !isSolid[parts.ofFacet[facet]]);
  const sheetTree =
    sheetFacets.length > 0 && (yield* buildBoxTree(sheetFacets, facets.positions, facets.corners));

  const isWet = (sample: number): boolean => {
    const own = samples.facets[sample];
    const sheet = samples.sheets[sample] === 1;
    const point = vectorAt(samples.anchors, sample);
    const normal = vectorAt(facets.normals, own);
    if (solid?.contains(addScaled(point, normal, gap))) return false;
    if (sheet && solid?.contains(addScaled(point, normal, -gap))) return false;
    // Of facets that coincide, the first is the wet one.
    const tree = sheet ? sheetTree : solid?.tree;
    const touching = tree ? castRay(facets, tree, point, normal, -gap, gap) : [];
    return !touching.some(
      ({ facet, cosine }) => facet < own && (sheet ? Math.abs(cosine) : cosine) > PARALLEL_COSINE,
    );
  };
  return yield* keepSamples(samples, yield* testSparingly(samples, spacing, isWet));
}

/** Tests a scattering of scouts, then single samples only where neighbouring scouts disagree. */
function* testSparingly(
  samples: Samples,
  spacing: number,
  test: (sample: number) => boolean,
): Sliced<Uint8Array> {
  const { samples: scouts, owners } = yield* pickSeeds(samples, SCOUT_RADIUS * spacing);
  const points = new Float64Array(3 * scouts.length);
  const grid = new PointGrid(points, SCOUT_REACH * spacing);
  const findings = new Uint8Array(scouts.length);
  yield* forEachSliced(scouts.length, HEAVY_ITEMS, (scout) => {
    findings[scout] = test(scouts[scout]) ? 1 : 0;
    points.set(vectorAt(samples.points, scouts[scout]), 3 * scout);
    grid.add(scout);
  });

  const disputed = new Uint8Array(scouts.length);
  yield* forEachSliced(scouts.length, MEDIUM_ITEMS, (scout) => {
    for (let index = grid.search(scout) - 1; index >= 0; index--) {
      if (findings[grid.found[index]] !== findings[scout]) disputed[scout] = 1;
    }
  });

  const results = new Uint8Array(samples.count);
  yield* forEachSliced(samples.count, 4 * HEAVY_ITEMS, (sample) => {
    const scout = owners[sample];
    results[sample] = disputed[scout] ? Number(test(sample)) : findings[scout];
  });
  return results;
}
