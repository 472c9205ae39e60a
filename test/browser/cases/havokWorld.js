import {
  addDynamicBody,
  addPhysics,
  createBox,
  createGround,
  createSphere,
} from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { createHavokScene, FRAME, GRAVITY, stepAsync } from "../../support/scenes/world.js";

/** What a user can set on a body and its world. */
function settingsOf(physics) {
  const { mass, inertia, centerOfMass } = physics.getMassProperties();
  const engine = physics.transformNode.getScene().getPhysicsEngine();
  return [
    mass,
    ...inertia.asArray(),
    ...centerOfMass.asArray(),
    physics.getLinearDamping(),
    physics.getAngularDamping(),
    physics.getGravityFactor(),
    ...engine.gravity.asArray(),
    engine.getTimeStep(),
    engine.getSubTimeStep(),
  ];
}

/** A ball 1 m above the ground and far from the origin. The result reads its height and whether it sleeps. */
function dropBall({ havok }, scene, gravityFactor = 1) {
  createGround(scene, -1, { restitution: 0.5 });
  const mesh = createSphere(scene, 0.2, vec(3, 0.1, 0));
  const physics = addPhysics(mesh, WATER, { restitution: 0.5 });
  physics.setGravityFactor(gravityFactor);
  const state = () => havok.HP_Body_GetActivationState(physics._pluginData.hpBodyId)[1];
  return () => ({ height: mesh.position.y, asleep: state() === havok.ActivationState.INACTIVE });
}

export default [
  {
    name: "havokSettings",
    title: "the user's Havok settings read back unchanged between steps and after disposal",
    async run(context) {
      const { scene, volume } = await createTankAsync(context, { cellSize: 0.05 });
      const physicsBodies = [-0.2, 0.2].map((x) =>
        addPhysics(createBox(scene, vec(0.2, 0.25, 0.3), vec(x, 0, 0)), 700),
      );
      for (const physics of physicsBodies) {
        physics.setLinearDamping(0.3);
        physics.setAngularDamping(0.2);
        physics.setGravityFactor(0.9);
      }
      const before = physicsBodies.map(settingsOf);
      const rows = [];
      const compare = (label) =>
        rows.push({ label, measured: physicsBodies.map(settingsOf), equals: before });
      const [first] = physicsBodies.map(({ transformNode }) => volume.addBody(transformNode));
      await stepAsync(volume, 5, 1 / 90);
      compare("between steps");
      first.dispose();
      await stepAsync(volume, 2);
      compare("after a body's disposal");
      volume.dispose();
      compare("after the volume's disposal");
      return rows;
    },
  },
  {
    name: "havokBystander",
    title: "a body outside the fluid falls, bounces and sleeps much as it does with no fluid",
    async run(context) {
      const steps = 240;
      const { scene, volume } = await createTankAsync(context, { cellSize: 0.05 });
      addDynamicBody(volume, createSphere(scene, 0.2), 1.001 * WATER);
      const ticks = [];
      const plugin = scene.getPhysicsEngine().getPhysicsPlugin();
      volume.system.onBeforeStepObservable.add(() => ticks.push([]));
      scene.onBeforePhysicsObservable.add(() => ticks.at(-1).push(plugin.getTimeStep()));
      const beside = await stepAsync(volume, steps, FRAME, dropBall(context, scene));

      // Havok's path depends on its step, so the dry worlds take the same steps.
      const dropDry = (gravityFactor) => {
        const dryScene = createHavokScene(context, { gravity: GRAVITY / gravityFactor });
        const record = dropBall(context, dryScene, gravityFactor);
        return ticks.map((lengths) => {
          lengths.forEach((dt) => dryScene.getPhysicsEngine()._step(dt));
          return record();
        });
      };
      const [dry, unbraked] = [1, 2 ** 20].map(dropDry);
      const landing = dry.findIndex(({ height }, step) => height < dry[step + 1].height);
      const gapTo = (path) => peak(range(landing - 1).map((step) => beside[step].height - path[step].height));
      const rebound = (path) =>
        Math.max(...path.slice(landing).map(({ height }) => height)) - path.at(-1).height;
      return [
        // Havok brakes slow bodies in proportion to the world's gravity. A fluid removes that brake from the whole
        // world, by moving gravity into each body's factor. A dry world with the same split must agree closely.
        { label: "with no brake: largest gap in the fall, m", measured: gapTo(unbraked), atMost: 1e-5 },
        near("with no brake: rebound, m", rebound(beside), rebound(unbraked), 0.03),
        // The brake itself makes a gap of 1.2 mm, and of 6% in the rebound.
        { label: "largest gap in the fall, m", measured: gapTo(dry), atMost: 2e-3 },
        near("rebound, m", rebound(beside), rebound(dry), 0.1),
        {
          label: "resting height, m",
          measured: beside.at(-1).height,
          reference: dry.at(-1).height,
          tolerance: 1e-3,
        },
        {
          label: "asleep without and with the fluid",
          measured: [dry.at(-1).asleep, beside.at(-1).asleep],
          equals: [true, true],
        },
      ];
    },
  },
];
