// Dye among a scene's lights, shadows and glass.
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { PointLight } from "@babylonjs/core/Lights/pointLight.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { createBox } from "../../support/scenes/bodies.js";
import { mean, peak, range, vec } from "../../support/scenes/measures.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { PIXELS, pixelAt } from "../../support/scenes/studio.js";
import { stepAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

const WHITE = Color3.White();
const at = (picture, x, y) => pixelAt(picture, x / 2, y / 2);
const meanRound = (picture, x, y) =>
  mean(
    range(49).map((index) => at(picture, x + ((index % 7) - 3) / 64, y + (Math.floor(index / 7) - 3) / 64).r),
  );

async function createPuffAsync(context, options, position = vec(0, 0, 0), radius = 0.6) {
  const stage = await createShownVolumeAsync(context, { resolution: 24 });
  const dye = await stage.addViewAsync({ type: "dye", emitter: null, fadeTime: Infinity, ...options });
  dye.splat({ position, radius, color: WHITE });
  return { ...stage, dye };
}

async function litAsync(context) {
  const { scene, dye, pictureAsync } = await createPuffAsync(context, { lit: true, opacity: 0.5 });
  const night = await pictureAsync();
  const sun = new DirectionalLight("sun", vec(1, 0, 0), scene);
  sun.diffuse.set(1, 0.5, 0);
  const day = await pictureAsync();
  sun.intensity = 0.5;
  const dusk = await pictureAsync();
  sun.dispose();
  new PointLight("lamp", vec(0, 3, 0), scene);
  const lamplit = await pictureAsync();
  dye.setOptions({ opacity: 0.05 });
  dye.splat({ position: vec(0, 0, 0), radius: 5, color: WHITE });
  const filled = await pictureAsync();
  return [
    { label: "with no light", measured: peak(night.map(({ r }) => r)), equals: 0 },
    { label: "on the side of the sun", measured: at(day, -0.35, 0).r, atLeast: 0.5 },
    {
      label: "its green over its red",
      measured: at(day, -0.35, 0).g / at(day, -0.35, 0).r,
      reference: 0.5,
      tolerance: 0.03,
    },
    { label: "the far side over that", measured: at(day, 0.35, 0).r / at(day, -0.35, 0).r, atMost: 0.6 },
    {
      label: "at half the intensity",
      measured: at(dusk, -0.35, 0).r / at(day, -0.35, 0).r,
      reference: 0.5,
      tolerance: 0.03,
    },
    {
      label: "under a lamp: the bottom over the top",
      measured: at(lamplit, 0, -0.35).r / at(lamplit, 0, 0.35).r,
      atMost: 0.6,
    },
    {
      label: "in a full box: at a face, over the middle",
      measured: at(filled, 0.97, 0).r / at(filled, 0, 0).r,
      atMost: 0.1,
    },
  ];
}

/** A puff of optical depth τ through its middle lets e^−τ of the sun reach the wall behind it. */
async function shadowAsync(context) {
  const { scene, dye, showAsync, pictureAsync } = await createPuffAsync(
    context,
    { opacity: 0.08 },
    vec(-0.5, 0, 0),
    0.4,
  );
  const wall = createBox(scene, vec(3, 3, 0.1), vec(0, 0, 1.05));
  Object.assign(wall, {
    receiveShadows: true,
    material: Object.assign(new StandardMaterial("wall", scene), { specularColor: Color3.Black() }),
  });
  const sun = Object.assign(new DirectionalLight("sun", vec(1, 0, 1), scene), {
    position: vec(-3, 0, -3),
    shadowMinZ: 0.1,
    shadowMaxZ: 8,
  });
  const shadows = Object.assign(new ShadowGenerator(256, sun), { usePercentageCloserFiltering: true });
  shadows.addShadowCaster(dye.meshes[0]);
  await showAsync();
  await scene.whenReadyAsync(true);
  await showAsync();
  const picture = await pictureAsync();
  // Undiluted dye stops 30 over the box's side. The puff is full to half its radius, and fades evenly to its rim.
  const depth = 0.08 * (30 / 2) * 1.5 * 0.4;
  return [
    {
      label: "light in the shadow, over that beside it",
      measured: meanRound(picture, 0.5, 0) / meanRound(picture, 0.5, 0.7),
      reference: Math.exp(-depth),
      tolerance: 0.12,
    },
  ];
}

async function glassAsync(context) {
  const { scene, camera, showAsync, pictureAsync } = await createPuffAsync(context, {});
  const tank = createBox(scene, 2.1, vec(0, 0, 0.05));
  tank.material = Object.assign(new StandardMaterial("glass", scene), { alpha: 0.4 });
  camera.mode = Camera.PERSPECTIVE_CAMERA;
  await showAsync();
  const brightness = [];
  for (const angle of [1.45, 1.52, 1.6, 1.67]) {
    camera.position = vec(5 * Math.sin(angle), 0, 5 * Math.cos(angle));
    camera.setTarget(vec(0, 0, 0));
    brightness.push(at(await pictureAsync(), 0, 0).r);
  }
  return [
    { label: "the dye through the glass", measured: brightness[0], atLeast: 0.2, atMost: 0.6 },
    {
      label: "its change as the camera passes the side",
      measured: peak(brightness.map((value) => value / brightness[0] - 1)),
      atMost: 0.1,
    },
  ];
}

async function refinedAsync(context) {
  const refine = { center: vec(0, 0, 0), size: vec(1.6, 1.2, 2) };
  const options = { size: vec(12, 6, 2), dimensions: 2, cellSize: 0.025, refine, flow: vec(1, 0, 0) };
  const { volume, addViewAsync, pictureAsync } = await createShownVolumeAsync(context, options);
  await addViewAsync({
    type: "dye",
    color: WHITE,
    emitter: range(7).map((line) => vec(-0.7, 0.15 * (line - 3), 0)),
  });
  await stepAsync(volume, 2, 0.15);
  const picture = await pictureAsync();
  const column = range(PIXELS).map((row) => picture[row * PIXELS + PIXELS / 4].r);
  return [
    {
      label: "separate lines",
      measured: column.filter((value, row) => value > 0.3 && column[row - 1] <= 0.3).length,
      equals: 7,
    },
  ];
}

async function splatAsync(context) {
  const { volume, addViewAsync, pictureAsync } = await createShownVolumeAsync(context, {
    dimensions: 2,
    resolution: 32,
  });
  const dye = await addViewAsync({ type: "dye", emitter: null, fadeTime: Infinity });
  dye.splat({ position: vec(-0.3, 0.2, 0), radius: 0.25, color: Color3.Green(), velocity: vec(1, 0, 0) });
  const paused = await pictureAsync();
  await stepAsync(volume, 6, 0.01);
  const [pushed] = await velocitiesAtAsync(volume, [vec(-0.3, 0.2, 0)]);
  const energyAsync = async () => (await volume.getDiagnosticsAsync()).kineticEnergy;
  const energy = await energyAsync();
  await stepAsync(volume, 5, 0.1);
  const middleOf = (picture) =>
    mean(picture.flatMap(({ g }, index) => (g > 0.3 ? [(2 * (index % PIXELS) + 1) / PIXELS - 1] : [])));
  return [
    { label: "the blot before any step, m", measured: middleOf(paused), reference: -0.3, tolerance: 0.03 },
    { label: "its fluid's speed, m/s", measured: pushed.x, atLeast: 0.6, atMost: 1.05 },
    {
      label: "the energy later, over that after the push",
      measured: (await energyAsync()) / energy,
      atMost: 1,
    },
    {
      label: "how far the blot has gone, m",
      measured: middleOf(await pictureAsync()) + 0.3,
      atLeast: 0.1,
      atMost: 0.56,
    },
  ];
}

export default [
  {
    name: "dyeLit",
    title: "lit dye takes the scene's lights, shades itself and fades at the faces",
    run: litAsync,
  },
  { name: "dyeShadow", title: "dye casts the shadow of its optical depth", run: shadowAsync },
  {
    name: "dyeInGlass",
    title: "dye in a glass tank stays as bright while the camera orbits",
    run: glassAsync,
  },
  {
    name: "dyeRefined",
    title: "point emitters on a refined grid draw lines of their own",
    run: refinedAsync,
  },
  { name: "dyeSplat", title: "a splat dyes a ball at once, and pushes it for a moment", run: splatAsync },
];
