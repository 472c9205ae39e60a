import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { interpolate, vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { GRAVITY, stepAsync } from "../../support/scenes/world.js";

const DIAMETER = 0.2;
const TRAVEL = DIAMETER / 4;

/** The steps that theory gives for the travel. */
const STEPS = 32;

export default [0.01, 0.1, 0.5, 2, 1000].map((ratio) => ({
  name: `addedMass${ratio}`,
  title: `a sphere of density ratio ${ratio} starts as if it carried half the water it displaces`,
  kind: "calibrated",
  source: "potential flow",
  async run(context) {
    const { scene, volume } = await createTankAsync(context, {
      size: vec(0.8, 1, 0.8),
      cellSize: DIAMETER / 12,
    });
    const { mesh, physics } = addDynamicBody(volume, createSphere(scene, DIAMETER), ratio * WATER);
    const acceleration = (GRAVITY * (1 - ratio)) / (ratio + 0.5);
    const duration = Math.sqrt((2 * TRAVEL) / Math.abs(acceleration));
    const path = await stepAsync(volume, 1.25 * STEPS, duration / STEPS, () => ({
      travel: Math.abs(mesh.position.y),
      velocity: physics.getLinearVelocity().y,
    }));
    const measured = interpolate(path, "travel", TRAVEL, "velocity");
    return [
      {
        label: "velocity after a quarter diameter, m/s",
        measured,
        reference: acceleration * duration,
        tolerance: 0.1,
      },
    ];
  },
}));
