import { wgsl, type WgslModule } from "../gpu/module.js";
import { triple, type Grid } from "./grid.js";

/** Blocks of cells that tile the box, in which points are listed so that they can find their neighbours. */
export class Buckets {
  public readonly count: number;
  /** Declares `bucketAt(position)` and `bucketIndex(bucket)`. */
  public readonly wgsl: WgslModule;

  /** @param side - the least side of a bucket, in cells */
  public constructor({ cells }: Grid, side: number) {
    const counts = triple((axis) => Math.max(1, Math.floor(cells[axis] / side)));
    this.count = counts[0] * counts[1] * counts[2];
    this.wgsl = wgsl({ needs: ["grid"], provides: ["bucketAt"] })`
const BUCKETS = vec3i(${counts.join(", ")});

// Beyond a periodic face it counts on; beyond any other it stays in the box.
fn bucketAt(position: vec3f) -> vec3i {
  let bucket = vec3i(floor(cellCoordinates(position) * vec3f(BUCKETS) / vec3f(CELLS)));
  return select(clamp(bucket, vec3i(), BUCKETS - 1), bucket, PERIODIC);
}

fn bucketIndex(bucket: vec3i) -> i32 {
  return dot((bucket + 16 * BUCKETS) % BUCKETS, vec3i(1, BUCKETS.x, BUCKETS.x * BUCKETS.y));
}
`;
  }
}
