import { dotAt } from "../../math/vectors.js";
import { pseudoRandom } from "./keyTable.js";
import { PointGrid } from "./pointGrid.js";
import type { Samples } from "./samples.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "./slices.js";

/** Normals more than 55° apart never share a patch, so the faces of a hexagonal prism still do not. */
export const SAME_FACE_COSINE = Math.cos((55 * Math.PI) / 180);

/** Samples picked so that no two on one face are within a radius, and no sample is beyond it from one. */
export interface Seeds {
  /** The sample that each seed is. */
  readonly samples: readonly number[];
  /** For each sample, a seed within the radius. */
  readonly owners: Int32Array;
}

/** Poisson-disc sampling, in a shuffled order so that the order of the facets leaves no pattern. */
export function* pickSeeds({ count, points, normals, sheets }: Samples, radius: number): Sliced<Seeds> {
  const grid = new PointGrid(points, radius, 2, count / 4);
  const order = new Uint32Array(count);
  yield* forEachSliced(count, LIGHT_ITEMS, (sample) => {
    grid.add(sample);
    const place = Math.floor(pseudoRandom(sample, 0, 0) * (sample + 1));
    order[sample] = order[place];
    order[place] = sample;
  });

  const samples: number[] = [];
  const owners = new Int32Array(count).fill(-1);
  yield* forEachSliced(count, MEDIUM_ITEMS, (turn) => {
    const seed = order[turn];
    if (owners[seed] >= 0) return;
    for (let index = grid.search(seed) - 1; index >= 0; index--) {
      const sample = grid.found[index];
      if (owners[sample] >= 0 || sheets[sample] !== sheets[seed]) continue;
      if (dotAt(normals, sample, normals, seed) > SAME_FACE_COSINE) owners[sample] = samples.length;
    }
    samples.push(seed);
  });
  return { samples, owners };
}
