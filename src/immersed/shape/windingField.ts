import { addScaledAt, scaleAt, type ReadonlyVector } from "../../math/vectors.js";
import type { BoxTree } from "./boxTree.js";
import { centreOf, type Facets } from "./facets.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "./slices.js";

/**
 * The generalised winding number: the signed solid angle of the facets, in whole turns. It is 1 inside
 * a closed surface, 0 outside, and passes smoothly through ½ across a hole. Far nodes count as dipoles.
 */
export class WindingField {
  /** For each node: its area, the centre of that area, the sum of area × normal, and the squared radius. */
  private readonly areas: Float64Array;
  private readonly centres: Float64Array;
  private readonly dipoles: Float64Array;
  private readonly radiiSquared: Float64Array;
  private readonly included: Uint8Array;

  /** The field is zero until `include` has run. */
  public constructor(
    private readonly facets: Facets,
    private readonly tree: BoxTree,
  ) {
    this.areas = new Float64Array(tree.nodeCount);
    this.centres = new Float64Array(3 * tree.nodeCount);
    this.dipoles = new Float64Array(3 * tree.nodeCount);
    this.radiiSquared = new Float64Array(tree.nodeCount);
    this.included = new Uint8Array(facets.count);
  }

  /** Makes this the field of the tree's facets that pass a test, as they are wound now. */
  public *include(test: (facet: number) => boolean): Sliced {
    const { facets, areas, centres, dipoles } = this;
    const { nodeCount, items, starts, ends, children } = this.tree;
    for (const sums of [areas, centres, dipoles]) sums.fill(0);
    yield* forEachSliced(nodeCount, MEDIUM_ITEMS, (fromLast) => {
      const node = nodeCount - 1 - fromLast;
      if (children[node] === 0) {
        for (let index = starts[node]; index < ends[node]; index++) {
          const facet = items[index];
          this.included[facet] = test(facet) ? 1 : 0;
          const area = this.included[facet] * facets.areas[facet];
          areas[node] += area;
          addScaledAt(dipoles, node, facets.normals, facet, area);
          for (let axis = 0; axis < 3; axis++)
            centres[3 * node + axis] += area * centreOf(facets, facet, axis);
        }
      } else {
        for (let child = children[node]; child < children[node] + 2; child++) {
          areas[node] += areas[child];
          addScaledAt(dipoles, node, dipoles, child, 1);
          addScaledAt(centres, node, centres, child, areas[child]);
        }
      }
      if (areas[node] > 0) scaleAt(centres, node, 1 / areas[node]);
      this.radiiSquared[node] = this.farthestCornerSquared(node);
    });
  }

  /** @param farRadii how many of its radii away a node must be to count as a dipole. */
  public at(point: ReadonlyVector, farRadii: number): number {
    const { facets, areas, centres, dipoles, radiiSquared, included } = this;
    const { items, starts, ends, children } = this.tree;
    const flat = facets.dimensions === 2;
    let angle = 0;
    const pending = [0];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (areas[node] === 0) continue;
      const x = centres[3 * node] - point[0];
      const y = centres[3 * node + 1] - point[1];
      const z = centres[3 * node + 2] - point[2];
      const squared = x * x + y * y + z * z;
      if (squared > farRadii * farRadii * radiiSquared[node]) {
        const flux = x * dipoles[3 * node] + y * dipoles[3 * node + 1] + z * dipoles[3 * node + 2];
        angle += flux / (flat ? squared : squared * Math.sqrt(squared));
      } else if (children[node] !== 0) {
        pending.push(children[node], children[node] + 1);
      } else {
        for (let index = starts[node]; index < ends[node]; index++) {
          if (!included[items[index]]) continue;
          angle += flat ? planeAngle(facets, items[index], point) : solidAngle(facets, items[index], point);
        }
      }
    }
    return angle / ((flat ? 2 : 4) * Math.PI);
  }

  private farthestCornerSquared(node: number): number {
    const { boxes } = this.tree;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const centre = this.centres[3 * node + axis];
      squared += Math.max(centre - boxes[6 * node + axis], boxes[6 * node + 3 + axis] - centre) ** 2;
    }
    return squared;
  }
}

function planeAngle({ positions, corners }: Facets, facet: number, point: ReadonlyVector): number {
  const ax = positions[3 * corners[3 * facet]] - point[0];
  const ay = positions[3 * corners[3 * facet] + 1] - point[1];
  const bx = positions[3 * corners[3 * facet + 1]] - point[0];
  const by = positions[3 * corners[3 * facet + 1] + 1] - point[1];
  return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
}

/** tan(Ω/2) = a·(b × c) / (|a||b||c| + (a·b)|c| + (b·c)|a| + (c·a)|b|), for corners a, b, c seen from the point. */
function solidAngle({ positions, corners }: Facets, facet: number, point: ReadonlyVector): number {
  const ax = positions[3 * corners[3 * facet]] - point[0];
  const ay = positions[3 * corners[3 * facet] + 1] - point[1];
  const az = positions[3 * corners[3 * facet] + 2] - point[2];
  const bx = positions[3 * corners[3 * facet + 1]] - point[0];
  const by = positions[3 * corners[3 * facet + 1] + 1] - point[1];
  const bz = positions[3 * corners[3 * facet + 1] + 2] - point[2];
  const cx = positions[3 * corners[3 * facet + 2]] - point[0];
  const cy = positions[3 * corners[3 * facet + 2] + 1] - point[1];
  const cz = positions[3 * corners[3 * facet + 2] + 2] - point[2];
  const a = Math.sqrt(ax * ax + ay * ay + az * az);
  const b = Math.sqrt(bx * bx + by * by + bz * bz);
  const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const triple = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const ab = ax * bx + ay * by + az * bz;
  const bc = bx * cx + by * cy + bz * cz;
  const ca = cx * ax + cy * ay + cz * az;
  return 2 * Math.atan2(triple, a * b * c + ab * c + bc * a + ca * b);
}
