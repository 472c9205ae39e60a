import { vectorAt, type ReadonlyVector } from "../math/vectors.js";
import type { Run } from "../state/keeper.js";
import type { KeptPoints } from "../state/keptPoints.js";
import { buildBoxTree, nearestVertex } from "./shape/boxTree.js";
import { finish } from "./shape/slices.js";

/** Returns the function that gives the index of the nearest of some points. */
export function nearestOf(positions: Float64Array): (point: ReadonlyVector) => number {
  const items = Uint32Array.from({ length: positions.length / 3 }, (_, index) => index);
  const tree = finish(buildBoxTree(items, positions));
  return (point) => nearestVertex(tree, positions, point);
}

/** Has each point take the record of the saved point that lay nearest at rest, if the state says where those lay. */
export function fromNearest(kept: KeptPoints, positions: Float64Array): Run {
  const { savedPositions, count } = kept;
  const findSources = (saved: Float64Array): number[] => {
    const nearest = nearestOf(saved);
    return Array.from({ length: count }, (_, point) => nearest(vectorAt(positions, point)));
  };
  let sources: number[] | undefined;
  return savedPositions?.length
    ? { ...kept, sources: () => (sources ??= findSources(savedPositions)) }
    : kept;
}
