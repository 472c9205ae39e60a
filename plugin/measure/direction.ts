import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { checkVector, invalidValue } from "../options/checks.js";

/** Takes a vector of any length but zero, and returns a unit vector. */
export function checkDirection(owner: string, name: string, value: unknown): Vector3 {
  const vector = checkVector(owner, name, value);
  const scale = 1 / Math.hypot(vector.x, vector.y, vector.z);
  if (!Number.isFinite(scale)) {
    throw invalidValue(owner, name, value, "a Vector3 that is not zero");
  }
  return vector.scaleInPlace(scale);
}
