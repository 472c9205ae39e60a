import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, vectorAt } from "../../math/vectors.js";
import { determinant, type CellMesh } from "./cellMesh.js";
import type { OrientedBox } from "./orientedBox.js";

/**
 * By dimensions, the cells of one block. A corner's bits are its steps along the axes. The next block is the
 * mirror image, so diagonals meet and the pattern has no handedness.
 */
export const BLOCK_CELLS: Readonly<Record<number, readonly (readonly number[])[]>> = {
  2: [
    [0, 1, 3],
    [0, 3, 2],
  ],
  3: [
    [0, 3, 5, 6],
    [1, 0, 3, 5],
    [2, 0, 3, 6],
    [4, 0, 5, 6],
    [7, 3, 5, 6],
  ],
};

/** Fills a box with positive cells. @param counts the blocks along each of two or three axes. */
export function* buildLattice(box: OrientedBox, counts: readonly number[]): Sliced<CellMesh> {
  const nodeCounts = counts.map((count) => count + 1);
  const positions = new Float64Array(3 * product(nodeCounts));
  yield* forEachSliced(positions.length / 3, MEDIUM_ITEMS, (node) => {
    const point = stepsOf(node, nodeCounts).reduce(
      (sum, step, axis) => addScaled(sum, box.axes[axis], (step / counts[axis]) * box.extents[axis]),
      box.origin,
    );
    positions.set(point, 3 * node);
  });

  const cells: number[] = [];
  yield* forEachSliced(product(counts), MEDIUM_ITEMS, (block) => {
    const steps = stepsOf(block, counts);
    const nodeAt = (corner: number): number =>
      steps.reduceRight(
        (node, step, axis) => node * nodeCounts[axis] + step + (((corner >> axis) ^ step) & 1),
        0,
      );
    for (const corners of BLOCK_CELLS[counts.length]) {
      const nodes = corners.map(nodeAt);
      if (determinant(nodes.map((node) => vectorAt(positions, node))) < 0) nodes.push(...nodes.splice(-2, 1));
      cells.push(...nodes);
    }
  });
  return { positions, cells: new Uint32Array(cells), nodesPerCell: counts.length + 1 };
}

export function product(factors: readonly number[]): number {
  return factors.reduce((result, factor) => result * factor, 1);
}

function stepsOf(index: number, counts: readonly number[]): number[] {
  return counts.map((count, axis) => Math.floor(index / product(counts.slice(0, axis))) % count);
}
