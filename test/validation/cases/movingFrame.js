import { createSphere } from "../../support/scenes/bodies.js";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { boxOf, coefficientsOf } from "../../support/scenes/openFlow.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [STEP, SETTLED, DURATION] = [0.2, 4, 6];

/** The drag coefficient of a sphere that ends at the origin, with the fluid passing it at 1 m/s. */
async function dragAsync(context, speed, options) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    ...boxOf({ x: [-4, 10], height: 4, depth: 4 }),
    cellSize: 1 / 12,
    fluid: fluidAt(100),
    ...options,
  });
  const sphere = createSphere(scene, 1, vec(speed * DURATION, 0, 0));
  volume.system.onBeforeStepObservable.add(({ time }) => (sphere.position.x = speed * (DURATION - time)));
  const forces = volume.addBody(sphere).recordForces();
  await stepAsync(volume, Math.round(DURATION / STEP), STEP);
  volume.dispose();
  return coefficientsOf(forces, Math.PI / 4).drag;
}

export default {
  title: "a sphere towed through still fluid has the drag of one fixed in a stream",
  kind: "regression",
  setup: "Re 100, duct of 4×4 D with slip walls, 12 cells across, both started at once",
  source: "Galilean invariance",
  async run(context) {
    const fixed = await dragAsync(context, 0, { flow: vec(1, 0, 0) });
    const towed = await dragAsync(context, 1, { boundaries: "slip" });
    plotHistories(context, "A sphere in two frames", "drag coefficient", { fixed, towed }, 2 * STEP);
    return [
      near("drag coefficient when towed", towed.window(SETTLED).mean, fixed.window(SETTLED).mean, 0.02),
    ];
  },
};
