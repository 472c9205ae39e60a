// Scenes on the WebGL engine, beside the same on WebGPU. They need a page.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { FluidPanel } from "babylon-immersed-fluid/gui";
import { computeEngineOf } from "../../../dist/plugin/engine/computeEngine.js";
import { createBox } from "../../support/scenes/bodies.js";
import { createThinPieces } from "../../support/scenes/debris.js";
import { errorOfAsync, mean, range, vec } from "../../support/scenes/measures.js";
import { createParticles } from "../../support/scenes/particles.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { canvasPictureAsync, changesBetween, similarity } from "../../support/scenes/pictures.js";
import { REFERENCE_SCENES } from "../../support/scenes/referenceScenes.js";
import { gapBetween, observeAsync } from "../../support/scenes/savedScenes.js";
import { onBothEnginesAsync, withWebGlAsync } from "../../support/scenes/webGl.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

function lookAt(scene, center, distance) {
  scene.clearColor = new Color4(0, 0, 0, 1);
  new HemisphericLight("sky", vec(0.3, 1, -1), scene);
  const camera = new FreeCamera("camera", center.add(vec(0, 0, -distance)), scene);
  camera.minZ = distance / 100;
  return camera;
}

const litShare = ({ data }) =>
  mean(range(data.length / 4).map((pixel) => Number(data[4 * pixel] + data[4 * pixel + 1] > 30)));

async function motionAsync(context) {
  const rows = [];
  for (const name of ["light", "flag", "following"]) {
    const [own, other] = await onBothEnginesAsync(context, async (host) => {
      const volume = await REFERENCE_SCENES[name](host);
      volume.system.autoStep = false;
      await stepAsync(volume, 8);
      const { scene } = volume;
      const material = Object.assign(new StandardMaterial("both sides", scene), { backFaceCulling: false });
      scene.meshes.forEach((mesh) => (mesh.material = material));
      lookAt(scene, volume.center, 2);
      const seen = { motion: await observeAsync(volume), picture: await canvasPictureAsync(scene) };
      scene.dispose();
      return seen;
    });
    rows.push(
      {
        label: `${name}: gap in the flow, the loads and the places`,
        measured: gapBetween(own.motion, other.motion),
        atMost: 1e-3,
      },
      {
        label: `${name}: similarity of the meshes as drawn`,
        measured: similarity(own.picture, other.picture),
        atLeast: 0.97,
      },
    );
  }
  return rows;
}

async function createStreamAsync(host, options) {
  const scene = createPlainScene(host);
  lookAt(scene, vec(0, 0, 0), 2.4);
  scene.useConstantAnimationDeltaTime = true;
  const volume = await createVolumeAsync(scene, {
    size: vec(2, 2, 0.1),
    dimensions: 2,
    resolution: 16,
    flow: vec(0.5, 0, 0),
    ...options,
  });
  volume.system.autoStep = false;
  volume.system.onWarningObservable.add(() => undefined);
  return { scene, volume };
}

/** The mean x of what is bright, in m. The picture is 2.03 m wide in the fluid's plane. */
function middleOf({ data, width }) {
  const columns = range(data.length / 4).flatMap((pixel) => (data[4 * pixel] > 100 ? [pixel % width] : []));
  return 2.03 * ((mean(columns) + 0.5) / width - 0.5);
}

const effectsAsync = (context) =>
  withWebGlAsync(context, async (host) => {
    const { scene, volume } = await createStreamAsync(host);
    const start = vec(-0.6, 0, 0);
    const rows = [];
    for (const [label, create, carry] of [
      [
        "particles",
        () => createParticles(ParticleSystem, scene, start),
        (source) => volume.carryParticles(source),
      ],
      [
        "particles on the GPU",
        () => createParticles(GPUParticleSystem, scene, start),
        (source) => volume.carryParticles(source),
      ],
      [
        "debris",
        () => createThinPieces(scene, [start], 0.1),
        (source) => volume.addDebris(source, { size: 1e-4, density: 1000 }),
      ],
    ]) {
      const source = create();
      const effect = carry(source);
      const middleAsync = async () => middleOf(await canvasPictureAsync(scene, [effect]));
      while (Number.isNaN(await middleAsync()));
      const places = await stepAsync(volume, 8, 0.2, middleAsync);
      rows.push({
        label: `${label}: speed`,
        measured: places[7] - places[2],
        reference: 0.5,
        tolerance: 0.04,
      });
      source.dispose();
    }
    const bare = await canvasPictureAsync(scene);
    new FluidPanel(volume, { isCollapsed: false });
    rows.push({
      label: "share that the panel covers",
      measured: mean(
        changesBetween(bare, await canvasPictureAsync(scene)).map((change) => Number(change > 0)),
      ),
      atLeast: 0.3,
    });
    return rows;
  });

/** The paint of a body that has been moved since the last readback. */
async function paintKeepsUpAsync({ scene, volume }) {
  const box = createBox(scene, vec(0.5, 0.5, 0.1));
  box.layerMask = 0;
  volume.addBody(box);
  await stepAsync(volume, 1);
  const view = volume.addView({ type: "surface", colorMap: "gray", range: [-2e9, -1e9] });
  while (litShare(await canvasPictureAsync(scene, [view])) === 0);
  box.position.x = 0.4;
  scene.render();
  const canvas = scene.getEngine().getRenderingCanvas();
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  [view, box].forEach((one) => one.dispose());
  return middleOf(copy.getImageData(0, 0, canvas.width, canvas.height));
}

const lifeAsync = (context) =>
  withWebGlAsync(context, async (host) => {
    const { engine } = host;
    const stream = await createStreamAsync(host);
    const { scene, volume } = stream;
    const paintX = await paintKeepsUpAsync(stream);
    const compute = computeEngineOf(engine);
    const dye = volume.addView({ type: "dye", emitter: null, fadeTime: Infinity });
    dye.splat({ position: vec(0, 0, 0), radius: 0.4 });
    const before = await canvasPictureAsync(scene, [dye]);

    const loss = engine._gl.getExtension("WEBGL_lose_context");
    await new Promise((resolve) => (engine.onContextLostObservable.addOnce(resolve), loss.loseContext()));
    await new Promise(
      (resolve) => (
        engine.onContextRestoredObservable.addOnce(resolve),
        setTimeout(() => loss.restoreContext())
      ),
    );
    const restored = await canvasPictureAsync(scene, [dye]);
    engine.getError();

    const slice = volume.addView({ type: "slice" });
    await slice.whenReadyAsync();
    volume.system.onErrorObservable.clear();
    volume.system.onErrorObservable.add(() => undefined);
    await new Promise(
      (resolve) => (compute.onContextRestoredObservable.addOnce(resolve), compute._device.destroy()),
    );
    await stepAsync(volume, 1);
    const recovered = await canvasPictureAsync(scene, [slice]);
    return [
      {
        label: "supported: by itself, and with an adapter",
        measured: [FluidVolume.IsSupported(engine), await FluidVolume.IsSupportedAsync(engine)],
        equals: [false, true],
      },
      {
        label: "the last engine is still the user's",
        measured: EngineStore.LastCreatedEngine === engine,
        equals: true,
      },
      {
        label: "the paint in the frame in which its body moved, m",
        measured: paintX,
        reference: 0.4,
        tolerance: 0.05,
      },
      { label: "share that the dye covers", measured: litShare(before), atLeast: 0.05 },
      {
        label: "its similarity after a lost context",
        measured: similarity(before, restored),
        atLeast: 0.999,
      },
      { label: "share that a slice covers after a lost device", measured: litShare(recovered), atLeast: 0.9 },
    ];
  });

const withoutWebGpuAsync = (context) =>
  withWebGlAsync(context, async (host) => {
    const scene = createPlainScene(host);
    lookAt(scene, vec(0, 0, 0), 2);
    createBox(scene, 1);
    const askAsync = async () => [
      await FluidVolume.IsSupportedAsync(host.engine),
      (await errorOfAsync(() => FluidVolume.CreateAsync("pool", { size: vec(1, 1, 1) }, scene)))?.code,
    ];
    const withNone = async (action) => {
      Object.defineProperty(navigator, "gpu", { value: undefined, configurable: true });
      return action().finally(() => delete navigator.gpu);
    };
    const refused = [false, "WEBGPU_REQUIRED"];
    return [
      { label: "with no WebGPU", measured: await withNone(askAsync), equals: refused },
      {
        label: "with no adapter",
        measured: await withPatchAsync(navigator.gpu, "requestAdapter", async () => null, askAsync),
        equals: refused,
      },
      {
        label: "share that the scene's box covers",
        measured: litShare(await canvasPictureAsync(scene)),
        atLeast: 0.3,
      },
    ];
  });

export default [
  {
    name: "webGlMotion",
    title: "a ball, a flag and a swimmer move and look on WebGL as on WebGPU",
    run: motionAsync,
  },
  { name: "webGlEffects", title: "particles, debris and the panel work on WebGL", run: effectsAsync },
  {
    name: "webGlLife",
    title: "on WebGL, paint keeps up with its body, and views outlive a lost context or device",
    run: lifeAsync,
  },
  {
    name: "webGlWithoutWebGpu",
    title: "a browser with no WebGPU says so, and the scene runs",
    run: withoutWebGpuAsync,
  },
];
