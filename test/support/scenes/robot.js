import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import {
  PhysicsConstraintAxis,
  PhysicsConstraintMotorType,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { HingeConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { addDynamicBody, createBox } from "./bodies.js";
import { range, vec } from "./measures.js";
import { angleOf } from "./sections.js";

const HINGE_AXIS = PhysicsConstraintAxis.ANGULAR_X;
/** The rate at which a velocity motor makes up an error of its angle, in 1/s. */
const CORRECTION = 10;

/** The angle of a wave that runs down a robot of length 1 once a second, at a distance from its nose. */
export const waveAngle = (distance, time) =>
  Math.sin((Math.PI / 2) * Math.min(1, time)) ** 2 *
  (0.25 + 0.45 * distance) *
  Math.sin(2 * Math.PI * (distance - time));

/** A chain of length 1 along x, of boxes hinged about z. */
export function addRobot(volume, scene, { count = 8, thickness = 0.03, depth = 1, density = 1000 } = {}) {
  const side = 1 / count;
  const links = range(count).map((index) => {
    const mesh = createBox(scene, vec(side, thickness, depth), vec((index + 0.5) * side - 0.5, 0, 0));
    return addDynamicBody(volume, mesh, density);
  });
  const axis = vec(0, 0, 1);
  const hinges = range(count - 1).map((index) => {
    const hinge = new HingeConstraint(vec(side / 2, 0, 0), vec(-side / 2, 0, 0), axis, axis, scene);
    links[index].physics.addConstraint(links[index + 1].physics, hinge);
    return hinge;
  });
  const average = (valueOf) =>
    links.reduce((sum, link) => sum.add(valueOf(link)), Vector3.Zero()).scale(1 / count);
  const end = ({ mesh }, sign) =>
    Vector3.TransformCoordinates(vec((sign * side) / 2, 0, 0), mesh.computeWorldMatrix(true));
  return {
    links,
    hinges,
    bodies: links.map(({ body }) => body),
    mass: count * links[0].mass,
    centre: () => average(({ mesh }) => mesh.position),
    velocity: () => average(({ physics }) => physics.getLinearVelocity()),
    bend: (joint) => angleOf(links[joint + 1].mesh) - angleOf(links[joint].mesh),
    wanted: (joint, time) => waveAngle((joint + 1.5) * side, time) - waveAngle((joint + 0.5) * side, time),
    widestGap: () =>
      Math.max(...hinges.map((_, at) => Vector3.Distance(end(links[at], 1), end(links[at + 1], -1)))),
  };
}

/** Drives the hinges by Havok's motors: `"position"` ones, or `"velocity"` ones with the wave's rate and a correction. */
export function driveByMotors({ system }, robot, type, maxTorque = 1e4) {
  const { POSITION, VELOCITY } = PhysicsConstraintMotorType;
  const plugin = robot.links[0].mesh.getScene().getPhysicsEngine().getPhysicsPlugin();
  for (const hinge of robot.hinges) {
    plugin.setAxisMotorType(hinge, HINGE_AXIS, type === "position" ? POSITION : VELOCITY);
    plugin.setAxisMotorMaxForce(hinge, HINGE_AXIS, maxTorque);
  }
  system.onBeforeStepObservable.add(({ time, dt }) =>
    robot.hinges.forEach((hinge, joint) => {
      const wanted = robot.wanted(joint, time);
      const before = robot.wanted(joint, time - dt);
      const rate = (wanted - before) / dt + CORRECTION * (before - robot.bend(joint));
      plugin.setAxisMotorTarget(hinge, HINGE_AXIS, type === "position" ? wanted : rate);
    }),
  );
}

/** Drives the hinges by opposite torques on their links: springs that pull toward the wave, with dampers. */
export function driveByTorques({ system }, robot, { stiffness, damping }) {
  const scene = robot.links[0].mesh.getScene();
  scene.onBeforePhysicsObservable.add(() => {
    const spins = robot.links.map(({ physics }) => physics.getAngularVelocity().z);
    const torques = robot.hinges.map(
      (_, joint) =>
        stiffness * (robot.wanted(joint, system.time) - robot.bend(joint)) -
        damping * (spins[joint + 1] - spins[joint]),
    );
    robot.links.forEach(({ physics }, link) =>
      physics.applyTorque(vec(0, 0, (torques[link - 1] ?? 0) - (torques[link] ?? 0))),
    );
  });
}
