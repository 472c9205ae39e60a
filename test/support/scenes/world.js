import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { vec } from "./measures.js";

/** In m/s². */
export const GRAVITY = 9.81;

/** One frame at 60 Hz, in s. */
export const FRAME = 1 / 60;

/** So thin that a body in it moves as in a vacuum, while the coupling still runs. */
export const NEAR_VACUUM = { density: 1e-3, kinematicViscosity: 1e-3 };

/** A scene with no physics engine, and by default no gravity, so that a force holds no buoyancy. */
export function createPlainScene({ createScene }, { gravity = 0, rightHanded = false } = {}) {
  const scene = createScene();
  scene.useRightHandedSystem = rightHanded;
  scene.gravity = vec(0, -gravity, 0);
  return scene;
}

/** A scene with Havok. `gravity` points down y. */
export function createHavokScene(context, { gravity = GRAVITY, rightHanded = false } = {}) {
  const scene = context.createScene();
  scene.useRightHandedSystem = rightHanded;
  scene.enablePhysics(vec(0, -gravity, 0), new HavokPlugin(true, context.havok));
  return scene;
}

/** A volume whose reported errors fail the case: a recovery must not pass for a sound run. */
export async function createVolumeAsync(scene, options, name = "fluid") {
  const volume = await FluidVolume.CreateAsync(name, options, scene);
  volume.system.onErrorObservable.add((error) => Logger.Error(`${error.code}: ${error.message}`));
  scene.metadata?.noteVolume?.(volume);
  return volume;
}

/** Takes `steps` steps of `dt`, and returns what `record(time)` gave after each. */
export async function stepAsync({ system }, steps, dt = FRAME, record = () => undefined) {
  const records = [];
  for (let step = 0; step < steps; step++) {
    await system.stepAsync(dt);
    records.push(await record(system.time));
  }
  return records;
}

export async function velocitiesAtAsync(volume, points) {
  return (await volume.sampleAsync(points)).map(({ velocity }) => velocity);
}

export async function maxSpeedAsync(volume) {
  return (await volume.getDiagnosticsAsync()).maxSpeed;
}

/** A list that fills with what the observable notifies. */
export function collect(observable) {
  const events = [];
  observable.add((event) => events.push(event));
  return events;
}
