// Resting a volume, and its set-up as JSON.
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { addDynamicBody, addPhysics, createBox, createSphere } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { gapBetween, observeAsync } from "../../support/scenes/savedScenes.js";
import { createSheet } from "../../support/scenes/soft.js";
import {
  createHavokScene,
  createVolumeAsync,
  FRAME,
  GRAVITY,
  stepAsync,
} from "../../support/scenes/world.js";
import SAVED_SET_UP from "../../headless/fixtures/setUp1.js";

async function restingAsync(context) {
  const scene = createHavokScene(context);
  const volume = await createVolumeAsync(scene, { size: vec(2, 4, 0.2), dimensions: 2, resolution: 48 });
  volume.system.onWarningObservable.add(() => undefined);
  const { physics, body } = addDynamicBody(
    volume,
    createBox(scene, vec(0.3, 0.3, 0.2), vec(0.4, 1, 0)),
    1100,
  );
  const [paddle, dry] = [
    createBox(scene, 0.2, vec(-0.6, 1, 0)),
    addPhysics(createSphere(scene, 0.2, vec(5, 0, 0)), 1000),
  ];
  volume.addBody(paddle);
  const tracers = volume.addView({ type: "tracers" });
  await tracers.whenReadyAsync();
  await stepAsync(volume, 12);
  const speeds = () => [physics, dry].map((one) => one.getLinearVelocity().y);
  const energyAsync = async () => (await volume.getDiagnosticsAsync()).kineticEnergy;
  const [before, energy, time] = [speeds(), await energyAsync(), volume.system.time];

  volume.isEnabled = false;
  paddle.position.y = -1;
  let dispatches = 0;
  const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
  function count(...counts) {
    dispatches++;
    dispatchWorkgroups.apply(this, counts);
  }
  await withPatchAsync(GPUComputePassEncoder.prototype, "dispatchWorkgroups", count, async () => {
    await stepAsync(volume, 3);
    await withFrameLoopAsync(scene, 1, async (loop) => {
      for (let frame = 0; frame < 6; frame++) await loop.renderAsync(FRAME);
    });
  });
  const [rested, restedFor] = [speeds(), volume.system.time - time];
  const seen = {
    force: body.force.length(),
    energy: await energyAsync(),
    isDrawn: tracers.meshes[0].isVisible,
  };
  await volume.system.loadStateAsync(await volume.system.saveStateAsync());

  volume.isEnabled = true;
  await stepAsync(volume, 10);
  const { maxSpeed } = await volume.getDiagnosticsAsync();
  return [
    { label: "dispatches while it rests", measured: dispatches, equals: 0 },
    { label: "time that went by, s", measured: restedFor, reference: 9 * FRAME, tolerance: 0.15 },
    {
      label: "acceleration of a wet body, m/s²",
      measured: (rested[0] - before[0]) / restedFor,
      reference: -GRAVITY,
      tolerance: 0.01,
    },
    {
      label: "that of a dry one",
      measured: (rested[1] - before[1]) / restedFor,
      reference: -GRAVITY,
      tolerance: 0.01,
    },
    {
      label: "the force, the flow's energy, and whether a view is drawn",
      measured: [seen.force, seen.energy / energy, seen.isDrawn],
      equals: [0, 1, false],
    },
    {
      label: "the body's speed once it is back, over that before",
      measured: speeds()[0] / rested[0],
      atLeast: 0.2,
      atMost: 0.9,
    },
    {
      label: "the fastest fluid, over the body's speed on return",
      measured: maxSpeed / -rested[0],
      atMost: 2,
    },
  ];
}

/** The meshes of a scene that uses every kind of entry of a set-up. Two share their id. */
function createMeshes(context) {
  const scene = createHavokScene(context, { gravity: 1 });
  const name = (mesh, id) => Object.assign(mesh, { id, name: id });
  const [post, ball] = [
    createBox(scene, 0.2, vec(-0.5, 0, 0)),
    createSphere(scene, 0.25, vec(0.3, 0.3, 0)),
  ].map((mesh) => name(mesh, "solid"));
  addPhysics(ball, 1500);
  const flag = name(
    createSheet(scene, 8, 1, (s, t) => vec(0.4 * s - 0.35, 0.02 * s, t - 0.5)),
    "flag",
  );
  const cap = name(
    createSheet(scene, 1, 1, (s, t) => vec(0.6, -0.4 + 0.2 * s, t - 0.5)),
    "cap",
  );
  return { scene, post, ball, flag, cap };
}

const FUNCTIONS = {
  "options.initialVelocity": ({ y }) => vec(0.3 + 0.1 * y, 0, 0),
  "bodies[2].options.pinned": ({ x }) => x < -0.34,
};

async function buildAsync(context) {
  const { scene, post, ball, flag, cap } = createMeshes(context);
  const options = {
    size: vec(2, 1, 1),
    dimensions: 2,
    resolution: 24,
    flow: vec(0.3, 0, 0),
    initialVelocity: FUNCTIONS["options.initialVelocity"],
  };
  const volume = await createVolumeAsync(scene, options, "pool <b>");
  options.size.x = 5;
  await volume.restartAsync({ cellSize: 1 / 16, fluid: { density: 900, kinematicViscosity: 1e-3 } });
  volume.addBody(post, { boundaryLayer: "noSlip" });
  const body = volume.addBody(ball);
  volume.addSoftBody(flag, {
    density: 2000,
    thickness: 0.02,
    youngModulus: 1e5,
    pinned: FUNCTIONS["bodies[2].options.pinned"],
  });
  volume.addPort(cap, { flowRate: 0, direction: vec(1, 0, 0) }).flowRate = 0.05;
  volume.addJet({ position: post, radius: 0.2, velocity: vec(0, 0, 0) }).velocity = vec(0.1, 0.2, 0);
  volume.addFan({ position: vec(0, -0.3, 0), radius: 0.1, direction: vec(0, 1, 0), thrust: 50 }).isEnabled =
    false;
  volume
    .addView({ type: "slice" })
    .setOptions({ quantity: "pressure", colorMap: "coolwarm", legend: { corner: "topRight" } });
  volume.addView({
    type: "dye",
    emitter: [{ source: ball, color: Color3.Red() }],
    fadeTime: Infinity,
  }).isVisible = false;
  volume.addView({ type: "forces", bodies: [body] });
  return volume;
}

async function setUpAsync(context) {
  const built = await buildAsync(context);
  const text = JSON.stringify(built.serialize());
  const parseAsync = (data, functions = FUNCTIONS, scene = createMeshes(context).scene) =>
    FluidVolume.ParseAsync(data, scene, functions);
  const [parsed, old] = [await parseAsync(JSON.parse(text)), await parseAsync(SAVED_SET_UP)];
  const again = JSON.stringify(parsed.serialize());
  const seen = [];
  for (const volume of [built, parsed, old]) {
    volume.system.onWarningObservable.add(() => undefined);
    await stepAsync(volume, 4);
    seen.push(await observeAsync(volume));
  }
  const { scene } = createMeshes(context);
  const edited = (from, to) => JSON.parse(text.replace(from, to));
  const rows = [];
  for (const [label, data, functions, matches] of [
    ["text", text, FUNCTIONS, "INVALID_STATE .*JSON.parse"],
    ["a later version", edited('"version":1', '"version":2'), FUNCTIONS, "INVALID_STATE .*Update"],
    ["a damaged vector", edited("[2,1,1]", "[2,1]"), FUNCTIONS, "INVALID_STATE .*options.size"],
    ["a missing function", JSON.parse(text), {}, 'STATE_MISMATCH .*"options.initialVelocity"'],
    ["a missing mesh", edited('"id":"cap"', '"id":"lid"'), FUNCTIONS, 'STATE_MISMATCH .*"lid"'],
    ["a bad option", edited('"pressure"', '"heat"'), FUNCTIONS, "INVALID_OPTION .*quantity"],
  ]) {
    const { code, message } = await errorOfAsync(() => parseAsync(data, functions, scene));
    rows.push({ label, measured: `${code} ${message}`, matches });
  }
  return [
    { label: "the set-up of what was parsed", measured: JSON.parse(again), equals: JSON.parse(text) },
    { label: "gap of its motion", measured: gapBetween(seen[0], seen[1]), atMost: 1e-9 },
    { label: "that of a set-up of version 1", measured: gapBetween(seen[0], seen[2]), atMost: 1e-9 },
    {
      label: "its views",
      measured: old.views.map(({ type, isVisible }) => `${type} ${isVisible}`),
      equals: ["slice true", "dye false", "forces true"],
    },
    ...rows,
    { label: "meshes after the refusals", measured: scene.meshes.length, equals: 4 },
  ];
}

export default [
  {
    name: "setUpResting",
    title: "a disabled volume costs nothing, and its bodies fall freely until it is back",
    run: restingAsync,
  },
  {
    name: "setUpSerialized",
    title: "a volume that is parsed from JSON goes on as the one that was serialized",
    run: setUpAsync,
  },
];
