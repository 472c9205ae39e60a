import { CreateFoil } from "babylon-immersed-fluid";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { pitch } from "../../support/scenes/sections.js";

const DURATION = 12;
const PUBLISHED = { drag: 0.08, lift: 0.272 };

export default {
  title: "a NACA 0008 at 4° and Re 2000 has its lift and drag",
  kind: "published",
  setup: "Box of 9×12 chords, 128 cells a chord",
  source: "Kunz & Kroo, in Mittal et al. 2008",
  async run(context) {
    const { drag, lift } = await runOpenFlowAsync(
      context,
      (scene) => pitch(CreateFoil("aerofoil", { naca: "0008", chord: 1, span: 2 }, scene), 4),
      {
        dimensions: 2,
        reynolds: 2000,
        cellsAMetre: 128,
        box: { x: [-4, 5], height: 12 },
        fine: { x: [-0.55, 0.6], height: 0.22 },
        growth: 1.15,
        area: 1,
        duration: DURATION,
      },
    );
    plotHistories(context, "NACA 0008 at 4°", "coefficient", { drag, lift }, 0.4, PUBLISHED);
    return [
      near("lift coefficient", lift.window(DURATION - 1).mean, PUBLISHED.lift, 0.08),
      near("drag coefficient", drag.window(DURATION - 1).mean, PUBLISHED.drag, 0.08),
    ];
  },
};
