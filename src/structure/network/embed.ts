import { forEachSliced, HEAVY_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, dot, subtract, unit, vectorAt, type ReadonlyVector } from "../../math/vectors.js";
import { CellFinder, weightsIn } from "./cellFinder.js";
import { distance, faceNormal, pointsOf } from "./cellMesh.js";
import { nodesPerCellOf, type Embedding, type Network } from "./network.js";

/** A point this near to a node is that node, in cells: well above the rounding error of f64. */
const SAME_POINT = 1e-10;

/** Binds each point to its nearest cell, so that the network at rest gives the point back. 2D ignores z. */
export function* embed(points: Float64Array, network: Network): Sliced<Embedding> {
  const { dimensions, isSolid } = network;
  const mesh = { ...network, nodesPerCell: nodesPerCellOf(network) };
  const finder = yield* CellFinder.build(mesh);
  const cells = new Uint32Array(points.length / 3);
  const weights = new Float64Array(4 * cells.length);
  const heights = new Float64Array(cells.length);
  yield* forEachSliced(cells.length, 4 * HEAVY_ITEMS, (index) => {
    const point = vectorAt(points, index);
    if (dimensions === 2) point[2] = 0;
    cells[index] = finder.nearest(point, isSolid).cell;
    const corners = pointsOf(mesh, cells[index]);
    const same = corners.findIndex((corner) => distance(corner, point) <= SAME_POINT);
    if (same >= 0) {
      weights[4 * index + same] = 1;
    } else if (isSolid) {
      weights.set(weightsIn(corners, point), 4 * index);
    } else {
      const normal = unit(faceNormal(corners));
      heights[index] = dot(subtract(point, corners[0]), normal);
      weights.set(weightsOn(corners, addScaled(point, normal, -heights[index])), 4 * index);
    }
  });
  return { cells, weights, heights };
}

/** The weights of a face's corners for a point in its line or plane. */
function weightsOn(corners: readonly ReadonlyVector[], point: ReadonlyVector): number[] {
  const normal = faceNormal(corners);
  return corners.map(
    (_, corner) => dot(faceNormal(corners.with(corner, point)), normal) / dot(normal, normal),
  );
}
