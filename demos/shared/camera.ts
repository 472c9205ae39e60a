import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** How far the camera is turned to the right of the front, and tilted down. In radians. */
export interface Viewpoint {
  turn?: number;
  tilt?: number;
}

/** An orbiting camera that keeps a box at the origin in view, at any shape of window. */
export function addCamera(
  scene: Scene,
  size: Vector3,
  { turn = 0, tilt = 0 }: Viewpoint = {},
): ArcRotateCamera {
  const radius = 2.2 * size.length();
  const camera = new ArcRotateCamera(
    "camera",
    turn - Math.PI / 2,
    Math.PI / 2 - tilt,
    radius,
    Vector3.Zero(),
    scene,
  );
  camera.minZ = radius / 50;
  camera.lowerRadiusLimit = radius / 3;
  camera.upperRadiusLimit = 2 * radius;
  camera.wheelDeltaPercentage = 0.01;
  camera.attachControl();

  const width = size.x * Math.cos(turn) + size.z * Math.abs(Math.sin(turn));
  const height = size.y * Math.cos(tilt) + size.z * Math.abs(Math.sin(tilt));
  scene.onBeforeRenderObservable.add(() => {
    const aspect = scene.getEngine().getAspectRatio(camera);
    camera.fov = 2 * Math.atan((0.54 * Math.max(height, width / aspect)) / (radius - size.z / 2));
  });
  return camera;
}

/** A fixed camera that looks straight at a 2D box at the origin, and leaves the pointer free. */
export function addFlatCamera(scene: Scene, size: Vector3): void {
  addCamera(scene, new Vector3(size.x, size.y, 0).scale(0.925)).detachControl();
}

/** A 2D box of 1 m², in the shape of the canvas. */
export function sizeOfCanvas(scene: Scene): Vector3 {
  const aspect = Math.min(4, Math.max(0.25, scene.getEngine().getScreenAspectRatio()));
  return new Vector3(Math.sqrt(aspect), 1 / Math.sqrt(aspect), 0.1);
}
