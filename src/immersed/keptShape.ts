import type { Keeper, Run } from "../state/keeper.js";
import { areAsSaved, keepPoints } from "../state/keptPoints.js";
import { floats, optional } from "../state/kinds.js";
import { fromNearest } from "./nearestSaved.js";
import { markerDepth } from "./points.js";
import type { BodyShape } from "./shape/bodyShape.js";

/** One body's points, against those of a saved state. If any differ, all are laid afresh. */
export interface KeptShape {
  readonly markers: Run;
  readonly innerPoints: Run;
  /** The markers' stored forces. They sample a smooth field, so a new marker takes that of the nearest saved one. */
  readonly forces: Run;
}

/**
 * @param origin - see `keepPoints`
 * @param mayBeSame - false if the points lie on a network that is known to differ
 */
export function keepShape(
  state: Keeper,
  shape: BodyShape,
  origin?: ArrayLike<number>,
  mayBeSame = true,
): KeptShape {
  const positions = Float64Array.from(shape.markers.flatMap(({ position }) => position));
  const innerPositions = shape.innerPoints.flatMap(({ position }) => position);
  const markers = keepPoints(state.at("markers"), positions, origin, 0);
  const innerPoints = keepPoints(state.at("innerPoints"), innerPositions, origin, 0);
  const depths = Float32Array.from(shape.markers, markerDepth);
  const savedDepths = state.at("markers").value("depths", optional(floats(markers.savedCount)), depths);
  const isSame = mayBeSame && markers.isSame && innerPoints.isSame && areAsSaved(depths, savedDepths);
  return {
    markers: { ...markers, isSame },
    innerPoints: { ...innerPoints, isSame },
    forces: fromNearest({ ...markers, isSame }, positions),
  };
}
