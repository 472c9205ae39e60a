import { Vector3, type Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { angularPart, join, linearPart, turnBetween, turned, type Vector6 } from "./spatial.js";

/** A rigid frame in world space, in m. */
export interface Pose {
  position: Vector3;
  rotation: Quaternion;
}

const [travel, turn] = [Vector3.Zero(), Vector3.Zero()];

/** The move from one pose to another: how far a point of the body travels, and how the body turns. */
export function moveBetween(from: Pose, to: Pose): Vector6 {
  return join(
    to.position.subtractToRef(from.position, travel),
    turnBetween(from.rotation, to.rotation, turn),
  );
}

export function movedBy(pose: Pose, move: Vector6, share: number): Pose {
  return {
    position: linearPart(move).scaleInPlace(share).addInPlace(pose.position),
    rotation: turned(pose.rotation, angularPart(move, turn).scaleInPlace(share)),
  };
}
