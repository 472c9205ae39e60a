import { FluidVolume } from "babylon-immersed-fluid";
import { createBox } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import {
  createFlag,
  createSoftTunnelAsync,
  FLAG,
  largestGap,
  TUNNEL,
} from "../../support/scenes/softTunnel.js";
import { collect, createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const DT = 0.03;
const JELLY = { density: 2, youngModulus: 20 };
const codeOfAsync = async (action) => (await errorOfAsync(action))?.code;

/** A flag's positions after six steps, before each of which `meddle(volume, step)` runs. */
async function flyAsync(scene, meddle) {
  const volume = await createVolumeAsync(scene, TUNNEL);
  meddle?.(volume, -1);
  const flag = volume.addSoftBody(createFlag(scene), FLAG);
  const rest = await flag.getPositionsAsync();
  for (let step = 0; step < 6; step++) {
    meddle?.(volume, step);
    await volume.system.stepAsync(DT);
  }
  const positions = await flag.getPositionsAsync();
  return { positions, moved: largestGap(positions, rest) };
}

async function companyRowsAsync(context, alone) {
  const again = await flyAsync(createPlainScene(context));
  const scene = createPlainScene(context);
  // They are outside the box, so that only the bookkeeping could reach the flag.
  const far = () => createBox(scene, 0.5, vec(0, 5, 0));
  const guests = [];
  const crowded = await flyAsync(scene, (volume, step) => {
    if (step === -1 || step === 3) guests.push(volume.addSoftSolid(far(), JELLY));
    if (step === 1) guests.push(volume.addBody(far()));
    if (step === 2 || step > 3) guests.shift().dispose();
  });
  return [
    { label: "the flag's move, m", measured: alone.moved, atLeast: 0.05 },
    {
      label: "difference between two runs, m",
      measured: largestGap(alone.positions, again.positions),
      equals: 0,
    },
    {
      label: "difference in company, over the move",
      measured: largestGap(alone.positions, crowded.positions) / alone.moved,
      atMost: 0.02,
    },
  ];
}

async function disposalRowsAsync(context) {
  const { engine } = context;
  const before = engine._storageBuffers.length;
  const { scene, volume } = await createSoftTunnelAsync(context);
  const add = (y) => volume.addSoftSolid(createBox(scene, 0.3, vec(0, y, 0)), JELLY);
  const [inStep, withMesh, withVolume] = [-0.6, 0, 0.6].map(add);
  const { geometry } = createFlag(scene);
  const flag = volume.addSoftBody(scene.meshes.at(-1), {
    ...FLAG,
    pinned: undefined,
    attachments: [{ to: withMesh, where: FLAG.pinned }],
  });
  const meshEnds = collect(withMesh.mesh.onDisposeObservable);
  await stepAsync(volume, 1, DT);
  volume.system.onBeforeStepObservable.addOnce(() => inStep.dispose());
  const step = volume.system.stepAsync(DT);
  withMesh.mesh.dispose();
  await step;
  const start = flag.centerOfMass.x;
  await stepAsync(volume, 2, DT);
  const rows = [
    {
      label: "disposed in a step, and with its mesh",
      measured: inStep.isDisposed && withMesh.isDisposed,
      equals: true,
    },
    { label: "calls of the user's own observer", measured: meshEnds.length, equals: 1 },
    {
      label: "speed of what was sewn to it, m/s",
      measured: (flag.centerOfMass.x - start) / (2 * DT),
      atLeast: 0.2,
      atMost: 1.2,
    },
    {
      label: "positions afterwards",
      measured: await codeOfAsync(() => inStep.getPositionsAsync()),
      equals: "DISPOSED",
    },
    {
      label: "loads afterwards",
      measured: await codeOfAsync(() => inStep.getSurfaceLoadsAsync()),
      equals: "DISPOSED",
    },
  ];
  const readded = volume.addSoftSolid(inStep.mesh, JELLY);
  const pending = [
    volume.system.stepAsync(DT),
    withVolume.getPositionsAsync(),
    withVolume.getSurfaceLoadsAsync(),
    readded.getPositionsAsync(),
  ];
  volume.dispose();
  const codes = await Promise.all(pending.map((promise) => errorOfAsync(() => promise)));
  return [
    ...rows,
    {
      label: "calls under way",
      measured: codes.map((error) => error && (error.code ?? String(error))).join(),
      matches: "^(DISPOSED|,)*$",
    },
    {
      label: "disposed with the volume",
      measured: withVolume.isDisposed && readded.isDisposed,
      equals: true,
    },
    { label: "the mesh has its own geometry back", measured: flag.mesh.geometry === geometry, equals: true },
    { label: "buffers left", measured: engine._storageBuffers.length - before, equals: 0 },
  ];
}

async function lostDeviceRowsAsync(context) {
  const { engine } = context;
  const scene = createPlainScene(context);
  const volume = await FluidVolume.CreateAsync("tunnel", TUNNEL, scene);
  const errors = collect(volume.system.onErrorObservable);
  const flag = volume.addSoftBody(createFlag(scene), FLAG);
  const rest = await flag.getPositionsAsync();
  await stepAsync(volume, 4, DT);
  const first = await flag.getPositionsAsync();
  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  await volume.getDiagnosticsAsync();
  const afterLoss = await flag.getPositionsAsync();
  await stepAsync(volume, 4, DT);
  return [
    { label: "reported", measured: errors.map(({ code }) => code).join(), equals: "DEVICE_LOST" },
    { label: "distance from rest after the loss, m", measured: largestGap(afterLoss, rest), atMost: 1e-6 },
    {
      label: "difference from the first flight, over its move",
      measured: largestGap(await flag.getPositionsAsync(), first) / largestGap(first, rest),
      atMost: 0.05,
    },
  ];
}

async function renderLoopRowsAsync(context, { positions, moved }) {
  const { scene, volume } = await createSoftTunnelAsync(context);
  const flag = volume.addSoftBody(createFlag(scene), FLAG);
  await volume.system.stepAsync(DT / 10);
  await withFrameLoopAsync(scene, 2, (loop) => loop.renderUntilAsync(volume.system, 5 * DT, DT / 2));
  await volume.system.stepAsync(6 * DT - volume.system.time);
  return [
    {
      label: "difference in the render loop, over the move",
      measured: largestGap(await flag.getPositionsAsync(), positions) / moved,
      atMost: 0.05,
    },
  ];
}

export default [
  {
    name: "softLifecycle",
    title:
      "a soft body repeats bit for bit, keeps its motion in company and in the render loop, and can be disposed at any time",
    // One case, so that its volumes share their compiled kernels.
    async run(context) {
      const alone = await flyAsync(createPlainScene(context));
      return [
        ...(await companyRowsAsync(context, alone)),
        ...(await renderLoopRowsAsync(context, alone)),
        ...(await disposalRowsAsync(context)),
      ];
    },
  },
  {
    name: "softLostDevice",
    title: "after a lost device a soft body starts again from rest",
    ownEngine: true,
    run: lostDeviceRowsAsync,
  },
];
