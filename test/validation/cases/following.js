import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { boxOf } from "../../support/scenes/openFlow.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import {
  createHavokScene,
  createPlainScene,
  createVolumeAsync,
  GRAVITY,
  stepAsync,
} from "../../support/scenes/world.js";

/** A step is 0.44 of a cell's travel, so that shifts fall in some steps and not in others. */
const [STEP, SETTLED, DURATION] = [0.037, 10, 14];

/** The drag on a cylinder of 1 m that is towed at 1 m/s towards −x, from the origin. */
async function towAsync(context, follows, options) {
  const scene = createPlainScene(context);
  const mesh = CreateCylinder("cylinder", { diameter: 1, height: 2, tessellation: 64 }, scene);
  mesh.rotation.x = Math.PI / 2;
  const volume = await createVolumeAsync(scene, {
    dimensions: 2,
    cellSize: 1 / 12,
    fluid: fluidAt(40),
    ...(follows ? { follow: mesh } : { boundaries: "slip" }),
    ...options,
  });
  volume.system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = -time));
  const forces = volume.addBody(mesh).recordForces();
  await stepAsync(volume, Math.round(DURATION / STEP), STEP);
  volume.dispose();
  return forces.getSeries(({ force }) => force.x).window(SETTLED);
}

/** The largest gap between a step's value and the mean of its neighbours', over the mean of all. */
function rippleOf(series) {
  const values = series.samples.map(({ value }) => value);
  return peak(values.slice(2).map((next, i) => values[i + 1] - (values[i] + next) / 2)) / series.mean;
}

/** A sphere of 0.1 m sinks for 1.5 s, in steps of `dt`. */
async function sinkAsync(context, follows, dt, options) {
  const scene = createHavokScene(context);
  const mesh = createSphere(scene, 0.1);
  const volume = await createVolumeAsync(scene, {
    cellSize: 0.1 / 8,
    fluid: { density: 1000, kinematicViscosity: 1e-3 },
    ...(follows ? { follow: mesh } : { boundaries: "slip" }),
    ...options,
  });
  const { physics } = addDynamicBody(volume, mesh, 1500);
  await stepAsync(volume, Math.round(1.5 / dt), dt);
  const offset = volume.center.subtract(mesh.position).subtract(options.center);
  volume.dispose();
  return { speed: -physics.getLinearVelocity().y, depth: -mesh.position.y, offset };
}

/** A soft disc of 0.1 m sinks in 2D for 2 s. Returns its mean speed in the last 0.5 s. */
async function sinkSoftAsync(context, follows, options) {
  const scene = createPlainScene(context, { gravity: GRAVITY });
  const volume = await createVolumeAsync(scene, {
    dimensions: 2,
    cellSize: 0.1 / 12,
    fluid: { density: 1000, kinematicViscosity: 1e-3 },
    boundaries: "slip",
    ...options,
  });
  const body = volume.addSoftSolid(createSphere(scene, 0.1), { density: 1400, youngModulus: 2000 });
  volume.follow = follows ? body : null;
  const heights = await stepAsync(volume, 4, 0.5, () => body.centerOfMass.y);
  volume.dispose();
  return (heights[2] - heights[3]) / 0.5;
}

export default [
  {
    name: "followingTowed",
    title: "a towed cylinder has the same drag in a following volume as in a long fixed one, with no jolt",
    kind: "regression",
    setup: "2D, Re 40, channel 6 D wide, 12 cells across; the following box has 4 D ahead and 6 D behind",
    source: "a fixed box 24 D long",
    async run(context) {
      const box = boxOf({ x: [-4, 6], height: 6 });
      const fixed = await towAsync(context, false, boxOf({ x: [-20, 4], height: 6 }));
      const following = {
        following: await towAsync(context, true, box),
        refined: await towAsync(context, true, { ...box, refine: boxOf({ x: [-1.5, 2.5], height: 6 }) }),
        "3 D behind, with a pressure face": await towAsync(context, true, {
          ...boxOf({ x: [-4, 3], height: 6 }),
          boundaries: { xMax: { type: "pressure", pressure: 0 } },
        }),
      };
      plotHistories(context, "A towed cylinder", "drag, N", { fixed, ...following });
      return Object.entries(following).flatMap(([label, drag]) => [
        near(`${label}: drag, N`, drag.mean, fixed.mean, 0.03),
        {
          label: `${label}: step-to-step ripple (fixed box: ${rippleOf(fixed).toPrecision(3)})`,
          measured: rippleOf(drag),
          atMost: 1.5 * rippleOf(fixed),
        },
      ]);
    },
  },
  {
    name: "followingFall",
    title: "a free sphere sinks as fast in a following volume as in a deep fixed one",
    kind: "regression",
    setup: "Re 65, density ratio 1.5, duct of 3×3 D, 8 cells across; the following box is 6 D high",
    source: "a fixed box 15 D deep",
    async run(context) {
      const box = { size: vec(0.3, 0.6, 0.3), center: vec(0, 0.1, 0) };
      const refine = { size: vec(0.3, 0.3, 0.3), center: vec(0, 0.03, 0) };
      const fixed = await sinkAsync(context, false, 0.05, {
        size: vec(0.3, 1.5, 0.3),
        center: vec(0, -0.5, 0),
      });
      const following = {
        following: await sinkAsync(context, true, 0.05, box),
        "refined, in one step": await sinkAsync(context, true, 1.5, { ...box, refine }),
      };
      return Object.entries(following).flatMap(([label, { speed, depth, offset }]) => [
        near(`${label}: speed, m/s`, speed, fixed.speed, 0.03),
        near(`${label}: depth, m`, depth, fixed.depth, 0.03),
        {
          label: `${label}: change of the box's offset, cells`,
          measured: offset.length() / (0.1 / 8),
          atMost: 2,
        },
      ]);
    },
  },
  {
    name: "followingSoft",
    title: "a soft disc sinks as fast in a following volume as in a deep fixed one",
    kind: "regression",
    setup: "2D, density ratio 1.4, channel 4 D wide, 12 cells across; the following box is 8 D high",
    source: "a fixed box 16 D deep",
    async run(context) {
      const fixed = await sinkSoftAsync(context, false, { size: vec(0.4, 1.6, 1), center: vec(0, -0.45, 0) });
      const following = await sinkSoftAsync(context, true, {
        size: vec(0.4, 0.8, 1),
        center: vec(0, 0.1, 0),
      });
      return [near("speed, m/s", following, fixed, 0.03)];
    },
  },
];
