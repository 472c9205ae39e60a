import { addScaled, subtract, type ReadonlyVector, type Vector } from "../../math/vectors.js";
import { pseudoRandom } from "./keyTable.js";
import { forEachSliced, HEAVY_ITEMS, LIGHT_ITEMS, type Sliced } from "./slices.js";
import type { Solid } from "./solid.js";

/** Columns through the solid that look for overlap in a single closed part. */
const OVERLAP_TEST_COLUMNS = 256;
/** Columns through the solid that measure overlap and holes, to about 0.1% of the volume. */
const MEASURING_COLUMNS = 4096;
/** The columns of a nearly empty bounding box are limited to this many times the above. */
const MAX_SPARSENESS = 64;
/** A volume below this share of the bounding box's diagonal, cubed, is rounding error. */
const NO_VOLUME = 1e-15;

export interface VolumeProperties {
  readonly volume: number;
  readonly centroid: ReadonlyVector;
  /** Whether the solid is one closed part that was not seen to pass through itself. */
  readonly simple: boolean;
  /** The axis along which the solid shows most area, so that columns along it miss least. */
  readonly axis: number;
  readonly area: number;
}

/** Volume and first moments about the low corner of the bounding box. */
interface Moments {
  volume: number;
  readonly first: Vector;
}

/**
 * The volume and centroid of the union. The divergence theorem gives them exactly for closed parts
 * that do not overlap; columns through the solid estimate only the difference from that.
 */
export function* measureVolume(solid: Solid, partCount: number): Sliced<VolumeProperties> {
  const { area, shadows } = yield* measureAreas(solid);
  const shadow = Math.max(...shadows);
  const axis = shadows.indexOf(shadow);
  const moments = yield* integrateSurface(solid, axis);
  const simple =
    partCount === 1 &&
    !solid.open &&
    !(yield* correct({ volume: 0, first: [0, 0, 0] }, solid, axis, shadow, OVERLAP_TEST_COLUMNS));
  if (!simple) yield* correct(moments, solid, axis, shadow, MEASURING_COLUMNS);

  const diagonal = Math.hypot(...subtract(solid.high, solid.low));
  const volume = moments.volume > NO_VOLUME * diagonal ** solid.facets.dimensions ? moments.volume : 0;
  return {
    volume,
    centroid: addScaled(solid.low, moments.first, volume > 0 ? 1 / volume : 0),
    simple,
    axis,
    area,
  };
}

/** The area of the facets, and half their area as seen along each axis. */
function* measureAreas({ facets, tree }: Solid): Sliced<{ area: number; shadows: Vector }> {
  const shadows: Vector = [0, 0, 0];
  let area = 0;
  yield* forEachSliced(tree.items.length, LIGHT_ITEMS, (index) => {
    const facet = tree.items[index];
    area += facets.areas[facet];
    for (let axis = 0; axis < 3; axis++) {
      shadows[axis] += (Math.abs(facets.normals[3 * facet + axis]) * facets.areas[facet]) / 2;
    }
  });
  return { area, shadows };
}

/** Sums the signed prisms between each facet and the low face of the bounding box across `axis`. */
function* integrateSurface({ facets, tree, low }: Solid, axis: number): Sliced<Moments> {
  const { dimensions, positions, corners } = facets;
  const moments: Moments = { volume: 0, first: [0, 0, 0] };
  yield* forEachSliced(tree.items.length, LIGHT_ITEMS, (index) => {
    const facet = tree.items[index];
    const base = facets.areas[facet] * facets.normals[3 * facet + axis];
    for (let other = 0; other < dimensions; other++) {
      let heights = 0;
      let offsets = 0;
      let products = 0;
      for (let corner = 0; corner < dimensions; corner++) {
        const start = 3 * corners[3 * facet + corner];
        const height = positions[start + axis] - low[axis];
        const offset = positions[start + other] - low[other];
        heights += height;
        offsets += offset;
        products += height * offset;
      }
      // The mean of the product of two linear functions over a simplex.
      const meanProduct = (products + heights * offsets) / (dimensions * (dimensions + 1));
      moments.first[other] += base * meanProduct * (other === axis ? 0.5 : 1);
      if (other === axis) moments.volume += (base * heights) / dimensions;
    }
  });
  return moments;
}

/** Replaces the signed prisms by the union along jittered columns. Returns whether they ever differ. */
function* correct(
  moments: Moments,
  solid: Solid,
  axis: number,
  shadow: number,
  columns: number,
): Sliced<boolean> {
  const { low, high } = solid;
  const across = [0, 1, 2].filter((other) => other !== axis && other < solid.facets.dimensions);
  const extents = across.map((other) => high[other] - low[other]);
  const boxShadow = extents.reduce((product, extent) => product * extent);
  const spacing =
    (Math.max(Math.min(shadow, boxShadow), boxShadow / MAX_SPARSENESS) / columns) ** (1 / across.length);
  const counts = extents.map((extent) => Math.min(Math.ceil(extent / spacing), MAX_SPARSENESS * columns));
  const total = counts.reduce((product, count) => product * count);

  let differs = false;
  yield* forEachSliced(total, HEAVY_ITEMS, (index) => {
    const offset: Vector = [0, 0, 0];
    across.forEach((other, order) => {
      const step = order === 0 ? index % counts[0] : Math.floor(index / counts[0]);
      offset[other] = ((step + pseudoRandom(index, order, 0)) / counts[order]) * extents[order];
    });
    const { crossings, spans, plain } = solid.column(addScaled(low, offset, 1), axis);
    if (plain) return;
    differs = true;
    const addPrism = (height: number, sign: number): void => {
      const volume = (sign * height * boxShadow) / total;
      moments.volume += volume;
      moments.first[axis] += (volume * height) / 2;
      for (const other of across) moments.first[other] += volume * offset[other];
    };
    for (const { distance, cosine } of crossings) addPrism(distance, -Math.sign(cosine));
    spans.forEach((distance, order) => addPrism(distance, order % 2 === 0 ? -1 : 1));
  });
  return differs;
}
