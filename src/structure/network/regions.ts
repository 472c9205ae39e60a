import { buildBoxTree, nearestVertex } from "../../immersed/shape/boxTree.js";
import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../../immersed/shape/slices.js";
import { vectorAt, type ReadonlyVector } from "../../math/vectors.js";
import { distance } from "./cellMesh.js";

/** The bits of the regions that a point is in. */
export type RegionsAt = (position: ReadonlyVector) => number;

export function* readRegions(positions: Float64Array, regionsAt: RegionsAt): Sliced<Uint32Array> {
  const regions = new Uint32Array(positions.length / 3);
  yield* forEachSliced(regions.length, MEDIUM_ITEMS, (node) => {
    regions[node] = regionsAt(vectorAt(positions, node));
  });
  return regions;
}

/** Where a vertex is in a region that has no node within `reach`, puts the nearest node in that region. */
export function* claimNodes(
  regions: Uint32Array,
  positions: Float64Array,
  vertices: Float64Array,
  regionsAt: RegionsAt,
  reach: number,
): Sliced {
  const wanted = yield* readRegions(vertices, regionsAt);
  const allBits = wanted.reduce((bits, own) => bits | own, 0);
  if (allBits === 0) return;
  const nodes = regions.map((_, node) => node);
  const tree = yield* buildBoxTree(nodes.slice(), positions);
  for (let bit = 1; bit !== 0; bit <<= 1) {
    if (!(allBits & bit)) continue;
    const members = nodes.filter((node) => regions[node] & bit);
    const memberTree = members.length > 0 && (yield* buildBoxTree(members, positions));
    yield* forEachSliced(wanted.length, MEDIUM_ITEMS, (vertex) => {
      if (!(wanted[vertex] & bit)) return;
      const point = vectorAt(vertices, vertex);
      const member = memberTree && vectorAt(positions, nearestVertex(memberTree, positions, point));
      if (!member || distance(member, point) > reach) regions[nearestVertex(tree, positions, point)] |= bit;
    });
  }
}
