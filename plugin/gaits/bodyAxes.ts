import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { FloatArray } from "@babylonjs/core/types.js";
import { checkDirection, invalidValue } from "../options/checks.js";

/** Unit vectors at right angles, in the body's own coordinates. Its midline runs through the origin. */
export interface BodyAxes {
  readonly tailward: Vector3;
  readonly sideways: Vector3;
}

/** The largest cosine between two directions that count as square to each other. */
const SQUARE = 1e-3;

export function checkAxes(owner: string, given: { forward?: unknown; sideways?: unknown }): BodyAxes {
  const tailward = checkDirection(owner, "forward", given.forward ?? new Vector3(-1, 0, 0)).negate();
  const sideways = checkDirection(owner, "sideways", given.sideways ?? new Vector3(0, 0, 1));
  if (Math.abs(tailward.dot(sideways)) > SQUARE) {
    throw invalidValue(owner, "sideways", given.sideways, "a direction at right angles to forward");
  }
  return { tailward, sideways };
}

/** The part along `direction` of the vector that starts at `values[at]`. */
export function partAlong(direction: Vector3, values: FloatArray, at: number): number {
  return direction.x * values[at] + direction.y * values[at + 1] + direction.z * values[at + 2];
}

/** The least part along `direction` of any point. */
export function leastAlong(direction: Vector3, positions: FloatArray): number {
  let least = Infinity;
  for (let at = 0; at < positions.length; at += 3)
    least = Math.min(least, partAlong(direction, positions, at));
  return least;
}
