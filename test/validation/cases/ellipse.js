import { near, plotHistories } from "../../support/scenes/findings.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { createEllipse, pitch } from "../../support/scenes/sections.js";

const THICKNESS = 0.2;
/** The width that the stream sees at 45°, on which the Reynolds and Strouhal numbers are based, in m. */
const WIDTH = Math.hypot(1, THICKNESS) / Math.SQRT2;
const [SETTLED, DURATION] = [18, 32];

export default {
  title: "an ellipse at 45° and Re 163 sheds at its frequency",
  kind: "published",
  setup: "Thickness 0.2 chords, box of 30×30 chords, 28 cells a chord",
  source: "Mittal & Balachandar 1996, case 1",
  async run(context) {
    const { drag, lift } = await runOpenFlowAsync(
      context,
      (scene) => pitch(createEllipse(scene, 1, THICKNESS), 45),
      {
        dimensions: 2,
        reynolds: 163 / WIDTH,
        cellsAMetre: 28,
        box: { x: [-15, 15], height: 30 },
        fine: { x: [-0.55, 2], height: 1.4 },
        growth: 1.15,
        area: WIDTH,
        duration: DURATION,
      },
    );
    plotHistories(context, "Ellipse at 45°", "coefficient on the projected width", { drag, lift }, 1);
    return [
      near(
        "Strouhal number",
        lift.window(SETTLED).getStrouhalNumber({ length: WIDTH, speed: 1 }),
        0.19,
        0.08,
      ),
    ];
  },
};
