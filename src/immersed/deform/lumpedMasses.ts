import { addScaled, length, subtract, type ReadonlyVector, type Vector } from "../../math/vectors.js";
import type { BodyShape } from "../shape/bodyShape.js";

/** A body's mass is lumped at no more than this many points, which the CPU moves at every step. */
const MOST_LUMPS = 600;

interface LumpedMass {
  /** Its place among the rig's attachments. */
  readonly attachment: number;
  readonly position: ReadonlyVector;
  readonly weight: number;
}

/** Merges the points of each cube of a lattice into the one nearest their centre. */
function mergeByCube(points: readonly LumpedMass[], side: number): LumpedMass[] {
  const cubes = new Map<string, LumpedMass[]>();
  for (const point of points) {
    const key = point.position.map((part) => Math.floor(part / side)).join();
    const cube = cubes.get(key) ?? [];
    cubes.set(key, cube);
    cube.push(point);
  }
  return [...cubes.values()].map((cube) => {
    const weight = cube.reduce((sum, point) => sum + point.weight, 0);
    const centre = cube.reduce<Vector>(
      (sum, one) => addScaled(sum, one.position, one.weight / weight),
      [0, 0, 0],
    );
    const distance = ({ position }: LumpedMass): number => length(subtract(position, centre));
    return { ...cube.reduce((best, one) => (distance(one) < distance(best) ? one : best)), weight };
  });
}

/**
 * The mass of a body, spread evenly through its solid, or over its sheets if it has none. Havok cannot wait for
 * the GPU, so these few of the body's points are moved on the CPU as well. Body frame, in cells.
 */
export class LumpedMasses {
  /** Their shares of the mass. */
  public readonly shares: readonly number[];
  /** Where they are in the shape that was read. */
  public readonly rest: readonly ReadonlyVector[];
  /** Their places among the attachments of its rig. */
  public readonly attachments: readonly number[];

  public constructor({ markers, innerPoints }: BodyShape, dimensions: 2 | 3) {
    const all =
      innerPoints.length > 0
        ? innerPoints.map(({ position, volume }, at) => ({
            attachment: markers.length + at,
            position,
            weight: volume,
          }))
        : markers.map(({ position, area }, attachment) => ({ attachment, position, weight: area }));
    const points = all.filter(({ weight }) => weight > 0);
    let lumps: readonly LumpedMass[] = points;
    for (
      let side = Math.ceil((points.length / MOST_LUMPS) ** (1 / dimensions));
      lumps.length > MOST_LUMPS;
      side++
    ) {
      lumps = mergeByCube(points, side);
    }
    const total = lumps.reduce((sum, { weight }) => sum + weight, 0);
    this.shares = lumps.map(({ weight }) => weight / total);
    this.rest = lumps.map(({ position }) => position);
    this.attachments = lumps.map(({ attachment }) => attachment);
  }
}
