import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { createSphere } from "./bodies.js";
import { vec } from "./measures.js";
import { canvasPictureAsync } from "./pictures.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

/** One of each type, with the options that bring in more of its shaders. */
const VIEWS = [
  { type: "tracers", count: 400 },
  { type: "streamlines", count: 12 },
  { type: "streaklines", pulses: true },
  { type: "slice", contours: 6 },
  { type: "vortices" },
  { type: "dye", lit: true, fadeTime: Infinity },
  { type: "surface", arrows: 30 },
  { type: "forces", components: "liftAndDrag" },
  { type: "markers" },
  { type: "grid" },
];

/** A spinning ball in a small tunnel, with every view, of which `pictureAsync(view)` shows one. */
export async function createEveryViewAsync(context, center = vec(0, 0, 0)) {
  const scene = createPlainScene(context);
  scene.clearColor = new Color4(0, 0, 0, 1);
  const camera = new FreeCamera("camera", center.add(vec(0, 0.9, -2.8)), scene);
  camera.setTarget(center);
  camera.minZ = 0.1;
  new HemisphericLight("sky", vec(0, 1, -0.5), scene);
  const options = {
    size: vec(2, 1.5, 1),
    center,
    resolution: 20,
    flow: vec(1, 0, 0),
    fluid: { density: 1, kinematicViscosity: 0.01 },
  };
  const volume = await createVolumeAsync(scene, options);
  volume.system.autoStep = false;
  volume.system.onWarningObservable.add(() => undefined);
  const ball = createSphere(scene, 0.6, center.clone(), { segments: 8 });
  ball.material = new StandardMaterial("ball", scene);
  ball.material.diffuseColor.setAll(0.3);
  volume.addBody(ball);
  const views = VIEWS.map((one) => volume.addView(one));
  await Promise.all(views.map((view) => view.whenReadyAsync()));
  volume.system.onBeforeStepObservable.add(({ dt }) => ball.rotate(vec(0, 0, 1), -3 * dt));
  for (let step = 0; step < 6; step++) await volume.system.stepAsync(0.25);
  do await canvasPictureAsync(scene, views);
  while (scene.getMeshByName("fluid surface").getTotalVertices() === 0);
  return {
    scene,
    camera,
    volume,
    ball,
    views,
    /** Hiding a view would drop its dye, so it is the cameras that are kept from the others. */
    pictureAsync(shown) {
      views.forEach((view) => view.meshes.forEach((mesh) => (mesh.layerMask = view === shown ? 1 : 0)));
      return canvasPictureAsync(scene, shown ? [shown] : []);
    },
  };
}
