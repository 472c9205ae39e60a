// Restarts, resets, lost devices and callbacks that throw, at awkward moments.
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { addDynamicBody, createBox, createGround, createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, peak, vec } from "../../support/scenes/measures.js";
import { addHinge } from "../../support/scenes/mechanisms.js";
import { REFERENCE_SCENES } from "../../support/scenes/referenceScenes.js";
import { define, observeAsync, gapBetween } from "../../support/scenes/savedScenes.js";
import { addEel } from "../../support/scenes/swimmers.js";
import { FRAME, GRAVITY, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";
import { FluidVolume } from "babylon-immersed-fluid";

async function restartSwimmerAsync(context) {
  const volume = await define({}, 0, (own, scene) => addEel(own, scene, { tessellation: 16, rampTime: 0.1 }))(
    context,
  );
  const episodeAsync = () => stepAsync(volume, 6, 0.04).then(() => observeAsync(volume));
  const fresh = await episodeAsync();
  await volume.restartAsync({ cellSize: 1 / 24 });
  return [{ label: "gap to the first run", measured: gapBetween(fresh, await episodeAsync()), equals: 0 }];
}

async function resetServoAsync(context) {
  let setTarget;
  const volume = await define({}, 0, (own, scene) => {
    const [a, b] = [-0.2, 0.2].map(
      (x) => addDynamicBody(own, createBox(scene, vec(0.4, 0.1, 1), vec(x, 0, 0)), 1000).physics,
    );
    setTarget = addHinge(a, b, Vector3.Zero(), 1e4);
  })(context);
  const actAsync = (angle) => (
    setTarget(angle),
    volume.system.stepAsync(0.04).then(() => maxSpeedAsync(volume))
  );
  const first = await actAsync(0.3);
  await volume.system.resetAsync();
  const still = await actAsync(0);
  await volume.system.resetAsync();
  return [
    {
      label: "speed of the water when told to keep still, over that when told to bend",
      measured: still / first,
      atMost: 1e-3,
    },
    { label: "speed after the first action again, m/s", measured: await actAsync(0.3), equals: first },
  ];
}

async function readDuringRestartAsync(context) {
  const volume = await define({ cellSize: 1 / 8, flow: vec(1, 0, 0) }, 0, (own, scene) =>
    own.addBody(createSphere(scene, 0.4)),
  )(context);
  const readings = [() => volume.bodies[0].getSurfaceLoadsAsync(), () => volume.getDiagnosticsAsync()];
  const rows = [];
  for (const [round, readAsync] of readings.entries()) {
    await volume.system.stepAsync(0.02);
    const restarting = volume.restartAsync({ fluid: { density: 900 + round, kinematicViscosity: 0.01 } });
    rows.push({
      label: `error of reading ${round + 1}`,
      measured: (await errorOfAsync(readAsync))?.code ?? "none",
      equals: "none",
    });
    await restarting;
  }
  return rows;
}

async function loseTwiceAsync({ engine, createScene }) {
  const scene = createScene();
  const volume = await FluidVolume.CreateAsync(
    "pool",
    { size: vec(1, 1, 1), resolution: 12, dimensions: 2, flow: vec(1, 0, 0) },
    scene,
  );
  const codes = new Set();
  volume.system.onErrorObservable.add(({ code }) => codes.add(code));
  await volume.system.stepAsync(0.02);
  for (let loss = 0; loss < 2; loss++) {
    await new Promise((resolve) => {
      engine.onContextRestoredObservable.addOnce(resolve);
      engine._device.destroy();
    });
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  await volume.system.stepAsync(0.02);
  return [
    { label: "errors", measured: [...codes].join(), equals: "DEVICE_LOST" },
    {
      label: "speed of the stream, m/s",
      measured: await maxSpeedAsync(volume),
      reference: 1,
      tolerance: 1e-3,
    },
  ];
}

/** Each gives an observable of the user's. */
const HOOKS = {
  onBeforeStep: ({ system }) => system.onBeforeStepObservable,
  onAfterStep: ({ system }) => system.onAfterStepObservable,
  onBeforePhysics: ({ scene }) => scene.onBeforePhysicsObservable,
  onAfterPhysics: ({ scene }) => scene.onAfterPhysicsObservable,
  onCollision: ({ bodies: [{ mesh }] }) => (
    mesh.physicsBody.setCollisionCallbackEnabled(true),
    mesh.physicsBody.getCollisionObservable()
  ),
  onWarning: ({ system }) => system.onWarningObservable,
};

async function throwAsync(context) {
  const buildAsync = define({ cellSize: 1 / 12 }, GRAVITY, (volume, scene) => {
    createGround(scene, -0.3);
    addDynamicBody(volume, createBox(scene, vec(0.2, 0.2, 1), vec(0, -0.199, 0)), 3000);
  });
  const runAsync = async (observableOf) => {
    const volume = await buildAsync(context);
    const fault = new Error("the user's own");
    let hasThrown = false;
    observableOf?.(volume).add(() => {
      if (hasThrown) return;
      hasThrown = true;
      throw fault;
    });
    const errors = [];
    for (let step = 0; step < 4; step++)
      errors.push(await errorOfAsync(() => volume.system.stepAsync(FRAME)));
    const seen = await observeAsync(volume);
    volume.scene.dispose();
    return { seen, caught: errors.filter((error) => error === fault).length };
  };
  const { seen: calm } = await runAsync();
  const rows = [];
  for (const [name, observableOf] of Object.entries(HOOKS)) {
    const { seen, caught } = await runAsync(observableOf);
    rows.push(
      { label: `${name}: steps that reject with its error`, measured: caught, equals: 1 },
      { label: `${name}: gap to a run with no error`, measured: gapBetween(calm, seen), equals: 0 },
    );
  }
  return rows;
}

async function loadTwiceAsync(context) {
  const volume = await REFERENCE_SCENES.following(context);
  await stepAsync(volume, 6);
  const state = await volume.system.saveStateAsync();
  const goOnAsync = () => stepAsync(volume, 3).then(() => observeAsync(volume));
  const [unbroken, gaps] = [await goOnAsync(), []];
  for (let load = 0; load < 2; load++) {
    await volume.system.loadStateAsync(state);
    gaps.push(gapBetween(unbroken, await goOnAsync()));
  }
  return [{ label: "gap to the unbroken run", measured: peak(gaps), equals: 0 }];
}

export default [
  {
    name: "interruptRestart",
    title: "after a restart on the same grid, a swimmer's run is the same",
    run: restartSwimmerAsync,
  },
  {
    name: "interruptServo",
    title: "after a reset, a servo has forgotten its first target",
    run: resetServoAsync,
  },
  {
    name: "interruptReading",
    title: "a reading in the middle of a restart is answered",
    run: readDuringRestartAsync,
  },
  {
    name: "interruptDevice",
    title: "a step waits out a second loss of the device",
    ownEngine: true,
    run: loseTwiceAsync,
  },
  {
    name: "interruptThrow",
    title: "an observer that throws rejects one step, and changes nothing",
    run: throwAsync,
  },
  {
    name: "interruptLoad",
    title: "a swimmer that is under way goes on from a loaded state as it did",
    run: loadTwiceAsync,
  },
];
