import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { near, nearRange, plotHistories } from "../../support/scenes/findings.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { pitch } from "../../support/scenes/sections.js";

const SPAN = 2;

const attitudes = [
  {
    degrees: 30,
    duration: 12,
    fine: { x: [-0.65, 1.25], height: 1 },
    source: "Taira et al. 2007, experiment; PetIBM",
    rows: (drag, lift) => [
      nearRange("drag coefficient", drag, [0.64, 0.739], 0.1),
      nearRange("lift coefficient", lift, [0.706, 0.76], 0.1),
    ],
  },
  {
    degrees: 90,
    duration: 18,
    fine: { x: [-0.25, 1.25], height: 1.4 },
    source: "Taira et al. 2007, experiment",
    rows: (drag) => [near("drag coefficient", drag, 1.53, 0.1)],
  },
];

export default attitudes.map(({ degrees, duration, fine, source, rows }) => ({
  name: `inclinedPlate${degrees}`,
  title: `a thin plate at ${degrees}° and Re 100 has its loads`,
  setup: "A sheet of aspect ratio 2, box of 12×10×10 chords, 16 cells a chord",
  source,
  async run(context) {
    const createPlate = (scene) => pitch(CreateGround("plate", { width: 1, height: SPAN }, scene), degrees);
    const { drag, lift } = await runOpenFlowAsync(context, createPlate, {
      reynolds: 100,
      cellsAMetre: 16,
      box: { x: [-4, 8], height: 10, depth: 10 },
      fine: { ...fine, depth: SPAN + 0.35 },
      growth: 1.25,
      area: SPAN,
      duration,
      step: 0.4,
    });
    plotHistories(context, `Thin plate at ${degrees}°`, "coefficient", { drag, lift }, 0.8);
    return rows(drag.window(duration - 2).mean, lift.window(duration - 2).mean);
  },
}));
