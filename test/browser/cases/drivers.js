// Jets, fans and stirrers.
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { errorOfAsync, range, vec } from "../../support/scenes/measures.js";
import {
  collect,
  createPlainScene,
  createVolumeAsync,
  maxSpeedAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const fluid = { density: 900, kinematicViscosity: 2e-3 };
const flat = { size: vec(2, 2, 0.5), dimensions: 2, resolution: 48, boundaries: "slip", fluid };

async function fanAsync(context) {
  const rows = [];
  for (const [dimensions, rightHanded] of [
    [3, false],
    [2, true],
  ]) {
    const scene = createPlainScene(context, { rightHanded });
    const volume = await createVolumeAsync(scene, {
      size: vec(2, 2, 2),
      dimensions,
      resolution: 24,
      boundaries: "periodic",
      fluid,
    });
    // It lies across a periodic face, and its node turns it from x towards y.
    const node = new TransformNode("fan", scene);
    node.position.set(0.93, 0.11, 0);
    node.rotation.z = 0.5;
    const fan = volume.addFan({ position: node, radius: 0.4, direction: vec(3, 0, 0), thrust: 200 });
    await stepAsync(volume, 5, 0.1);
    fan.isEnabled = false;
    await stepAsync(volume, 2, 0.1);
    const { momentum, divergence } = await volume.getDiagnosticsAsync();
    rows.push(
      {
        label: `${dimensions}D, momentum along x`,
        measured: momentum.x,
        reference: 100 * Math.cos(0.5),
        tolerance: 0.02,
      },
      {
        label: `${dimensions}D, along y`,
        measured: momentum.y,
        reference: 100 * Math.sin(0.5),
        tolerance: 0.02,
      },
      { label: `${dimensions}D, divergence`, measured: divergence, atMost: 1e-4 },
    );
  }
  return rows;
}

async function ballsAsync(context) {
  const volume = await createVolumeAsync(createPlainScene(context), flat);
  const atAsync = async (x, y) => (await velocitiesAtAsync(volume, [vec(x, y, 0)]))[0];
  const jet = volume.addJet({ position: vec(-0.5, 0, 0), radius: 0.15, velocity: vec(1, 0, 0) });
  await stepAsync(volume, 6, 0.1);
  const blown = await atAsync(-0.5, 0);
  jet.velocity = vec(0, -2, 0);
  await stepAsync(volume, 3, 0.1);
  const turned = await atAsync(-0.5, 0);
  jet.dispose();
  await volume.system.resetAsync();

  const stirrer = volume.addStirrer({ position: vec(-0.5, 0, 0), radius: 0.25 });
  await stepAsync(volume, 2, 0.1);
  stirrer.position = vec(0.6, 0.5, 0);
  await stepAsync(volume, 1, 0.1);
  const afterJump = await maxSpeedAsync(volume);
  await stepAsync(volume, 9, 0.1, () => (stirrer.position.x -= 0.05));
  const dragged = await atAsync(0.2, 0.5);
  await volume.system.resetAsync();
  Object.assign(stirrer, { position: vec(0, 0, 0), spin: vec(0, 0, 4) });
  await stepAsync(volume, 4, 0.1);
  return [
    { label: "in a jet, m/s", measured: blown.x, reference: 1, tolerance: 0.05 },
    { label: "once it is turned", measured: turned.y, reference: -2, tolerance: 0.05 },
    { label: "after a stirrer has rested and jumped", measured: afterJump, equals: 0 },
    { label: "in a moving stirrer", measured: dragged.x, reference: -0.5, tolerance: 0.05 },
    {
      label: "in a spinning one, 0.15 m out",
      measured: (await atAsync(0.15, 0)).y,
      reference: 0.6,
      tolerance: 0.02,
    },
  ];
}

async function refusalsAsync(context) {
  const volume = await FluidVolume.CreateAsync("fluid", flat, createPlainScene(context));
  const errors = collect(volume.system.onErrorObservable);
  const ball = { position: vec(0, 0, 0), radius: 0.2 };
  const rows = [];
  for (const [action, text] of [
    [() => volume.addJet(ball), "velocity is missing"],
    [() => volume.addStirrer({ ...ball, radius: 0 }), "radius is 0"],
    [() => volume.addStirrer({ ...ball, position: [0, 0, 0] }), "position"],
    [() => volume.addFan({ ...ball, direction: vec(0, 0, 0), thrust: 1 }), "direction"],
  ]) {
    const { code, message } = await errorOfAsync(action);
    rows.push({ label: text, measured: `${code} ${message}`, matches: `^INVALID_OPTION .*${text}` });
  }
  const jet = volume.addJet({ ...ball, velocity: vec(1, 0, 0) });
  jet.velocity.x = NaN;
  await stepAsync(volume, 3);
  const whileBad = await maxSpeedAsync(volume);
  jet.velocity.x = 1;
  await stepAsync(volume, 3);
  const { message } = await errorOfAsync(() => range(64).map(() => volume.addStirrer(ball)));
  return [
    ...rows,
    { label: "reports and speed while a value is bad", measured: [errors.length, whileBad], equals: [1, 0] },
    { label: "speed once it is mended", measured: await maxSpeedAsync(volume), atLeast: 0.5 },
    { label: "one too many", measured: message, matches: "takes 64" },
  ];
}

export default [
  { name: "driverFan", title: "a fan gives the fluid its thrust times the time", run: fanAsync },
  { name: "driverBalls", title: "the fluid in a jet or a stirrer moves as it does", run: ballsAsync },
  {
    name: "driverRefusals",
    title: "a bad driver is refused, or is off until it is mended",
    run: refusalsAsync,
  },
];
