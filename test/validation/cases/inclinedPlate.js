import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { near, nearRange, plotHistories } from "../../support/scenes/findings.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { pitch } from "../../support/scenes/sections.js";

const SPAN = 2;
/** The loads are means over the same times as PetIBM's, in s. */
const [SETTLED, DURATION] = [15, 20];

const attitudes = [
  {
    degrees: 30,
    fine: { x: [-0.65, 1.5], height: 1 },
    source: "Taira et al. 2007, experiment; PetIBM",
    rows: (drag, lift) => [
      nearRange("drag coefficient", drag, [0.64, 0.739], 0),
      nearRange("lift coefficient", lift, [0.706, 0.76], 0),
    ],
    missNote:
      "The target is the range between the experiment and PetIBM's simulation. The drag is 1% over it, and the lift 7% under it. The likely cause is the grid: a sheet acts about a cell thick, which is 5% of this chord. No finer grid has been run.",
    pins: {
      "drag coefficient (published: 0.64 to 0.739)": { reference: 0.74699, tolerance: 0.005 },
      "lift coefficient (published: 0.706 to 0.76)": { reference: 0.6545, tolerance: 0.005 },
    },
  },
  {
    degrees: 90,
    fine: { x: [-0.25, 2], height: 1.4 },
    source: "Taira et al. 2007, experiment",
    rows: (drag) => [near("drag coefficient", drag, 1.53, 0.1)],
  },
];

export default attitudes.map(({ degrees, fine, source, rows, missNote, pins }) => ({
  name: `inclinedPlate${degrees}`,
  title: `a thin plate at ${degrees}° and Re 100 has its loads`,
  kind: "published",
  setup:
    "A sheet of aspect ratio 2, box of 12×10×10 chords, 20 cells a chord, mean from 15 to 20 chords of travel",
  source,
  missNote,
  pins,
  async run(context) {
    const createPlate = (scene) => pitch(CreateGround("plate", { width: 1, height: SPAN }, scene), degrees);
    const { drag, lift } = await runOpenFlowAsync(context, createPlate, {
      reynolds: 100,
      cellsAMetre: 20,
      box: { x: [-4, 8], height: 10, depth: 10 },
      fine: { ...fine, depth: SPAN + 0.35 },
      growth: 1.2,
      area: SPAN,
      duration: DURATION,
      step: 0.4,
    });
    plotHistories(context, `Thin plate at ${degrees}°`, "coefficient", { drag, lift }, 0.8);
    return rows(drag.window(SETTLED).mean, lift.window(SETTLED).mean);
  },
}));
