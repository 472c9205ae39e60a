// The gallery's interactive scenes, in real water. Each gives its scene, its volume, how long to run it, and `place()`: the
// points whose paths are compared.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateFish, TravellingWave } from "babylon-immersed-fluid";
import { addDynamicBody, addPhysics, createBox, createSphere } from "./bodies.js";
import { vec } from "./measures.js";
import { addFin, addServo, finAngleAt } from "./mechanisms.js";
import { addRobot, driveByMotors } from "./robot.js";
import { addSwimmer } from "./swimmers.js";
import { WATER } from "./tank.js";
import { createHavokScene, createVolumeAsync } from "./world.js";

async function createWaterAsync(context, options, gravity = 0) {
  const scene = createHavokScene(context, { gravity });
  const volume = await createVolumeAsync(scene, options);
  volume.system.onWarningObservable.add(() => undefined);
  return { scene, volume };
}

/** @param cells - along its length of 1 m */
export async function createEelRobotAsync(context, { cells = 34, maxTorque = 1000 } = {}) {
  const options = { size: vec(2.8, 2, 0.1), dimensions: 2, cellSize: 1 / cells, boundaries: "slip" };
  const { scene, volume } = await createWaterAsync(context, { ...options, center: vec(-0.3, 0, 0) });
  const robot = addRobot(volume, scene, { thickness: 0.05, depth: 0.1, density: WATER });
  const wave = new TravellingWave({ length: 1, frequency: 1, amplitude: (share) => 0.025 + 0.075 * share });
  const angleOf = (link, time) => wave.angleAt((link + 0.5) / 8, time);
  driveByMotors(
    volume,
    { ...robot, wanted: (joint, time) => angleOf(joint + 1, time) - angleOf(joint, time) },
    "position",
    maxTorque,
  );
  return { scene, volume, duration: 3, place: () => [robot.centre()] };
}

/** @param cells - along its length of 0.3 m */
export async function createFishAsync(context, { cells = 20, boundaryLayer } = {}) {
  const length = 0.3;
  const options = { size: vec(2, 0.6, 1.2).scale(length), cellSize: length / cells };
  const { scene, volume } = await createWaterAsync(context, options);
  const mesh = CreateFish("fish", { length, tessellation: 40 }, scene);
  const { physics, mass } = addSwimmer(volume, mesh, { density: WATER, deforming: true, boundaryLayer });
  physics.setMassProperties({ mass, inertia: Vector3.Up(), inertiaOrientation: Quaternion.Identity() });
  volume.follow = mesh;
  const amplitude = (share) => length * (0.04 + 0.06 * share);
  const wave = new TravellingWave({ length, frequency: 2, wavelength: 0.8 * length, amplitude });
  volume.system.onBeforeStepObservable.add(({ time }) => wave.bend(mesh, time));
  return { scene, volume, duration: 2, place: () => [mesh.position.clone()] };
}

/** A servo swings an arm with a silicone fin in a stream. It also gives `swimming`, whose cycles have the fin's loads. */
export async function createServoFinAsync(context, { cells = 10, maxTorque = 10 } = {}) {
  const cellSize = 0.08 / cells;
  const options = { size: vec(0.32, 0.24, 0.06), center: vec(0.1, 0, 0), dimensions: 2, cellSize };
  const { scene, volume } = await createWaterAsync(context, { ...options, flow: vec(0.2, 0, 0) });
  const arm = addDynamicBody(volume, createBox(scene, vec(0.06, 0.012, 0.06), vec(0.03, 0, 0)), 1100);
  addServo(
    volume,
    addPhysics(createBox(scene, 0.005), 0),
    arm.physics,
    Vector3.Zero(),
    finAngleAt,
    maxTorque,
  );
  const swimming = volume.recordSwimming([arm.body, addFin(volume, arm.mesh, cellSize)], { frequency: 2 });
  return { scene, volume, swimming, duration: 1.7, place: () => [arm.mesh.position.clone()] };
}

/** The same on a free hull, in still water. */
export async function createFinRobotAsync(context, { cells = 10 } = {}) {
  const cellSize = 0.08 / cells;
  const options = { size: vec(0.64, 0.32, 0.06), center: vec(-0.1, 0, 0), dimensions: 2, cellSize };
  const { scene, volume } = await createWaterAsync(context, { ...options, boundaries: "slip" });
  const hull = addDynamicBody(volume, createBox(scene, vec(0.2, 0.03, 0.06), vec(-0.1, 0, 0)), WATER);
  const arm = addDynamicBody(volume, createBox(scene, vec(0.06, 0.012, 0.06), vec(0.03, 0, 0)), 1100);
  addServo(volume, hull.physics, arm.physics, Vector3.Zero(), finAngleAt);
  addFin(volume, arm.mesh, cellSize);
  return { scene, volume, duration: 2, place: () => [hull.mesh.position.clone()] };
}

/** Balls and cubes rise and sink. None has landed when it ends. @param cells - across a ball */
export async function createAquariumAsync(context, { cells = 6 } = {}) {
  const options = { size: vec(4.6, 2.8, 1.4), cellSize: 0.64 / cells, contain: true };
  const { scene, volume } = await createWaterAsync(context, options, 9.81);
  const meshes = [
    [createSphere(scene, 0.64, vec(-1.7, -0.95, 0)), 500],
    [createSphere(scene, 0.64, vec(-0.85, 0.95, 0)), 1200],
    [createBox(scene, 0.55, vec(0.85, -0.85, 0)), 917],
    [createBox(scene, 0.55, vec(1.7, 0.85, 0)), 1800],
  ].map(([mesh, density]) => addDynamicBody(volume, mesh, density).mesh);
  return { scene, volume, duration: 0.8, place: () => meshes.map(({ position }) => position.clone()) };
}
