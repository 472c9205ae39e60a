// The scenes whose states are saved and loaded. Each is a function that builds one afresh.
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { addDynamicBody, createBox, createSphere } from "./bodies.js";
import { EPISODES } from "./episodes.js";
import { vec } from "./measures.js";
import { createSheet } from "./soft.js";
import { createHavokScene, createVolumeAsync } from "./world.js";

const POOL = {
  size: vec(2, 1, 1),
  cellSize: 1 / 24,
  dimensions: 2,
  fluid: { density: 1000, kinematicViscosity: 2e-3 },
};

/** A function that builds a pool with these options, and fills it. */
export function define(options, gravity, fill) {
  return async (context, changes) => {
    const scene = createHavokScene(context, { gravity });
    const volume = await createVolumeAsync(scene, { ...POOL, ...options, ...changes });
    volume.system.onWarningObservable.add(() => undefined);
    await fill(volume, scene);
    return volume;
  };
}

/** The fixture of format version 1 was saved from this scene, which must therefore never change. */
export const buildFixtureAsync = define({ cellSize: 1 / 12, flow: vec(0.5, 0, 0) }, 1, (volume, scene) => {
  addDynamicBody(volume, createSphere(scene, 0.35, vec(-0.5, 0.1, 0)), 1500);
  const strip = createSheet(scene, 4, 1, (u, v) => vec(0.4, -0.3 + 0.5 * u, v - 0.5));
  volume.addSoftBody(strip, {
    density: 1000,
    thickness: 0.02,
    youngModulus: 1e6,
    pinned: ({ y }) => y < -0.29,
  });
});

/** Bodies that format 1's release read otherwise: one under a cell, a section with a crack, and a bar longer than the period. */
export const buildRereadAsync = define(
  { boundaries: { xMin: "periodic", xMax: "periodic" }, initialVelocity: () => vec(1, 0, 0) },
  0,
  (volume, scene) => {
    volume.addBody(createSphere(scene, 0.02, vec(0.5, 0.2, 0), { segments: 6 }));
    volume.addBody(
      createSheet(scene, 40, 1, (s, t) => {
        const x = (1 + Math.cos(2 * Math.PI * s)) / 2;
        return vec(
          0.8 * x - 0.9,
          Math.sign(0.5 - s) * (0.12 * Math.sqrt(x) * (1 - x) + 0.002 * x),
          2 * t - 1,
        );
      }),
    );
    volume.addBody(createBox(scene, vec(3, 0.1, 1), vec(0, -0.3, 0)));
  },
);

export const SAVED_SCENES = {
  "a ball and a flap in a stream": buildFixtureAsync,
  ...Object.fromEntries(
    Object.entries(EPISODES).map(([name, fill]) => [
      name,
      define({ boundaries: "slip" }, 0, (volume, scene) => (volume.follow = fill(volume, scene).bodies)),
    ]),
  ),
  "a cube that lands, in 3D": define(
    { dimensions: 3, cellSize: 1 / 12, contain: true },
    9.81,
    (volume, scene) => {
      const cube = createBox(scene, 0.4, vec(0, -0.2, 0));
      cube.rotationQuaternion.set(0.1, 0, 0.1, 1).normalize();
      addDynamicBody(volume, cube, 4000);
    },
  ),
  "pressure faces, a jet and a scripted paddle in honey": define(
    {
      fluid: { density: 1400, kinematicViscosity: 0.5 },
      boundaries: {
        xMin: { type: "pressure", pressure: (time) => 3e3 * Math.cos(9 * time) },
        xMax: { type: "pressure", pressure: 0, resistance: 500 },
      },
    },
    0,
    (volume, scene) => {
      const paddle = createBox(scene, vec(0.4, 0.1, 1));
      volume.addBody(paddle);
      const nozzle = Object.assign(new TransformNode("nozzle", scene), {
        parent: paddle,
        position: vec(0.6, 0, 0),
      });
      volume.addJet({ position: nozzle, radius: 0.1, velocity: vec(0, 1, 0) });
      volume.system.onBeforeStepObservable.add(({ time }) => (paddle.position.y = 0.2 * Math.sin(5 * time)));
    },
  ),
  "a soft block on a swinging crate": define({}, 9.81, (volume, scene) => {
    const { mesh, physics } = addDynamicBody(volume, createBox(scene, vec(0.3, 0.2, 1), vec(0, 0.2, 0)), 700);
    physics.setAngularVelocity(vec(0, 0, 2));
    const block = CreateBox("block", { width: 0.2, height: 0.3, depth: 1 }, scene);
    block.position.y = -0.1;
    volume.addSoftSolid(block, {
      density: 1200,
      youngModulus: 2e4,
      attachments: [{ to: mesh, where: ({ y }) => y > 0.04 }],
    });
  }),
};

/** All that a user can see of a volume, as numbers. */
export async function observeAsync(volume) {
  const { kineticEnergy, momentum, slip } = await volume.getDiagnosticsAsync();
  const points = [-0.35, 0.05, 0.4].map((x) => volume.center.add(vec(x, 0.3, 0).multiply(volume.size)));
  const samples = await volume.sampleAsync(points);
  const bodies = await Promise.all(
    volume.bodies.map(async (body) => [
      ...body.force.asArray(),
      ...body.torque.asArray(),
      ...((await body.getPositionsAsync?.()) ?? body.mesh.computeWorldMatrix(true).asArray()),
    ]),
  );
  const flow = samples.flatMap(({ velocity, pressure }) => [...velocity.asArray(), pressure]);
  return [
    volume.system.time,
    kineticEnergy,
    slip,
    ...momentum.asArray(),
    ...volume.center.asArray(),
    ...flow,
    ...bodies.flat(),
  ];
}

/** The largest difference between two observations, over the value or else over 1. */
export const gapBetween = (a, b) =>
  Math.max(...a.map((value, at) => Math.abs(value - b[at]) / Math.max(1, Math.abs(value))));

/** A fixture holds what was seen when its state was saved, and this many frames later. */
export const STEPS_AFTER_SAVING = 5;
