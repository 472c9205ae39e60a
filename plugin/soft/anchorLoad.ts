import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { length, type ReadonlyVector } from "../../src/math/vectors.js";
import type { Model } from "../../src/structure/model.js";
import type { Units } from "../medium/units.js";
import type { Anchor } from "./anchor.js";

/** A sheet moves the fluid within about this share of its width. */
const ADDED_REACH = 0.5;

/** What one of a soft body's anchors holds. A clamp or a solid bears on it with its whole shape, and a pin or a cord where it is. */
export function loadOf(model: Model, hold: number, units: Units): Anchor["load"] {
  const { isClamp, cordsFrom, toAnchor = (position: ReadonlyVector) => position } = model.holds[hold];
  const placesOf = (isWanted: (node: Model["nodes"][number]) => boolean) =>
    model.nodes.filter(isWanted).map(({ position }) => toAnchor(position));
  const supports = placesOf(({ kind, anchor }) => kind === "support" && anchor === hold);
  const isWhole = !cordsFrom && (isClamp || model.network.isSolid);
  const places = (isWhole ? placesOf(({ kind }) => kind === "material") : supports).map((place) =>
    Vector3.FromArray(place).scaleInPlace(units.length),
  );
  const centroid = places.reduce(
    (sum, place) => place.scaleAndAddToRef(1 / places.length, sum),
    Vector3.Zero(),
  );
  return {
    radius: units.length * supports.reduce((most, place) => Math.max(most, length(place)), 0),
    mass: units.mass * (model.mass + ADDED_REACH * model.width * model.area),
    centroid,
    variance: places.reduce(
      (sum, place) => sum + Vector3.DistanceSquared(place, centroid) / places.length,
      0,
    ),
  };
}
