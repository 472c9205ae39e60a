import { addScaled, dot, subtract, unit, type ReadonlyVector } from "../../math/vectors.js";
import { faceNormal, pointsOf } from "./cellMesh.js";
import type { SolidShape } from "./solidShape.js";

/** Sides whose normals are more than 50° apart may meet at a crease. */
const SHARP_COSINE = 0.64;
/** They do if each is still within 20° of its normal at this share of the way from there, as no round surface is. */
const SAME_SIDE_COSINE = 0.94;
const PROBE_SHARE = 0.3;
/** Sweeps of projections onto two or three planes, which reach where they meet. */
const SWEEPS = 12;

interface Side {
  readonly point: ReadonlyVector;
  readonly normal: ReadonlyVector;
}

/** The point near `start` of the crease or corner between the sides of a shape under some places, if any. */
export function findSharpPoint(
  shape: SolidShape,
  start: ReadonlyVector,
  places: readonly ReadonlyVector[],
): ReadonlyVector | undefined {
  const sides: Side[] = [];
  for (const place of places) {
    const side = sideUnder(shape, place);
    if (sides.every(({ normal }) => dot(normal, side.normal) < SHARP_COSINE)) sides.push(side);
  }
  if (sides.length < 2) return undefined;
  let meeting = start;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const { point, normal } of sides) {
      meeting = addScaled(meeting, normal, dot(subtract(point, meeting), normal));
    }
  }
  const reachesIt = ({ point, normal }: Side): boolean => {
    const probe = addScaled(meeting, subtract(point, meeting), PROBE_SHARE);
    return dot(sideUnder(shape, probe).normal, normal) > SAME_SIDE_COSINE;
  };
  return sides.every(reachesIt) ? shape.finder.nearest(meeting).point : undefined;
}

function sideUnder({ finder, surface }: SolidShape, place: ReadonlyVector): Side {
  const { cell, point } = finder.nearest(place);
  return { point, normal: unit(faceNormal(pointsOf(surface, cell))) };
}
