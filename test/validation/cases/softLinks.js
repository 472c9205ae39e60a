import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { addDynamicBody, addPhysics, createBox } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { mean, peak, relativeGap, vec } from "../../support/scenes/measures.js";
import { createSheet, pointsOfAsync, trackAsync } from "../../support/scenes/soft.js";
import {
  createHavokScene,
  createPlainScene,
  createVolumeAsync,
  FRAME,
  GRAVITY,
  NEAR_VACUUM,
  stepAsync,
} from "../../support/scenes/world.js";

const AIR = { density: 1.2, kinematicViscosity: 0.005 };
const THICKNESS = 0.002;

/** A band that hangs from y = 0.5 to y = −0.5, 1 m deep. */
const createBand = (scene, top = 0.5, bottom = -0.5) =>
  createSheet(scene, 12, 2, (s, t) => vec(0, top + s * (bottom - top), t - 0.5));

const createFlatVolumeAsync = (scene, options) =>
  createVolumeAsync(scene, {
    size: vec(2, 2, 1),
    cellSize: 0.1,
    dimensions: 2,
    fluid: NEAR_VACUUM,
    ...options,
  });

async function hangAsync(context, mass) {
  const scene = createHavokScene(context);
  const volume = await createFlatVolumeAsync(scene);
  const weight = createBox(scene, 0.1, vec(0, -0.5, 0));
  addPhysics(weight, mass / 0.001);
  const stiffness = (GRAVITY * (mass + 0.5)) / 0.02;
  volume.addSoftBody(createBand(scene), {
    density: 1 / THICKNESS,
    thickness: THICKNESS,
    youngModulus: stiffness / THICKNESS,
    poissonRatio: 0,
    damping: 0.05,
    pinned: ({ y }) => y > 0.499,
    attachments: [{ to: weight, where: ({ y }) => y < -0.499 }],
  });
  const drops = (await stepAsync(volume, 120, FRAME, () => -0.5 - weight.position.y)).slice(-30);
  // Saint Venant–Kirchhoff: a force of 0.02 of the stiffness stretches it by 0.01943.
  return [
    near(`${mass} kg: stretch, m`, mean(drops), 0.01943, 0.05),
    {
      label: `${mass} kg: swing that is left, m`,
      measured: Math.max(...drops) - Math.min(...drops),
      atMost: 0.002,
    },
  ];
}

export default [
  {
    name: "softHangingWeight",
    title: "a Havok body hangs from a band of 1 kg, stretches it by its weight, and comes to rest",
    kind: "exact",
    run: async (context) => [...(await hangAsync(context, 0.5)), ...(await hangAsync(context, 50))],
  },
  {
    name: "softSail",
    title: "a sail pulls its Havok boat, and they and the fluid keep their momentum",
    kind: "regression",
    quick: true,
    async run(context) {
      const scene = createHavokScene(context, { gravity: 0 });
      const volume = await createFlatVolumeAsync(scene, {
        size: vec(4, 3, 1),
        fluid: AIR,
        boundaries: "periodic",
        initialVelocity: () => vec(1, 0, 0),
      });
      const boat = createBox(scene, vec(1, 1, 1), vec(0, 0, 0));
      const mass = 2;
      const physics = addPhysics(boat, mass);
      const mesh = createSheet(scene, 12, 2, (s, t) => vec(0.15 * Math.sin(Math.PI * s), s - 0.5, t - 0.5));
      mesh.parent = boat;
      const before = await volume.getDiagnosticsAsync();
      volume.addSoftBody(mesh, { preset: "cloth", thickness: 2e-5, pinned: ({ y }) => Math.abs(y) > 0.499 });
      await stepAsync(volume, 90);
      const pulled = physics.getLinearVelocity().scale(mass);
      const { momentum } = await volume.getDiagnosticsAsync();
      return [
        { label: "speed of the boat in a wind of 1 m/s", measured: pulled.x / mass, atLeast: 0.3, atMost: 1 },
        {
          label: "its momentum against what the fluid lost",
          measured: relativeGap(pulled, before.momentum.subtract(momentum)),
          atMost: 0.03,
        },
      ];
    },
  },
  {
    name: "softChild",
    title: "a sail is no part of the rigid body of the mast that is its parent",
    kind: "regression",
    async run(context) {
      const dragAsync = async (isChild) => {
        const scene = createPlainScene(context);
        const volume = await createFlatVolumeAsync(scene, { fluid: AIR, flow: vec(1, 0, 0) });
        const mast = createBox(scene, vec(0.4, 0.4, 1), vec(-0.4, 0, 0));
        const mesh = createBand(scene);
        mesh.position.x = 0.3;
        mesh.setParent(isChild ? mast : null);
        const body = volume.addBody(mast);
        volume.addSoftBody(mesh, { preset: "cloth", pinned: ({ y }) => Math.abs(y) > 0.499 });
        await stepAsync(volume, 5, 0.1);
        return body.force.x;
      };
      return [near("drag of the mast, N", await dragAsync(true), await dragAsync(false), 0.01)];
    },
  },
  {
    name: "softParachute",
    title: "a canopy holds up its Havok load on cords, with the drag of a parachute",
    kind: "regression",
    setup: "10 cells across, in a stream that rises at 3 m/s",
    async run(context) {
      const scene = createHavokScene(context);
      const volume = await createVolumeAsync(scene, {
        size: vec(3.2, 5, 3.2),
        cellSize: 0.1,
        fluid: AIR,
        flow: vec(0, 3, 0),
      });
      const load = createBox(scene, 0.2, vec(0, -1, 0));
      const { physics, mass, body } = addDynamicBody(volume, load, 75);
      const dome = (s, t) => {
        const [a, b] = [2 * s - 1, 2 * t - 1];
        const [x, z] = [0.5 * a * Math.sqrt(1 - (b * b) / 2), 0.5 * b * Math.sqrt(1 - (a * a) / 2)];
        return vec(x, 0.3 - 1.2 * (x * x + z * z), z);
      };
      const canopy = volume.addSoftBody(createSheet(scene, 8, 8, dome), {
        preset: "cloth",
        attachments: [
          { to: load, where: ({ x, z }) => Math.hypot(x, z) > 0.499, cordsFrom: vec(0, -0.9, 0) },
        ],
      });
      const records = await stepAsync(volume, 120, FRAME, () => ({
        speed: physics.getLinearVelocity().y,
        lift: canopy.force.y + body.force.y,
        gap: canopy.centerOfMass.y - load.position.y,
      }));
      const late = records.slice(-45);
      const weight = (mass + 0.18 * 0.95) * GRAVITY;
      const airspeed = 3 - mean(late.map(({ speed }) => speed));
      return [
        near("lift of the canopy and the load, N", mean(late.map(({ lift }) => lift)), weight, 0.1),
        {
          label: "drag coefficient on the area of its rim",
          measured: weight / (0.5 * AIR.density * airspeed ** 2 * (Math.PI / 4)),
          atLeast: 0.9,
          atMost: 2,
        },
        near("height of the canopy over the load, m", late.at(-1).gap, records[0].gap, 0.08),
      ];
    },
  },
  {
    name: "softChain",
    title: "a band that is sewn to another follows a moving pin, and hangs as one",
    kind: "exact",
    async run(context) {
      const scene = createPlainScene(context, { gravity: GRAVITY });
      const volume = await createFlatVolumeAsync(scene);
      const hand = new TransformNode("hand", scene);
      const material = {
        density: 1 / THICKNESS,
        thickness: THICKNESS,
        youngModulus: 250 / THICKNESS,
        poissonRatio: 0,
        damping: 0.01,
      };
      const upper = volume.addSoftBody(createBand(scene, 0.5, 0), {
        ...material,
        attachments: [{ to: hand, where: ({ y }) => y > 0.499 }],
      });
      const lower = volume.addSoftBody(createBand(scene, 0, -0.5), {
        ...material,
        attachments: [{ to: upper, where: ({ y }) => y > -0.001 }],
      });
      const endAsync = await trackAsync(lower, ({ y }) => y < -0.499);
      volume.system.onBeforeStepObservable.add(
        ({ time }) => (hand.position.y = 0.1 * (1 - Math.cos(Math.PI * Math.min(time, 1)))),
      );
      await stepAsync(volume, 90);
      const top = peak((await pointsOfAsync(upper)).map(({ y }) => y));
      return [
        near("height of the pin, m", top, 0.7, 1e-4),
        near("stretch of the two, m", top - 1 - (await endAsync()).y, GRAVITY / 500, 0.08),
      ];
    },
  },
];
