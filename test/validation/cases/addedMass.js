import { addDynamicBody, createSphere, meshVolume } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { interpolate, vec } from "../../support/scenes/measures.js";
import { createCylinder } from "../../support/scenes/sections.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { meanForceAsync } from "../../support/scenes/tunnel.js";
import { GRAVITY, stepAsync } from "../../support/scenes/world.js";

const DIAMETER = 0.2;
const TRAVEL = DIAMETER / 4;

/** The steps that theory gives for the travel. */
const STEPS = 32;

/** Lets a body go from rest. Returns its velocity after `TRAVEL`, and the one that an added mass coefficient gives. */
async function releaseAsync(volume, mesh, ratio, addedMass) {
  const { physics } = addDynamicBody(volume, mesh, ratio * WATER);
  const acceleration = (GRAVITY * (1 - ratio)) / (ratio + addedMass);
  const duration = Math.sqrt((2 * TRAVEL) / Math.abs(acceleration));
  const path = await stepAsync(volume, 1.25 * STEPS, duration / STEPS, () => ({
    travel: Math.abs(mesh.position.y),
    velocity: physics.getLinearVelocity().y,
  }));
  return { measured: interpolate(path, "travel", TRAVEL, "velocity"), reference: acceleration * duration };
}

const sphere = (ratio) => ({
  name: `addedMass${ratio}`,
  title: `a sphere of density ratio ${ratio} starts as if it carried half the water it displaces`,
  kind: "calibrated",
  source: "potential flow",
  quick: ratio === 0.1,
  async run(context) {
    const { scene, volume } = await createTankAsync(context, {
      size: vec(0.8, 1, 0.8),
      cellSize: DIAMETER / 12,
    });
    const velocities = await releaseAsync(volume, createSphere(scene, DIAMETER), ratio, 0.5);
    return [{ label: "velocity after a quarter diameter, m/s", ...velocities, tolerance: 0.1 }];
  },
});

const createWideTankAsync = (context) =>
  createTankAsync(context, {
    size: vec(20 * DIAMETER, 20 * DIAMETER, 1),
    refine: { center: vec(0, 0, 0), size: vec(2 * DIAMETER, 2 * DIAMETER, 1) },
    cellSize: DIAMETER / 24,
    dimensions: 2,
  });

/** The force on a cylinder that is driven at 1 m/s² over `TRAVEL`, over the mass that it displaces. */
async function drivenCoefficientAsync(context) {
  const { scene, volume } = await createWideTankAsync(context);
  const mesh = createCylinder(scene, DIAMETER);
  volume.system.onBeforeStepObservable.add(({ time }) => (mesh.position.x = time ** 2 / 2));
  const force = await meanForceAsync(volume, volume.addBody(mesh), STEPS, Math.sqrt(2 * TRAVEL) / STEPS);
  const displacedMass = WATER * meshVolume(mesh);
  scene.dispose();
  return -force.x / displacedMass;
}

const cylinder = {
  name: "addedMassCylinder",
  title: "a driven or a free cylinder starts as if it carried all the water it displaces",
  kind: "exact",
  setup: "2D, 24 cells across, box of 20×20 D; over the first quarter of a diameter",
  source: "potential flow",
  quick: true,
  async run(context) {
    const driven = await drivenCoefficientAsync(context);
    const { scene, volume } = await createWideTankAsync(context);
    const velocities = await releaseAsync(volume, createCylinder(scene, DIAMETER), 0.1, 1);
    return [
      near("driven: added mass coefficient", driven, 1, 0.1),
      { label: "free, of density ratio 0.1: velocity, m/s", ...velocities, tolerance: 0.1 },
    ];
  },
};

export default [...[0.01, 0.1, 0.5, 2, 1000].map(sphere), cylinder];
