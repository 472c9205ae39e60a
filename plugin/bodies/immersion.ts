import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Pose } from "../math/pose.js";
import type { Box } from "../medium/box.js";
import type { ShapeProperties } from "./shapeProperties.js";

/** The part of a body's solid that is inside a volume. */
export interface Immersion {
  /** In m³. */
  readonly volume: number;
  /** In world space. */
  readonly centroid: Vector3;
  /** Set if the body lies across a face. */
  readonly isCrossing?: boolean;
}

/** A body may reach this far through a face, in cells, and count as inside: Havok lets a resting body sink a little. */
const RESTING_DEPTH = 0.05;

/** Where the body's centroid is. */
export function worldCentroid(
  properties: ShapeProperties,
  { position, rotation }: Pose,
  result = new Vector3(),
): Vector3 {
  return properties.centroid.applyRotationQuaternionToRef(rotation, result).addInPlace(position);
}

/** Changes smoothly as a body crosses a face: each inner point counts as a slab of its own thickness. */
export function measureImmersion(properties: ShapeProperties, pose: Pose, box: Box): Immersion {
  const centroid = worldCentroid(properties, pose);
  const gap = box.gapTo(centroid);
  if (gap <= -properties.radius || gap >= properties.radius) {
    return { volume: gap < 0 ? properties.volume : 0, centroid };
  }
  const { unit, unitVolume, dimensions } = box.grid;
  const origin = pose.position.asArray();
  const crossed = box.boundedAxes.flatMap((axis) => {
    const direction = Vector3.FromArray([0, 0, 1, 0, 0], 2 - axis).applyRotationQuaternion(
      pose.rotation.conjugate(),
    );
    const [least, most] = properties.extent(direction);
    const [low, high] = [box.low[axis] - origin[axis], box.high[axis] - origin[axis]];
    const isInside = least >= low - RESTING_DEPTH * unit && most <= high + RESTING_DEPTH * unit;
    return isInside ? [] : [{ direction, least, most, low, high }];
  });
  if (crossed.length === 0) {
    return { volume: properties.volume, centroid };
  }

  let volume = 0;
  const moment = Vector3.Zero();
  const position = Vector3.Zero();
  for (const point of properties.shape.innerPoints) {
    position.fromArray(point.position).scaleInPlace(unit);
    const halfSize = (unit * point.volume ** (1 / dimensions)) / 2;
    let inside = point.volume;
    for (const { direction, least, most, low, high } of crossed) {
      const along = position.dot(direction);
      const half = Math.max(1e-3 * unit, Math.min(halfSize, along - least, most - along));
      inside *= Math.max(0, Math.min(along + half, high) - Math.max(along - half, low)) / (2 * half);
    }
    volume += inside;
    position.scaleAndAddToRef(inside, moment);
  }
  if (volume === 0) {
    return { volume, centroid, isCrossing: true };
  }
  moment.scaleInPlace(1 / volume).applyRotationQuaternionInPlace(pose.rotation);
  return { volume: volume * unitVolume, centroid: moment.addInPlace(pose.position), isCrossing: true };
}
