// What the demos of free swimmers share.
import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { FluidVolume, IFluidSwimming } from "babylon-immersed-fluid";
import { addReadout } from "./page.js";

/** The time in which the camera makes up most of its distance from the volume, in s of the wall clock. */
const CAMERA_LAG = 0.4;

/**
 * Keeps the studio's camera on the middle of a moving volume, or most of the way from there to a swimmer. The pointer still orbits
 * it, and the arrow keys are left for steering.
 */
export function trackWithCamera(scene: Scene, volume: FluidVolume, swimmer?: TransformNode): void {
  const camera = scene.activeCamera as ArcRotateCamera;
  camera.inputs.removeByType("ArcRotateCameraKeyboardMoveInput");
  camera.target.copyFrom(volume.center);
  scene.onBeforeRenderObservable.add(() => {
    const share = 1 - Math.exp(-scene.getEngine().getDeltaTime() / 1000 / CAMERA_LAG);
    const aim = Vector3.Lerp(volume.center, swimmer?.position ?? volume.center, 0.8);
    Vector3.LerpToRef(camera.target, aim, share, camera.target);
  });
}

/** Readouts of a swimmer's last cycle. */
export function showSwimming(scene: Scene, swimming: IFluidSwimming): void {
  const [showSpeed, showStrouhal, showEfficiency] = ["Speed", "Strouhal number", "Efficiency"].map(
    addReadout,
  );
  scene.onAfterRenderObservable.add(() => {
    const cycle = swimming.lastCycle;
    showSpeed(cycle ? `${cycle.speed.toFixed(2)} m/s` : "–");
    showStrouhal(cycle ? cycle.strouhalNumber.toFixed(2) : "–");
    showEfficiency(cycle ? `${Math.round(100 * cycle.efficiency)}%` : "–");
  });
}
