import {
  addScaled,
  addScaledAt,
  distanceSquaredAt,
  dot,
  dotAt,
  scaleAt,
  subtract,
  vectorAt,
  type Vector,
} from "../../math/vectors.js";
import type { Facets } from "./facets.js";
import { PointGrid } from "./pointGrid.js";
import type { Samples } from "./samples.js";
import { pickSeeds, SAME_FACE_COSINE } from "./seeds.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "./slices.js";

// These constants were chosen by trial. test/unit/shapeMarkers.test.js guards the spacing and the evenness that they give.

/** The seed radius, in spacings, at which random packing leaves one seed for each spacing of length or area. */
const SEED_RADIUS = { 2: 0.73, 3: 0.78 };
/** Evenness spreads slowly along a curve, but passes over one are cheap. */
const PASSES = { 2: 24, 3: 6 };
/** Patches move little after the first pass, so their neighbours are listed again only this often. */
const PASSES_PER_LISTING = 3;
/** Patches within this many spacings may trade samples: the first ring of neighbours. */
const NEIGHBOUR_REACH = 1.65;
/** The share of a patch's shortfall of area by which its weight grows in one pass. More overshoots. */
const WEIGHT_GAIN = 0.3;
/** Weights are limited, in squared spacings, so that patches stay round where their areas cannot be equal. */
const MAX_WEIGHT = 0.3;

/** A marker's share of the wet surface. */
export interface Patch {
  /** The centroid, moved onto the surface. */
  readonly point: Vector;
  readonly normal: Vector;
  readonly area: number;
  readonly sheet: boolean;
  /** A facet at or beside `point`. */
  readonly facet: number;
}

/** Divides the samples into round patches of nearly equal area, about `spacing` apart. */
export function* formPatches(samples: Samples, facets: Facets, spacing: number): Sliced<Patch[]> {
  const { dimensions } = facets;
  const seeds = yield* pickSeeds(samples, SEED_RADIUS[dimensions] * spacing);
  const diagram = new PowerDiagram(samples, seeds.owners, seeds.samples, spacing, dimensions);
  yield* diagram.measure();
  for (let pass = 0; pass < PASSES[dimensions]; pass++) {
    if (pass % PASSES_PER_LISTING === 0) yield* diagram.listNeighbours();
    if (pass > 0) yield* diagram.adjustWeights();
    yield* diagram.assign();
    yield* diagram.measure();
  }
  return yield* diagram.patches(facets);
}

/** Lloyd's relaxation on a power diagram: a sample joins the patch with the least distance² − weight. */
class PowerDiagram {
  private readonly count: number;
  private readonly centres: Float64Array;
  private readonly normals: Float64Array;
  private readonly areas: Float64Array;
  private readonly weights: Float64Array;
  /** The neighbours of patch p, itself among them, run from `neighbourStarts[p]` to that of p + 1. */
  private readonly neighbours: number[] = [];
  private readonly neighbourStarts: Uint32Array;

  public constructor(
    private readonly samples: Samples,
    private readonly owners: Int32Array,
    private readonly seeds: readonly number[],
    private readonly spacing: number,
    private readonly dimensions: number,
  ) {
    this.count = seeds.length;
    this.centres = new Float64Array(3 * this.count);
    this.normals = new Float64Array(3 * this.count);
    this.areas = new Float64Array(this.count);
    this.weights = new Float64Array(this.count);
    this.neighbourStarts = new Uint32Array(this.count + 1);
  }

  /** Sums each patch's area, centroid and normal. One that has lost all its samples has no normal. */
  public *measure(): Sliced {
    const { samples, owners, centres, normals, areas } = this;
    for (const sums of [centres, normals, areas]) sums.fill(0);
    yield* forEachSliced(samples.count, LIGHT_ITEMS, (sample) => {
      const area = samples.areas[sample];
      areas[owners[sample]] += area;
      addScaledAt(centres, owners[sample], samples.points, sample, area);
      addScaledAt(normals, owners[sample], samples.normals, sample, area);
    });
    yield* forEachSliced(this.count, LIGHT_ITEMS, (patch) => {
      if (areas[patch] === 0) return;
      scaleAt(centres, patch, 1 / areas[patch]);
      scaleAt(normals, patch, 1 / Math.sqrt(dotAt(normals, patch, normals, patch)));
    });
  }

  public *listNeighbours(): Sliced {
    const { seeds, normals, neighbours, neighbourStarts } = this;
    const { sheets } = this.samples;
    const grid = new PointGrid(this.centres, NEIGHBOUR_REACH * this.spacing);
    yield* forEachSliced(this.count, LIGHT_ITEMS, (patch) => {
      if (this.areas[patch] > 0) grid.add(patch);
    });
    let listed = 0;
    yield* forEachSliced(this.count, MEDIUM_ITEMS, (patch) => {
      for (let index = grid.search(patch) - 1; index >= 0; index--) {
        const other = grid.found[index];
        if (sheets[seeds[other]] !== sheets[seeds[patch]]) continue;
        if (dotAt(normals, patch, normals, other) > SAME_FACE_COSINE / 2) neighbours[listed++] = other;
      }
      neighbourStarts[patch + 1] = listed;
    });
  }

  /** Raises the weight of a patch that is smaller than its neighbours, and lowers that of a larger one. */
  public *adjustWeights(): Sliced {
    const { areas, weights, neighbours, neighbourStarts, spacing } = this;
    const gain = WEIGHT_GAIN * spacing ** (3 - this.dimensions);
    const limit = MAX_WEIGHT * spacing ** 2;
    yield* forEachSliced(this.count, LIGHT_ITEMS, (patch) => {
      const start = neighbourStarts[patch];
      const end = neighbourStarts[patch + 1];
      let shortfall = 0;
      for (let index = start; index < end; index++)
        shortfall += (areas[neighbours[index]] - areas[patch]) / (end - start);
      weights[patch] = Math.min(limit, Math.max(-limit, weights[patch] + gain * shortfall));
    });
  }

  public *assign(): Sliced {
    const { samples, owners, centres, normals, weights, neighbours, neighbourStarts } = this;
    yield* forEachSliced(samples.count, LIGHT_ITEMS, (sample) => {
      const end = neighbourStarts[owners[sample] + 1];
      let least = Infinity;
      for (let index = neighbourStarts[owners[sample]]; index < end; index++) {
        const patch = neighbours[index];
        const cost = distanceSquaredAt(samples.points, sample, centres, patch) - weights[patch];
        if (cost >= least || dotAt(samples.normals, sample, normals, patch) <= SAME_FACE_COSINE) continue;
        least = cost;
        owners[sample] = patch;
      }
    });
  }

  public *patches(facets: Facets): Sliced<Patch[]> {
    const { samples, owners, centres, areas } = this;
    const middles = new Uint32Array(this.count);
    const least = new Float64Array(this.count).fill(Infinity);
    yield* forEachSliced(samples.count, LIGHT_ITEMS, (sample) => {
      const squared = distanceSquaredAt(samples.anchors, sample, centres, owners[sample]);
      if (squared >= least[owners[sample]]) return;
      least[owners[sample]] = squared;
      middles[owners[sample]] = sample;
    });

    const patches: Patch[] = [];
    yield* forEachSliced(this.count, MEDIUM_ITEMS, (patch) => {
      if (areas[patch] === 0) return;
      const middle = middles[patch];
      const facet = samples.facets[middle];
      const facetNormal = vectorAt(facets.normals, facet);
      const centre = vectorAt(centres, patch);
      const point = addScaled(
        centre,
        facetNormal,
        dot(subtract(vectorAt(samples.anchors, middle), centre), facetNormal),
      );
      const sheet = samples.sheets[middle] === 1;
      patches.push({ point, normal: vectorAt(this.normals, patch), area: areas[patch], sheet, facet });
    });
    return patches;
  }
}
