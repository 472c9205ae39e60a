import { createSphere } from "../../support/scenes/bodies.js";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";

const CELLS_ACROSS = 12;
const [SETTLED, DURATION] = [36, 62];

export default {
  title: "a sphere at Re 300 has its drag and shedding frequency",
  setup: `Box of 15×10×10 D, ${CELLS_ACROSS} cells across`,
  source: "Johnson & Patel 1999",
  async run(context) {
    const { drag, lift } = await runOpenFlowAsync(context, (scene) => createSphere(scene, 1), {
      reynolds: 300,
      cellsAMetre: CELLS_ACROSS,
      box: { x: [-5, 10], height: 10, depth: 10 },
      fine: { x: [-0.75, 3], height: 1.5, depth: 1.5 },
      growth: 1.2,
      nudge: true,
      area: Math.PI / 4,
      duration: DURATION,
      step: 0.4,
    });
    plotHistories(context, "Sphere, Re 300", "coefficient", { drag, lift }, 2);
    return [
      near("mean drag coefficient", drag.window(SETTLED).wholeCycles().mean, 0.656, 0.04),
      near("Strouhal number", lift.window(SETTLED).getStrouhalNumber({ length: 1, speed: 1 }), 0.137, 0.05),
    ];
  },
};
