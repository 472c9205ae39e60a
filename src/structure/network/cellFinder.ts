import { nearestBarycentric } from "../../immersed/shape/barycentric.js";
import { buildBoxTree, type BoxTree } from "../../immersed/shape/boxTree.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { addScaled, dot, subtract, vectorAt, type ReadonlyVector, type Vector } from "../../math/vectors.js";
import {
  CELL_FACES,
  countCells,
  determinant,
  distance,
  nodesOf,
  pointsOf,
  type CellMesh,
} from "./cellMesh.js";

/** The point of a mesh that is nearest to a place. */
export interface Nearest {
  readonly cell: number;
  readonly point: ReadonlyVector;
  readonly distance: number;
}

/** The weights of a solid cell's corners for a point. Some are negative if it is outside. */
export function weightsIn(corners: readonly ReadonlyVector[], point: ReadonlyVector): number[] {
  const whole = determinant(corners);
  return corners.map((_, corner) => determinant(corners.with(corner, point)) / whole);
}

/** Finds the cell nearest to a place. */
export class CellFinder {
  private readonly triangle = new Uint32Array(3);

  private constructor(
    private readonly mesh: CellMesh,
    private readonly tree: BoxTree,
    /** The lowest x, y, z of each cell, then the highest. */
    private readonly cellBoxes: Float64Array,
  ) {}

  /** @param mesh has at least one cell. */
  public static *build(mesh: CellMesh): Sliced<CellFinder> {
    const { positions, cells, nodesPerCell } = mesh;
    const items = new Uint32Array(countCells(mesh));
    const boxes = new Float64Array(6 * items.length);
    // The tree takes three points for each item, and a box's low and high corners stand for any cell.
    const corners = new Uint32Array(3 * items.length);
    yield* forEachSliced(items.length, LIGHT_ITEMS, (cell) => {
      items[cell] = cell;
      corners[3 * cell] = 2 * cell;
      corners[3 * cell + 1] = corners[3 * cell + 2] = 2 * cell + 1;
      for (let axis = 0; axis < 3; axis++) {
        let low = Infinity;
        let high = -Infinity;
        for (let corner = nodesPerCell * cell; corner < nodesPerCell * (cell + 1); corner++) {
          low = Math.min(low, positions[3 * cells[corner] + axis]);
          high = Math.max(high, positions[3 * cells[corner] + axis]);
        }
        boxes[6 * cell + axis] = low;
        boxes[6 * cell + 3 + axis] = high;
      }
    });
    return new CellFinder(mesh, yield* buildBoxTree(items, boxes, corners), boxes);
  }

  /** @param isSolid whether the cells fill space, so that a place can be inside one. */
  public nearest(place: ReadonlyVector, isSolid = false): Nearest {
    const { items, starts, ends, children, boxes } = this.tree;
    let best: Nearest = { cell: 0, point: place, distance: Infinity };
    let least = Infinity;
    const pending = [0];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (boxGapSquared(boxes, node, place) >= least) continue;
      const child = children[node];
      if (child !== 0) {
        const isFirstNearer = boxGapSquared(boxes, child, place) <= boxGapSquared(boxes, child + 1, place);
        pending.push(isFirstNearer ? child + 1 : child, isFirstNearer ? child : child + 1);
        continue;
      }
      for (let index = starts[node]; index < ends[node]; index++) {
        const cell = items[index];
        if (boxGapSquared(this.cellBoxes, cell, place) >= least) continue;
        const point = isSolid ? this.nearestIn(cell, place) : this.nearestOn(nodesOf(this.mesh, cell), place);
        const offset = subtract(point, place);
        if (dot(offset, offset) >= least) continue;
        least = dot(offset, offset);
        best = { cell, point, distance: Math.sqrt(least) };
      }
    }
    return best;
  }

  private nearestIn(cell: number, place: ReadonlyVector): ReadonlyVector {
    const nodes = nodesOf(this.mesh, cell);
    let nearest = place;
    weightsIn(pointsOf(this.mesh, cell), place).forEach((weight, opposite) => {
      if (weight >= 0) return;
      const face = CELL_FACES[nodes.length][opposite].map((corner) => nodes[corner]);
      const point = this.nearestOn(face, place);
      if (nearest === place || distance(point, place) < distance(nearest, place)) nearest = point;
    });
    return nearest;
  }

  private nearestOn(face: readonly number[], place: ReadonlyVector): Vector {
    const { positions } = this.mesh;
    const indices = this.triangle;
    for (let corner = 0; corner < 3; corner++) indices[corner] = face[Math.min(corner, face.length - 1)];
    const weights = nearestBarycentric({ positions, indices }, 0, place);
    let point: Vector = [0, 0, 0];
    for (let corner = 0; corner < 3; corner++) {
      point = addScaled(point, vectorAt(positions, indices[corner]), weights[corner]);
    }
    return point;
  }
}

function boxGapSquared(boxes: Float64Array, box: number, place: ReadonlyVector): number {
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) {
    const below = boxes[6 * box + axis] - place[axis];
    const above = place[axis] - boxes[6 * box + 3 + axis];
    if (below > 0) squared += below * below;
    else if (above > 0) squared += above * above;
  }
  return squared;
}
