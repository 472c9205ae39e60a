import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { checkVector, invalidValue, isRecord } from "./checks.js";

/** A world position or a node. It is the user's own object, so that it can be followed as it moves. */
export type Place = Vector3 | TransformNode;

export function checkPlace(owner: string, name: string, value: unknown, scene: Scene): Place {
  const isNode = value instanceof TransformNode;
  if (isNode ? value.isDisposed() || value.getScene() !== scene : !(isRecord(value) && "x" in value)) {
    throw invalidValue(owner, name, value, "a Vector3, or a mesh or node of this scene that is not disposed");
  }
  if (!isNode) {
    checkVector(owner, name, value);
  }
  return value as Place;
}
