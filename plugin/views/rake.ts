import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Emitter } from "./emitter.js";
import type { Ends } from "./viewSettings.js";
import { axesByFlowSpeed, type ViewSource } from "./viewSource.js";

/** The default rake spans this share of the box, and stands this share of it upstream of the centre. */
const SPAN = 0.6;
const UPSTREAM = 0.42;

/** A line across the stream near its inlet, upright if it can be. In still fluid it passes through the centre. */
export function defaultRake(source: ViewSource): Ends {
  const { flow, grid, box } = source;
  const size = Vector3.FromArray(grid.size);
  const along = axesByFlowSpeed(source).at(-1) === 1 && flow.y !== 0 ? Vector3.Right() : Vector3.Up();
  const middle = flow.normalizeToNew().multiplyInPlace(size).scaleInPlace(-UPSTREAM).addInPlace(box.center);
  const half = along.multiplyInPlace(size).scaleInPlace(SPAN / 2);
  return { from: middle.subtract(half), to: middle.add(half) };
}

/** Points that are evenly spread along the default rake. */
export function rowOfEmitters(source: ViewSource, count: number): Emitter[] {
  const { from, to } = defaultRake(source);
  return Array.from({ length: count }, (_, index) => ({
    source: Vector3.Lerp(from, to, (index + 0.5) / count),
  }));
}
