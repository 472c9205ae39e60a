import { Quaternion, type Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { invalidValue } from "../options/checks.js";

/** Shared by all gaits, so that one which takes over a node finds its rest pose, not the last stroke. */
const restPoses = new WeakMap<TransformNode, { position: Vector3; rotation: Quaternion }>();

export function checkNode(owner: string, name: string, value: unknown): void {
  if (!(value instanceof TransformNode)) throw invalidValue(owner, name, value, "a mesh or a TransformNode");
}

/** Turns a node about its origin and then shifts it, both in the axes of the pose that it had when first moved. */
export function moveFromRest(node: TransformNode, turn: Quaternion, shift?: Vector3): void {
  const rotation = (node.rotationQuaternion ??= Quaternion.FromEulerVector(node.rotation));
  const rest = restPoses.get(node) ?? { position: node.position.clone(), rotation: rotation.clone() };
  restPoses.set(node, rest);
  rest.rotation.multiplyToRef(turn, rotation);
  if (shift) rest.position.addToRef(shift.applyRotationQuaternion(rest.rotation), node.position);
}
