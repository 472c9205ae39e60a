// Babylon's usual ways with Havok, beside a fluid and in one.
import "@babylonjs/core/Animations/animatable.js";
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsCharacterController } from "@babylonjs/core/Physics/v2/characterController.js";
import { PhysicsMotionType, PhysicsPrestepType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { Scene } from "@babylonjs/core/scene.js";
import {
  addDynamicBody,
  addPhysics,
  createBox,
  createGround,
  createSphere,
} from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { errorOfAsync, peak, range, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import {
  createHavokScene,
  createVolumeAsync,
  FRAME,
  GRAVITY,
  stepAsync,
} from "../../support/scenes/world.js";

const POOL = { size: vec(2, 1, 1), resolution: 24, dimensions: 2 };

/** A pool whose stream and heavy crate make several ticks of each frame. */
async function createBusyPoolAsync(scene) {
  const volume = await createVolumeAsync(scene, { ...POOL, center: vec(0, 0.5, 20), flow: vec(6, 0, 0) });
  volume.system.onWarningObservable.add(() => undefined);
  addDynamicBody(volume, createBox(scene, vec(0.3, 0.3, 1), vec(0, 0.5, 20)), 1e7).physics.setGravityFactor(
    0,
  );
  await volume.system.stepAsync(0.05);
  return volume;
}

async function walkAsync(context) {
  const scene = createHavokScene(context);
  createGround(scene, 0);
  const { system } = await createBusyPoolAsync(scene);
  const player = new PhysicsCharacterController(
    vec(0, 0.9, 0),
    { capsuleHeight: 1.7, capsuleRadius: 0.3 },
    scene,
  );
  const [start, sums] = [system.time, { ticks: 0, engine: 0, ratio: 0 }];
  scene.onAfterPhysicsObservable.add(() => {
    const dt = scene.deltaTime / 1000;
    const support = player.checkSupport(dt, vec(0, -1, 0));
    player.setVelocity(vec(1.4, 0, 0));
    player.integrate(dt, support, vec(0, -GRAVITY, 0));
    sums.ticks++;
    sums.engine += scene.getEngine().getDeltaTime() / 1000;
    sums.ratio += scene.getAnimationRatio() / 60;
  });
  await withFrameLoopAsync(scene, 1, (loop) => loop.renderUntilAsync(system, start + 0.25, FRAME));
  const time = system.time - start;
  return [
    { label: "ticks a frame", measured: (sums.ticks * FRAME) / time, atLeast: 2 },
    { label: "speed, m/s", measured: player.getPosition().x / time, reference: 1.4, tolerance: 0.01 },
    { label: "time by getDeltaTime, s", measured: sums.engine, reference: time, tolerance: 1e-9 },
    { label: "time by getAnimationRatio, s", measured: sums.ratio, reference: time, tolerance: 1e-9 },
  ];
}

/** Each leads a platform to `x`. */
const LEADS = {
  "in onBeforeStepObservable": ({ system, body }, x) =>
    system.onBeforeStepObservable.addOnce(() => body.setTargetTransform(vec(x, 5, 0), Quaternion.Identity())),
  "between steps": ({ body }, x) => body.setTargetTransform(vec(x, 5, 0), Quaternion.Identity()),
  "by the pre-step ACTION": ({ body }, x) => {
    body.setPrestepType(PhysicsPrestepType.ACTION);
    body.transformNode.position.x = x;
  },
};

async function leadAsync(context) {
  const scene = createHavokScene(context);
  const { system } = await createBusyPoolAsync(scene);
  const body = addPhysics(createBox(scene, 1, vec(0, 5, 0)), 1);
  body.setMotionType(PhysicsMotionType.ANIMATED);
  const speeds = [];
  scene.onAfterPhysicsObservable.add(() => speeds.push(body.getLinearVelocity().x - 0.5));
  const rows = [];
  let x = 0;
  for (const [how, lead] of Object.entries(LEADS)) {
    const misses = [];
    for (const dt of [FRAME, 3 * FRAME, FRAME]) {
      lead({ system, body }, (x += 0.5 * dt));
      await system.stepAsync(dt);
      misses.push(body.transformNode.position.x - x);
    }
    rows.push(
      { label: `${how}: distance from the target, m`, measured: peak(misses), atMost: 1e-6 },
      {
        label: `${how}: error of its speed in any tick, m/s`,
        measured: peak(speeds.splice(0)),
        atMost: 1e-3,
      },
    );
  }
  return rows;
}

async function fixedStepAsync(context) {
  const rows = [];
  for (const step of [0, FRAME / 4, FRAME]) {
    const [dry, wet] = [[], []];
    for (const seen of [dry, wet]) {
      const scene = context.createScene();
      scene.enablePhysics(vec(0, 0, 0), new HavokPlugin(false, context.havok));
      if (seen === wet) await createVolumeAsync(scene, POOL);
      const [crate, door] = [9, 12].map((x) => createBox(scene, 1, vec(x, 0, 0)));
      addPhysics(crate, 1).setLinearVelocity(vec(0, 1, 0));
      Animation.CreateAndStartAnimation("slide", door, "position.y", 60, 60, 0, 1);
      scene.getPhysicsEngine().setTimeStep(step);
      await withFrameLoopAsync(scene, 1, async (loop) => {
        for (const frameTime of range(10).fill(2 * FRAME)) await loop.renderAsync(frameTime);
      });
      seen.push(crate.position.y, door.position.y);
      scene.dispose();
    }
    rows.push(
      {
        label: `step ${step.toFixed(4)} s: gap of a crate's travel, m`,
        measured: Math.abs(wet[0] - dry[0]),
        atMost: 1e-5,
      },
      {
        label: `step ${step.toFixed(4)} s: an animation's travel, m`,
        measured: wet[1],
        reference: dry[1],
        tolerance: 1e-3,
      },
    );
  }
  return rows;
}

/** A round cell, 10 µm across, turns at about half the rate of a shear flow. */
async function spinFastAsync(context) {
  const [side, shear] = [4e-5, 1000];
  const scene = createHavokScene(context, { gravity: 0 });
  const slide = (sign) => ({ type: "wall", velocity: vec((sign * shear * side) / 2, 0, 0) });
  const boundaries = { xMin: "periodic", xMax: "periodic", yMin: slide(-1), yMax: slide(1) };
  const initialVelocity = ({ y }) => vec(shear * y, 0, 0);
  const volume = await createVolumeAsync(scene, {
    ...POOL,
    size: vec(side, side, side),
    boundaries,
    initialVelocity,
  });
  const { physics } = addDynamicBody(volume, createSphere(scene, side / 4, undefined, { segments: 8 }), 6000);
  const dry = addPhysics(createBox(scene, 1, vec(0, 9, 0)), 1);
  scene.onBeforePhysicsObservable.add(() => dry.applyAngularImpulse(vec(0, 0, 5)));
  await stepAsync(volume, 10, 0.03 / shear);
  return [
    {
      label: "spin, rad/s",
      measured: -physics.getAngularVelocity().z,
      reference: shear / 2,
      tolerance: 0.05,
    },
    {
      label: "spin of a driven body outside the fluid, rad/s",
      measured: dry.getAngularVelocity().z,
      reference: 100,
      tolerance: 1e-3,
    },
    {
      label: "the world's limit, rad/s",
      measured: scene.getPhysicsEngine().getMaxAngularVelocity(),
      equals: 100,
    },
  ];
}

async function coastAsync(context, unit) {
  const scene = createHavokScene(context, { gravity: 0 });
  const fluid = { density: 1000, kinematicViscosity: 0.01 * unit ** 2 };
  const volume = await createVolumeAsync(scene, {
    ...POOL,
    size: POOL.size.scale(unit),
    boundaries: "slip",
    fluid,
  });
  const { physics } = addDynamicBody(
    volume,
    createBox(scene, vec(0.3, 0.3, 1).scale(unit), vec(-0.3 * unit, 0, 0)),
    2000,
  );
  physics.setLinearVelocity(vec(0.15 * unit, 0, 0));
  await stepAsync(volume, 90);
  return physics.getLinearVelocity().x / unit;
}

/** Havok makes a new world for a body that leaves the last one's radius, in the middle of a step. */
async function changeRegionAsync({ engine, havok }) {
  const scene = new Scene(engine, { useFloatingOrigin: true });
  try {
    scene.enablePhysics(vec(0, -GRAVITY, 0), new HavokPlugin(true, havok, { floatingOriginWorldRadius: 5 }));
    const volume = await createVolumeAsync(scene, POOL);
    addDynamicBody(volume, createBox(scene, vec(0.4, 0.4, 1)), 1000);
    const dart = addPhysics(createBox(scene, 0.1, vec(4, 0, 0)), 1000);
    dart.setLinearVelocity(vec(30, 0, 0));
    await stepAsync(volume, 12);
    return [
      {
        label: "worlds",
        measured: scene.getPhysicsEngine().getPhysicsPlugin()._worldRegions.length,
        equals: 2,
      },
      {
        label: "speed of its fall, m/s",
        measured: -dart.getLinearVelocity().y,
        reference: 12 * FRAME * GRAVITY,
        tolerance: 0.01,
      },
    ];
  } finally {
    scene.dispose();
  }
}

async function renameAsync(context) {
  const rows = [];
  for (const [prototype, member] of [
    [Scene.prototype, "_animate"],
    [Scene.prototype, "_advancePhysicsEngineStep"],
    [HavokPlugin.prototype, "_notifyCollisions"],
  ]) {
    const scene = createHavokScene(context);
    const error = await withPatchAsync(prototype, member, undefined, () => {
      delete prototype[member];
      return errorOfAsync(() => createVolumeAsync(scene, POOL));
    });
    rows.push({
      label: `without ${member}`,
      measured: `${error?.code} ${error?.message}`,
      matches: `^UNSUPPORTED_BABYLON .*${member}`,
    });
  }
  return rows;
}

export default [
  {
    name: "patternPlayer",
    title: "a player who walks by the scene's delta time keeps its speed",
    run: walkAsync,
  },
  { name: "patternTargets", title: "a body reaches its target transform at an even speed", run: leadAsync },
  {
    name: "patternFixedStep",
    title: "Havok's fixed step pauses and slows a scene as it does with no fluid",
    run: fixedStepAsync,
  },
  {
    name: "patternSpeedLimits",
    title: "Havok's default limits on speed bind no body in the fluid",
    run: spinFastAsync,
  },
  {
    name: "patternScale",
    title: "a block of 10 µm and one of 300 m slow down as one of 30 cm does",
    async run(context) {
      const [reference, ...others] = [
        await coastAsync(context, 1),
        await coastAsync(context, 1e-5 / 0.3),
        await coastAsync(context, 1000),
      ];
      return others.map((measured, at) => ({
        label: `${["10 µm", "300 m"][at]}: scaled speed`,
        measured,
        reference,
        tolerance: 0.02,
      }));
    },
  },
  {
    name: "patternFloatingOrigin",
    title: "a body falls freely into a new region of a floating origin",
    ownEngine: true,
    engineOptions: { useLargeWorldRendering: true },
    run: changeRegionAsync,
  },
  { name: "patternInternals", title: "a Babylon that lacks an internal member is refused", run: renameAsync },
];
