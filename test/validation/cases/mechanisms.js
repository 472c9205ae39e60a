import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { DistanceConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { addDynamicBody, addPhysics, createBox } from "../../support/scenes/bodies.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { addFin, addServo, finAngleAt, lock } from "../../support/scenes/mechanisms.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";
import { createHavokScene, createVolumeAsync, FRAME, stepAsync } from "../../support/scenes/world.js";

const CELL = 0.008;

async function gapAsync(fin, peduncle) {
  const root = Vector3.TransformCoordinates(vec(0.03, 0, 0), peduncle.computeWorldMatrix(true));
  const [{ x, y }] = await pointsOfAsync(fin);
  return Math.hypot(x - root.x, y - root.y) / CELL;
}

async function createTankAsync(context, options) {
  const scene = createHavokScene(context, { gravity: 0 });
  const volume = await createVolumeAsync(scene, {
    size: vec(0.32, 0.24, 0.06),
    center: vec(0.1, 0, 0),
    cellSize: CELL,
    dimensions: 2,
    ...options,
  });
  volume.system.onWarningObservable.add(() => undefined);
  return { scene, volume, peduncle: createBox(scene, vec(0.06, 0.012, 0.06), vec(0.03, 0, 0)) };
}

async function flapAsync(context, hasServo) {
  const { scene, volume, peduncle } = await createTankAsync(context, { flow: vec(0.2, 0, 0) });
  if (hasServo) {
    addServo(
      volume,
      addPhysics(createBox(scene, 0.005), 0),
      addPhysics(peduncle, 1100),
      Vector3.Zero(),
      finAngleAt,
    );
  } else {
    peduncle.parent = new TransformNode("pivot", scene);
    volume.system.onBeforeStepObservable.add(({ time }) => (peduncle.parent.rotation.z = finAngleAt(time)));
  }
  const bodies = [volume.addBody(peduncle), addFin(volume, peduncle, CELL)];
  const swimming = volume.recordSwimming(bodies, { frequency: 2 });
  // The loads on a thin fin change by a tenth with the substep, so the script gets about the ticks that the servo takes.
  const parts = hasServo ? 1 : 8;
  const gaps = await stepAsync(volume, 78 * parts, FRAME / parts, () => gapAsync(bodies[1], peduncle));
  return { ...swimming.lastCycle, gap: peak(gaps) };
}

/** A hull, a servo, a peduncle and the fin, in a periodic box. Returns the hull's speed and the momentum of all. */
async function swimAsync(context, isPeduncleLight) {
  const { scene, volume, peduncle } = await createTankAsync(context, {
    size: vec(0.64, 0.32, 0.06),
    center: vec(-0.05, 0, 0),
    boundaries: "periodic",
  });
  const hull = addDynamicBody(volume, createBox(scene, vec(0.2, 0.03, 0.06), vec(-0.1, 0, 0)), 1000);
  addServo(
    volume,
    hull.physics,
    addDynamicBody(volume, peduncle, isPeduncleLight ? 500 : 1000).physics,
    Vector3.Zero(),
    finAngleAt,
  );
  const fin = addFin(volume, peduncle, CELL);
  const gaps = await stepAsync(volume, 75, FRAME, () => gapAsync(fin, peduncle));
  return { travel: -0.1 - hull.mesh.position.x, gap: peak(gaps) };
}

/** Each loads a float with a dry weight, and says where that lies. */
const LOADS = {
  locked: [0, lock],
  "on a rod": [
    -0.6,
    (float, weight) =>
      float.addConstraint(weight, new DistanceConstraint(0.6, float.transformNode.getScene())),
  ],
  "resting on it": [0.2, () => undefined],
};

export default [
  {
    name: "finOnServo",
    title: "a soft fin on a Havok servo has the thrust and the power of the same motion scripted",
    kind: "regression",
    setup: "Water at 0.2 m/s, in 2D; a fin 10 cells long, turned 15° at 2 Hz",
    quick: true,
    async run(context) {
      const [servo, script] = [await flapAsync(context, true), await flapAsync(context, false)];
      return [
        { label: "power, W", measured: servo.power, reference: script.power, tolerance: 0.1 },
        { label: "thrust, N", measured: servo.thrust, reference: script.thrust, tolerance: 0.1 },
        { label: "largest gap at the root, cells", measured: servo.gap, atMost: 0.25 },
      ];
    },
  },
  {
    name: "finOnRobot",
    title: "a free robot with a servo and a soft fin swims, and keeps its fin",
    kind: "regression",
    async run(context) {
      const [neutral, light] = [await swimAsync(context, false), await swimAsync(context, true)];
      return [
        { label: "travel, m", measured: neutral.travel, atLeast: 0.005 },
        {
          label: "travel with a peduncle half as heavy, m",
          measured: light.travel,
          reference: neutral.travel,
          tolerance: 0.1,
        },
        { label: "largest gap at the root, cells", measured: Math.max(neutral.gap, light.gap), atMost: 0.25 },
      ];
    },
  },
  {
    name: "dryBallast",
    title: "a float that a weight outside the fluid makes neutral stays where it is",
    kind: "exact",
    source: "Archimedes",
    setup: "A float of 50 kg that displaces 240 kg, in 2D",
    quick: true,
    async run(context) {
      const rows = [];
      for (const [name, [height, join]] of Object.entries(LOADS)) {
        const scene = createHavokScene(context);
        const fluid = { density: 1000, kinematicViscosity: 1e-3 };
        const volume = await createVolumeAsync(scene, {
          size: vec(2, 2, 1),
          resolution: 32,
          dimensions: 2,
          fluid,
        });
        const float = addDynamicBody(volume, createBox(scene, vec(0.8, 0.3, 1)), 50 / 0.24);
        join(float.physics, addPhysics(createBox(scene, vec(0.2, 0.1, 1), vec(0, height, 0)), 190 / 0.02));
        await stepAsync(volume, 36);
        rows.push({
          label: `${name}: travel in 0.6 s, m`,
          measured: float.mesh.position.length(),
          atMost: 0.005,
        });
        scene.dispose();
      }
      return rows;
    },
  },
];
