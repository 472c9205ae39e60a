import { distanceSquaredAt } from "../../math/vectors.js";
import { KeyTable } from "./keyTable.js";

/** Keeps round coordinates, which meshes are full of, off the borders of the buckets. */
const BUCKET_OFFSET = 0.381966;

/** Finds which of the points added so far lie within a fixed reach of a place. */
export class PointGrid {
  /** The points that the last `search` found. */
  public readonly found: number[] = [];
  private readonly buckets: KeyTable;
  /** Each bucket is a linked list. Links are a point's index plus one, and zero ends the list. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly bucketsPerLength: number;

  /** @param reachesPerBucket 2 suits crowded points. More saves look-ups where most searches find little. */
  public constructor(
    private readonly points: Float64Array,
    private readonly reach: number,
    reachesPerBucket = 2,
    expectedCount = points.length / 3,
  ) {
    this.buckets = new KeyTable(expectedCount);
    this.heads = new Int32Array(points.length / 3);
    this.links = new Int32Array(points.length / 3);
    this.bucketsPerLength = 1 / (reachesPerBucket * reach);
  }

  public add(point: number): void {
    const x = this.bucketOf(this.points[3 * point]);
    const y = this.bucketOf(this.points[3 * point + 1]);
    const z = this.bucketOf(this.points[3 * point + 2]);
    const bucket = this.buckets.add(x, y, z, 0);
    this.links[point] = this.heads[bucket];
    this.heads[bucket] = point + 1;
  }

  /** Searches round one of the grid's points, added or not. Returns how many entries of `found` it set. */
  public search(point: number): number {
    const { points, reach, links, found } = this;
    const firstY = this.bucketOf(points[3 * point + 1] - reach);
    const firstZ = this.bucketOf(points[3 * point + 2] - reach);
    const lastX = this.bucketOf(points[3 * point] + reach);
    const lastY = this.bucketOf(points[3 * point + 1] + reach);
    const lastZ = this.bucketOf(points[3 * point + 2] + reach);
    let count = 0;
    for (let x = this.bucketOf(points[3 * point] - reach); x <= lastX; x++) {
      for (let y = firstY; y <= lastY; y++) {
        for (let z = firstZ; z <= lastZ; z++) {
          const bucket = this.buckets.find(x, y, z, 0);
          if (bucket < 0) continue;
          for (let other = this.heads[bucket] - 1; other >= 0; other = links[other] - 1) {
            if (distanceSquaredAt(points, point, points, other) <= reach * reach) found[count++] = other;
          }
        }
      }
    }
    return count;
  }

  private bucketOf(coordinate: number): number {
    return Math.floor(coordinate * this.bucketsPerLength + BUCKET_OFFSET);
  }
}
