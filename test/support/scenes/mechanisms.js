import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import {
  PhysicsConstraintAxis,
  PhysicsConstraintMotorType,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { HingeConstraint, LockConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { vec } from "./measures.js";

const AXIS = PhysicsConstraintAxis.ANGULAR_X;

/** Locks two Havok bodies, neither of them turned, as they lie. */
export function lock(first, second) {
  const { position } = first.transformNode;
  const pivot = second.transformNode.position.subtract(position);
  first.addConstraint(
    second,
    new LockConstraint(pivot, Vector3.Zero(), Vector3.Up(), Vector3.Up(), first.transformNode.getScene()),
  );
}

/** Hinges them about z at a world position, with a position motor. Returns the function that sets its target. */
export function addHinge(first, second, pivot, maxTorque) {
  const scene = first.transformNode.getScene();
  const [a, b] = [first, second].map(({ transformNode }) => pivot.subtract(transformNode.position));
  const hinge = new HingeConstraint(a, b, vec(0, 0, 1), vec(0, 0, 1), scene);
  first.addConstraint(second, hinge);
  const plugin = scene.getPhysicsEngine().getPhysicsPlugin();
  plugin.setAxisMotorType(hinge, AXIS, PhysicsConstraintMotorType.POSITION);
  plugin.setAxisMotorMaxForce(hinge, AXIS, maxTorque);
  return (angle) => plugin.setAxisMotorTarget(hinge, AXIS, angle);
}

/** The same, with the angle `angleAt(time)`. */
export function addServo({ system }, first, second, pivot, angleAt, maxTorque = 10) {
  const setTarget = addHinge(first, second, pivot, maxTorque);
  system.onBeforeStepObservable.add(({ time }) => setTarget(angleAt(time)));
}

/** 15° at 2 Hz. */
export const finAngleAt = (time) => 0.26 * Math.sin(4 * Math.PI * time) * Math.min(1, 4 * time);

/** A silicone fin, clamped to a peduncle that lies from x = 0 to 0.06 m. */
export function addFin(volume, peduncle, cellSize) {
  const mesh = CreateGround("fin", { width: 0.08, height: 0.06 }, volume.scene);
  mesh.position.x = 0.1;
  const attachments = [{ to: peduncle, where: ({ x }) => x < 0.0601, clamp: true }];
  return volume.addSoftBody(mesh, {
    density: 1100,
    youngModulus: 5e6,
    thickness: 0.003,
    elementSize: 2 * cellSize,
    attachments,
  });
}
