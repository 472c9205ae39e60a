import { addScaledAt, dotAt, scaleAt } from "../../math/vectors.js";
import type { Facets } from "./facets.js";
import { KeyTable } from "./keyTable.js";
import type { Parts } from "./parts.js";
import { cutIntoPieces } from "./pieces.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "./slices.js";

/** Keeps round coordinates off the borders of the bins. */
const BIN_OFFSET = 0.381966;
/** Rounding a normal's components times this to −1, 0 or 1 sorts normals into 26 directions. */
const DIRECTION_SCALE = 1.49;
/** Parts with more bins of area than this get bins of their own, so that they can be buried separately. */
const OWN_BINS_AREA = 16;
/** A surface meets up to about this many bins for each bin face of area. */
const BINS_PER_AREA = 2;

/** The surface in bits several times smaller than a marker's patch, whatever its tessellation. */
export interface Samples {
  readonly count: number;
  /** Centroids, mean unit normals and exact areas. */
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly areas: Float64Array;
  /** 1 on a sheet. */
  readonly sheets: Uint8Array;
  /** A facet in each sample, and a point that lies exactly on it. */
  readonly facets: Uint32Array;
  readonly anchors: Float64Array;
}

/** Gathers the facets' pieces in cubic bins of the given size, keeping apart those that face different ways. */
export function* sampleSurface(
  facets: Facets,
  parts: Parts,
  isSolid: Uint8Array,
  size: number,
): Sliced<Samples> {
  const binArea = size ** (facets.dimensions - 1);
  const groups = new Int32Array(facets.count);
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    const part = parts.ofFacet[facet];
    let group = 2 * (parts.areas[part] > OWN_BINS_AREA * binArea ? part + 1 : 0) + isSolid[part];
    for (let axis = 0; axis < 3; axis++) {
      group = 3 * group + 1 + Math.round(DIRECTION_SCALE * facets.normals[3 * facet + axis]);
    }
    groups[facet] = group;
  });

  let samples = allocateSamples(Math.ceil((BINS_PER_AREA * facets.totalArea) / binArea));
  const bins = new KeyTable(samples.count);
  const binOf = (coordinate: number): number => Math.floor(coordinate / size + BIN_OFFSET);
  yield* cutIntoPieces(facets, size, (facet, x, y, z, area) => {
    const bin = bins.add(binOf(x), binOf(y), binOf(z), groups[facet]);
    if (bin === samples.count) samples = doubleCapacity(samples);
    const { points, normals, areas, anchors } = samples;
    // A piece larger than all those before it gives the bin its facet, so that a tiny facet never represents a bin.
    if (area > areas[bin]) {
      samples.sheets[bin] = 1 - isSolid[parts.ofFacet[facet]];
      samples.facets[bin] = facet;
      anchors[3 * bin] = x;
      anchors[3 * bin + 1] = y;
      anchors[3 * bin + 2] = z;
    }
    areas[bin] += area;
    points[3 * bin] += area * x;
    points[3 * bin + 1] += area * y;
    points[3 * bin + 2] += area * z;
    addScaledAt(normals, bin, facets.normals, facet, area);
  });

  const { points, normals, areas } = samples;
  yield* forEachSliced(bins.count, LIGHT_ITEMS, (bin) => {
    scaleAt(points, bin, 1 / areas[bin]);
    scaleAt(normals, bin, 1 / Math.sqrt(dotAt(normals, bin, normals, bin)));
  });
  return { ...samples, count: bins.count };
}

/** Removes samples in place. */
export function* keepSamples(samples: Samples, keep: Uint8Array): Sliced<Samples> {
  const vectors = [samples.points, samples.normals, samples.anchors];
  let count = 0;
  yield* forEachSliced(samples.count, LIGHT_ITEMS, (sample) => {
    if (!keep[sample]) return;
    for (const values of vectors) {
      for (let axis = 0; axis < 3; axis++) values[3 * count + axis] = values[3 * sample + axis];
    }
    samples.areas[count] = samples.areas[sample];
    samples.sheets[count] = samples.sheets[sample];
    samples.facets[count++] = samples.facets[sample];
  });
  return { ...samples, count };
}

function allocateSamples(count: number): Samples {
  return {
    count,
    points: new Float64Array(3 * count),
    normals: new Float64Array(3 * count),
    areas: new Float64Array(count),
    sheets: new Uint8Array(count),
    facets: new Uint32Array(count),
    anchors: new Float64Array(3 * count),
  };
}

function doubleCapacity(samples: Samples): Samples {
  const larger = allocateSamples(2 * samples.count);
  for (const name of ["points", "normals", "areas", "sheets", "facets", "anchors"] as const) {
    larger[name].set(samples[name]);
  }
  return larger;
}
