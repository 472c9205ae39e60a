import { addScaled, dot, scale, type ReadonlyVector } from "../../math/vectors.js";
import type { BodyShape } from "./bodyShape.js";

/** A periodic axis of the box, in a body's frame, in cells. */
export interface Period {
  readonly direction: ReadonlyVector;
  /** Where the box's low face lies along it. */
  readonly start: number;
  readonly length: number;
}

/** A shape that falls short of a period by less than this, in cells, is taken to span it. */
const END_GAP = 0.05;

/**
 * The part of a shape within one period of an axis, if it spans that. Its ends would otherwise wrap round into
 * it, and count as surface or count twice. A point at the cut keeps the share of its patch or block that is within.
 */
export function withinPeriod(
  shape: BodyShape,
  { direction, start, length }: Period,
  dimensions: 2 | 3,
): BodyShape {
  const places = shape.markers.map(({ surfacePoint }) => dot(surfacePoint, direction));
  const [least, most] = [Math.min, Math.max].map((pick) => places.reduce((a, b) => pick(a, b)));
  if (most - least < length - END_GAP) return shape;

  const low = Math.max(least, Math.min(start, most - length));
  const shareAt = (place: number, size: number): number =>
    Math.max(0, Math.min(place + size / 2, low + length) - Math.max(place - size / 2, low)) / size;
  const isNearEnd = (place: number, gap = 1): boolean => Math.min(place - least, most - place) < gap;
  const numbers: number[] = [];
  let count = 0;
  const markers = shape.markers.flatMap((marker, index) => {
    // A face across the axis, such as an end cap, is wholly in or out.
    const lean = Math.sqrt(Math.max(1e-6, 1 - dot(marker.normal, direction) ** 2));
    const isEnd = lean < 0.1 && isNearEnd(places[index], END_GAP);
    const share = isEnd ? 0 : shareAt(places[index], lean * marker.area ** (1 / (dimensions - 1)));
    numbers.push(share > 0 ? count++ : Math.max(0, count - 1));
    // A marker that was retracted from an end goes back.
    const retracted =
      lean > 0.9 && isNearEnd(places[index]) ? places[index] - dot(marker.position, direction) : 0;
    return share > 0
      ? { ...marker, position: addScaled(marker.position, direction, retracted), area: share * marker.area }
      : [];
  });
  const block =
    shape.innerPoints.reduce((largest, { volume }) => Math.max(largest, volume), 0) ** (1 / dimensions);
  const innerPoints = shape.innerPoints.flatMap((point) => {
    const share = shareAt(dot(point.position, direction), block);
    return share > 0 ? { ...point, volume: share * point.volume, marker: numbers[point.marker] } : [];
  });
  const volume = innerPoints.reduce((sum, point) => sum + point.volume, 0);
  const weighted =
    volume > 0
      ? innerPoints
      : markers.map(({ surfacePoint, area }) => ({ position: surfacePoint, volume: area }));
  const moment = weighted.reduce<ReadonlyVector>(
    (sum, point) => addScaled(sum, point.position, point.volume),
    [0, 0, 0],
  );
  const centroid = scale(moment, 1 / weighted.reduce((sum, point) => sum + point.volume, 0));
  return { ...shape, markers, innerPoints, volume, centroid, uncut: shape.uncut ?? shape };
}
