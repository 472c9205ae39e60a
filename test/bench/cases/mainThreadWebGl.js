import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { withWebGlAsync } from "../../support/scenes/webGl.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const [WARM_UP_FRAMES, FRAMES] = [15, 25];

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function measureAsync(host) {
  const { engine } = host;
  const scene = createPlainScene(host);
  new FreeCamera("camera", vec(0, 0, -2), scene);
  engine.setSize(32, 32);
  scene.useConstantAnimationDeltaTime = true;
  const volume = await createVolumeAsync(scene, { size: vec(1, 1, 1), resolution: 64, flow: vec(0.2, 0, 0) });
  volume.system.onWarningObservable.add(() => undefined);
  volume.addBody(createSphere(scene, 0.2));
  const views = ["tracers", "slice"].map((type) => volume.addView({ type }));
  const readyAsync = () => Promise.all(views.map((view) => view.whenReadyAsync()));
  await Promise.all([readyAsync(), volume.system.stepAsync(0.016)]);

  let spent;
  const timed = (kind, action) =>
    function (...parameters) {
      const start = performance.now();
      const result = action.apply(this, parameters);
      spent[kind] += performance.now() - start;
      return result;
    };
  const { frameLoop, stepper } = volume.system;
  const watch = (kind, owner, method) => (owner[method] = timed(kind, owner[method]));
  [
    ["plan", frameLoop],
    ["run", frameLoop],
    ["arrive", stepper.ticker],
  ].forEach(([method, owner]) => watch("solver", owner, method));
  views.forEach((view) => watch("views", view, "update"));
  ["updateDynamicVertexBuffer", "updateRawTexture3D"].forEach((method) => watch("uploads", engine, method));
  const frames = [];
  await withPatchAsync(
    GPUBuffer.prototype,
    "getMappedRange",
    timed("uploads", GPUBuffer.prototype.getMappedRange),
    async () => {
      for (let frame = 0; frame < WARM_UP_FRAMES + FRAMES; frame++) {
        spent = { solver: 0, views: 0, uploads: 0, isAdvanced: volume.system.time };
        scene.render();
        await Promise.all([stepper.ticker.arrival, readyAsync()]);
        if (frame >= WARM_UP_FRAMES && volume.system.time > spent.isAdvanced) frames.push(spent);
      }
    },
  );
  const usual = (...kinds) =>
    median(frames.map((frame) => kinds.reduce((sum, kind) => sum + frame[kind], 0)));
  return [
    { label: "the plugin, ms", measured: usual("solver", "views", "uploads"), atMost: 2 },
    { label: "– the clock and the solver's commands, ms", measured: usual("solver") },
    { label: "– the views' commands, ms", measured: usual("views") },
    { label: "– mapping and uploading their data, ms", measured: usual("uploads") },
  ];
}

export default {
  title: "the main thread's time in a frame on WebGL, with 64³ cells, a body, tracers and a slice",
  needsPage: true,
  run: (context) => withWebGlAsync(context, measureAsync),
};
