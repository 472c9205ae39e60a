// Babylon's and the coupling's values, as a saved state holds them.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { converted, list, NUMBER, optional, record, TRIPLE } from "../../src/state/kinds.js";
import type { Give } from "../coupling/freeBody.js";
import type { Pose } from "../mesh/meshSource.js";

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
export const POSE = record<Pose>({ position: VECTOR, rotation: ROTATION });
export const SIX = list(NUMBER, 6);
export const SIX_BY_SIX = list(SIX, 6);
export const GIVE = optional(
  record<Give>({ mass: NUMBER, moment: NUMBER, lag: NUMBER, lagTicks: NUMBER, anchors: NUMBER }),
);
