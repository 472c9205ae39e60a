import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Scene } from "@babylonjs/core/scene.js";
import HavokPhysics from "@babylonjs/havok";

/** The default is no gravity, which a swimmer as dense as its fluid does not feel. */
export async function enableHavokAsync(scene: Scene, gravity = Vector3.Zero()): Promise<HavokPlugin> {
  const havok = new HavokPlugin(true, await HavokPhysics());
  scene.enablePhysics(gravity, havok);
  return havok;
}
