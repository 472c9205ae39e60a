import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { triple, type Grid, type Triple } from "../../src/grid/grid.js";
import type { BodyMotion } from "../../src/immersed/bodyMotion.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";

/** No path from cell to cell gets through a surface whose markers block the cells within this distance. */
const BLOCKED_WITHIN = 0.9;
const MARGIN = 3;
const [FREE, BLOCKED, OUTSIDE, INSIDE] = [0, 1, 2, 3];

/** A block of cells round a body, up to the still level. */
class Block {
  public readonly marks: Uint8Array;
  private readonly strides: Triple;

  public constructor(
    private readonly low: Triple,
    private readonly counts: Triple,
  ) {
    this.strides = [1, counts[0], counts[0] * counts[1]];
    this.marks = new Uint8Array(counts[0] * counts[1] * counts[2]);
  }

  /** None if the cell lies outside the block. */
  public indexOf(cell: Triple): number | undefined {
    const own = triple((axis) => cell[axis] - this.low[axis]);
    const isWithin = own.every((at, axis) => at >= 0 && at < this.counts[axis]);
    return isWithin ? own[0] + own[1] * this.strides[1] + own[2] * this.strides[2] : undefined;
  }

  public cellOf(index: number): Triple {
    return triple((axis) => this.low[axis] + (Math.floor(index / this.strides[axis]) % this.counts[axis]));
  }

  public neighboursOf(index: number): number[] {
    return this.strides.flatMap((stride, axis) => {
      const at = Math.floor(index / stride) % this.counts[axis];
      return [...(at > 0 ? [index - stride] : []), ...(at < this.counts[axis] - 1 ? [index + stride] : [])];
    });
  }

  /** Marks all the free cells that the seeds reach, and returns them. */
  public flood(seeds: readonly number[], mark: number): number[] {
    const reached: number[] = [];
    const visit = (index: number): void => {
      if (this.marks[index] === FREE) {
        this.marks[index] = mark;
        reached.push(index);
      }
    };
    seeds.forEach(visit);
    for (const index of reached) {
      this.neighboursOf(index).forEach(visit);
    }
    return reached;
  }
}

/**
 * The indices of the cells under the still level that a body keeps apart from the water round it. A boat that is put on the water
 * starts dry. A body that holds over half of the box's water is taken for its tank, and has none.
 * @param depth - of the still water, in grid units
 */
export function findBilge(shape: BodyShape, motion: BodyMotion, grid: Grid, depth: number): number[] {
  const { dimensions, spacing, cells, periodic } = grid;
  const [rotation, origin] = [Quaternion.FromArray(motion.rotation), Vector3.FromArray(motion.position)];
  const placed = shape.markers.map(({ surfacePoint, normal, sheet }) => ({
    at: Vector3.FromArray(surfacePoint)
      .applyRotationQuaternion(rotation)
      .addInPlace(origin)
      .divideInPlace(new Vector3(...spacing))
      .asArray(),
    normal: Vector3.FromArray(normal).applyRotationQuaternion(rotation).asArray(),
    sheet,
  }));
  const bound = (pick: typeof Math.min, margin: number): Triple =>
    triple((axis) =>
      axis < dimensions
        ? Math.floor(placed.reduce((most, { at }) => pick(most, at[axis]), placed[0].at[axis])) + margin
        : 0,
    );
  const [low, high] = [bound(Math.min, -MARGIN), bound(Math.max, MARGIN)];
  const counts = triple(
    (axis) => Math.min(high[axis] + 1, axis === 1 ? Math.ceil(depth / spacing[1]) : Infinity) - low[axis],
  );
  if (counts[1] <= MARGIN || counts[0] * counts[1] * counts[2] > 2 * grid.cellCount) {
    return [];
  }

  const block = new Block(low, counts);
  const cellNear = (at: Triple, offset: (axis: number) => number): Triple =>
    triple((axis) => (axis < dimensions ? Math.floor(at[axis] + offset(axis)) : 0));
  for (const { at } of placed) {
    for (let corner = 0; corner < 2 ** dimensions; corner++) {
      const cell = cellNear(at, (axis) => ((corner >> axis) & 1) - 0.5);
      const gap = Math.hypot(...cell.slice(0, dimensions).map((part, axis) => part + 0.5 - at[axis]));
      const index = block.indexOf(cell);
      if (index !== undefined && gap < BLOCKED_WITHIN) {
        block.marks[index] = BLOCKED;
      }
    }
  }
  block.flood([0], OUTSIDE);
  const seeds = placed.flatMap(({ at, normal, sheet }) =>
    (sheet ? [1.5, -1.5] : [1.5]).flatMap(
      (gap) => block.indexOf(cellNear(at, (axis) => gap * normal[axis])) ?? [],
    ),
  );
  const pocket = block.flood(seeds, INSIDE);
  const isLining = (index: number): boolean =>
    block.marks[index] === BLOCKED &&
    block.neighboursOf(index).every((other) => block.marks[other] !== OUTSIDE);
  const lining = new Set(pocket.flatMap((index) => block.neighboursOf(index).filter(isLining)));
  const inBox = [...pocket, ...lining].flatMap((index) => {
    const cell = block
      .cellOf(index)
      .map((at, axis) => (periodic[axis] ? (at + cells[axis]) % cells[axis] : at));
    return cell.every((at, axis) => at >= 0 && at < cells[axis])
      ? cell[0] + cells[0] * (cell[1] + cells[1] * cell[2])
      : [];
  });
  return 2 * inBox.length > cells[0] * cells[2] * depth ? [] : inBox;
}
