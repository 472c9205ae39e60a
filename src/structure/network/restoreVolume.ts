import type { Sliced } from "../../immersed/shape/slices.js";
import {
  addScaled,
  dot,
  length,
  subtract,
  unit,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import { CORNER_COSINE, faceNormal, meanOf, nodesOf, pointsOf, type CellMesh } from "./cellMesh.js";

/** A volume this near to the wanted one is left alone. */
const TOLERANCE = 0.002;
/** A node whose faces are all within a tenth of a degree of its normal lies on a flat side. */
const FLAT_COSINE = 1 - 1.5e-6;
/** No node moves further in one round than this share of its faces' size. */
const MAX_STEP = 0.15;
/** For each round, how sharp a node may be and still move. Creases and corners move only as a last resort. */
const ROUND_COSINES = [CORNER_COSINE, CORNER_COSINE, CORNER_COSINE, 0, 0, 0];

/** The signed volume that faces enclose; the area in 2D. */
export function enclosedVolume(surface: CellMesh, faces: readonly number[]): number {
  const [apex] = pointsOf(surface, faces[0]);
  let sum = 0;
  for (const face of faces) {
    const points = pointsOf(surface, face);
    sum += dot(faceNormal(points), subtract(points[0], apex));
  }
  return sum / (surface.nodesPerCell === 2 ? 2 : 6);
}

/** Gives back the volume that chords cut off a closed surface, by moving its curved parts along their normals. */
export function* restoreVolume(
  surface: CellMesh,
  faces: readonly number[],
  volume: number,
  canMove: (node: number, point: ReadonlyVector) => boolean,
): Sliced {
  const { positions, nodesPerCell: dimensions } = surface;
  for (const leastCosine of ROUND_COSINES) {
    const missing = volume - enclosedVolume(surface, faces);
    if (Math.abs(missing) <= TOLERANCE * volume) return;
    const movers = [...gatherNormals(surface, faces)].flatMap(([node, normals]) => {
      const sum = normals.reduce<Vector>((total, normal) => addScaled(total, normal, 1), [0, 0, 0]);
      const direction = unit(sum);
      const cosine = normals.reduce((least, normal) => Math.min(least, dot(unit(normal), direction)), 1);
      const reach = MAX_STEP * length(meanOf(normals)) ** (1 / (dimensions - 1));
      // The volume that the node adds for each unit of its travel.
      const gain = length(sum) / (dimensions === 2 ? 2 : 6);
      return cosine > leastCosine && cosine < FLAT_COSINE ? [{ node, direction, reach, gain }] : [];
    });
    const step = missing / movers.reduce((sum, { gain }) => sum + gain, 0);
    for (const { node, direction, reach } of movers) {
      const point = addScaled(vectorAt(positions, node), direction, Math.max(-reach, Math.min(reach, step)));
      if (canMove(node, point)) positions.set(point, 3 * node);
    }
    yield;
  }
}

function gatherNormals(surface: CellMesh, faces: readonly number[]): Map<number, Vector[]> {
  const normals = new Map<number, Vector[]>();
  for (const face of faces) {
    const normal = faceNormal(pointsOf(surface, face));
    for (const node of nodesOf(surface, face)) {
      if (!normals.has(node)) normals.set(node, []);
      normals.get(node)?.push(normal);
    }
  }
  return normals;
}
