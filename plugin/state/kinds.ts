// Babylon's values, as a saved state holds them.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { converted, list, NUMBER, record, TRIPLE } from "../../src/state/kinds.js";
import type { Pose } from "../math/pose.js";

export const VECTOR = converted(
  TRIPLE,
  (vector: Vector3) => vector.asArray(),
  (saved) => Vector3.FromArray(saved),
);
export const ROTATION = converted(
  list(NUMBER, 4),
  (rotation: Quaternion) => rotation.asArray(),
  (saved) => Quaternion.FromArray(saved),
);
export const POSE = record<Pose>({ position: ["position", VECTOR], rotation: ["rotation", ROTATION] });
export const VECTOR6 = list(NUMBER, 6);
export const MATRIX6 = list(VECTOR6, 6);
