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
/** Probes are the samples that are tested first. They lie this far apart, in marker spacings, and are compared within the reach. */
const PROBE_RADIUS = 0.7;
const PROBE_REACH = 2 * PROBE_RADIUS;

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
    const tree = sheet ? sheetTree : solid?.rayTree;
    const touching = tree ? castRay(facets, tree, point, normal, -gap, gap) : [];
    return !touching.some(
      ({ facet, cosine }) => facet < own && (sheet ? Math.abs(cosine) : cosine) > PARALLEL_COSINE,
    );
  };
  return yield* keepSamples(samples, yield* testSparingly(samples, spacing, isWet));
}

/** Tests a sparse set of probes, then single samples only where neighbouring probes disagree. */
function* testSparingly(
  samples: Samples,
  spacing: number,
  test: (sample: number) => boolean,
): Sliced<Uint8Array> {
  const { samples: probes, owners } = yield* pickSeeds(samples, PROBE_RADIUS * spacing);
  const points = new Float64Array(3 * probes.length);
  const grid = new PointGrid(points, PROBE_REACH * spacing);
  const findings = new Uint8Array(probes.length);
  yield* forEachSliced(probes.length, HEAVY_ITEMS, (probe) => {
    findings[probe] = test(probes[probe]) ? 1 : 0;
    points.set(vectorAt(samples.points, probes[probe]), 3 * probe);
    grid.add(probe);
  });

  const disputed = new Uint8Array(probes.length);
  yield* forEachSliced(probes.length, MEDIUM_ITEMS, (probe) => {
    for (let index = grid.search(probe) - 1; index >= 0; index--) {
      if (findings[grid.found[index]] !== findings[probe]) disputed[probe] = 1;
    }
  });

  const results = new Uint8Array(samples.count);
  yield* forEachSliced(samples.count, 4 * HEAVY_ITEMS, (sample) => {
    const probe = owners[sample];
    results[sample] = disputed[probe] ? Number(test(sample)) : findings[probe];
  });
  return results;
}
