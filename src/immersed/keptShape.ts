import type { Keeper, Run } from "../state/keeper.js";
import { areAsSaved, keepPoints } from "../state/keptPoints.js";
import { floats, optional } from "../state/kinds.js";
import { markerDepth } from "./points.js";
import type { BodyShape } from "./shape/bodyShape.js";

/** One body's points, against those of a saved state. If any differ, none of the saved ones is loaded. */
export interface KeptShape {
  readonly markers: Run;
  readonly innerPoints: Run;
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
  const [markers, innerPoints] = (["markers", "innerPoints"] as const).map((name) =>
    keepPoints(
      state.at(name),
      shape[name].flatMap(({ position }) => position),
      origin,
      0,
    ),
  );
  const depths = Float32Array.from(shape.markers, markerDepth);
  const savedDepths = state.at("markers").value("depths", optional(floats(markers.savedCount)), depths);
  const isSame = mayBeSame && markers.isSame && innerPoints.isSame && areAsSaved(depths, savedDepths);
  return { markers: { ...markers, isSame }, innerPoints: { ...innerPoints, isSame } };
}
