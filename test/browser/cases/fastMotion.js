// Scripted motion that is fast, far from the origin or mirrored.
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { createSphere } from "../../support/scenes/bodies.js";
import { mean, relativeGap, vec } from "../../support/scenes/measures.js";
import {
  createPlainScene,
  createVolumeAsync,
  FRAME,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const BOX = {
  size: vec(0.3, 0.3, 1),
  resolution: 32,
  dimensions: 2,
  fluid: { density: 1, kinematicViscosity: 0.02 },
};

/** Each turns a rotor, or takes it round an orbit, by an angle. It does so by this many radians in a frame. */
const MOTIONS = {
  "Euler angles": [4.2, (mesh, angle) => ((mesh.rotationQuaternion = null), (mesh.rotation.z = angle))],
  "Euler angles, over a whole turn": [
    7.5,
    (mesh, angle) => ((mesh.rotationQuaternion = null), (mesh.rotation.z = angle)),
  ],
  "a quaternion that speeds up": [
    4.2,
    (mesh, angle) => Quaternion.FromEulerAnglesToRef(0, 0, angle, mesh.rotationQuaternion),
    12,
  ],
  "an arm": [2, (mesh, angle) => ((mesh.position.x = 0.06), (mesh.parent.rotation.z = angle))],
  "an orbit with no spin": [
    1.5,
    (mesh, angle) => mesh.position.set(0.06 * Math.cos(angle), 0.06 * Math.sin(angle), 0),
  ],
};

/** The fluid's kinetic energy once it is steady, with so many steps in a frame. */
async function stirAsync(context, [perFrame, move, rampFrames = 0], parts) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, { ...BOX, fluid: { density: 1, kinematicViscosity: 0.1 } });
  volume.system.onWarningObservable.add(() => undefined);
  const mesh = createSphere(scene, 0.08, undefined, { segments: 12 });
  mesh.parent = new TransformNode("arm", scene);
  move(mesh, 0);
  volume.addBody(mesh);
  const angleAt = (frames) =>
    perFrame * (frames < rampFrames ? frames ** 2 / (2 * rampFrames) : frames - rampFrames / 2);
  volume.system.onBeforeStepObservable.add(({ time }) => move(mesh, angleAt(time / FRAME)));
  await stepAsync(volume, (rampFrames + 7) * parts, FRAME / parts);
  const { kineticEnergy } = await volume.getDiagnosticsAsync();
  scene.dispose();
  return kineticEnergy;
}

async function towAsync(context, start) {
  const scene = createPlainScene(context);
  const parent = Object.assign(new TransformNode("ship", scene), { position: vec(start, 0, 0) });
  const rod = Object.assign(createSphere(scene, 0.04), { parent });
  const fluid = { density: 1000, kinematicViscosity: 1e-4 };
  const volume = await createVolumeAsync(scene, {
    ...BOX,
    size: vec(0.2, 0.1, 0.1),
    center: vec(start - 0.02, 0, 0),
    follow: rod,
    fluid,
  });
  const body = volume.addBody(rod);
  volume.system.onBeforeStepObservable.add(({ time }) => (parent.position.x = start + 0.025 * time));
  return stepAsync(volume, 30, FRAME, () => body.force.x);
}

export default [
  {
    name: "motionWhirl",
    title: "turning and orbiting by much of a turn in a step stir the fluid as in short steps",
    async run(context) {
      const rows = [];
      for (const [name, motion] of Object.entries(MOTIONS)) {
        const [measured, reference] = [
          await stirAsync(context, motion, 1),
          await stirAsync(context, motion, 16),
        ];
        rows.push({ label: `${name}: kinetic energy, J`, measured, reference, tolerance: 0.05 });
      }
      return rows;
    },
  },
  {
    name: "motionFar",
    title: "a rod that is towed 10 km from the origin has the drag that it has at it",
    async run(context) {
      const [near, far] = [await towAsync(context, 0), await towAsync(context, 1e4)];
      const gap = mean(near.map((force, at) => Math.abs(far[at] / force - 1)));
      return [{ label: "mean gap between the steps' forces", measured: gap, atMost: 5e-3 }];
    },
  },
  {
    name: "motionMirrored",
    title: "drivers under a glTF model's mirrored root act along their nodes' axes",
    async run(context) {
      const flowAsync = async (isMirrored) => {
        const scene = createPlainScene(context);
        const volume = await createVolumeAsync(scene, BOX);
        const root = new TransformNode("root", scene);
        // That root takes x to −x.
        root.rotationQuaternion = isMirrored ? new Quaternion(0, 1, 0, 0) : null;
        root.scaling.z = isMirrored ? -1 : 1;
        const sign = isMirrored ? -1 : 1;
        const position = Object.assign(new TransformNode("nozzle", scene), { parent: root });
        volume.addJet({ position, radius: 0.04, velocity: vec(0.2 * sign, 0.5, 0) });
        volume.addStirrer({ position, radius: 0.08, spin: vec(0, 0, 9 * sign) });
        await volume.system.stepAsync(0.02);
        return (await velocitiesAtAsync(volume, [vec(0.02, 0.01, 0)]))[0];
      };
      return [
        {
          label: "gap to the flow with no mirror",
          measured: relativeGap(await flowAsync(true), await flowAsync(false)),
          atMost: 1e-5,
        },
      ];
    },
  },
];
