import { near, plotHistories } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { boxOf, coefficientsOf } from "../../support/scenes/openFlow.js";
import { createCylinder } from "../../support/scenes/sections.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [HEIGHT, DIAMETER] = [0.41, 0.1];
const [STEP, SETTLED, DURATION] = [0.005, 4.5, 5.5];
const PUBLISHED = { "peak drag": 3.23, "peak lift": 1 };

/** A parabola with a mean of 1 m/s. */
const inflow = ({ y }) => vec(1.5 * (1 - ((2 * y) / HEIGHT) ** 2), 0, 0);

const grids = [
  {
    rows: 128,
    missNote:
      "The diffuse wall weakens the shedding, and twice the cells meet the target. The wall acts 0.15 cell too small, which explains 1.2 points of the drag's error and 1.8 of the lift's. A shorter step, more forcing passes and a finer wake each change the lift by under 0.3%.",
    pins: {
      "peak drag coefficient": { reference: 3.1414, tolerance: 0.002 },
      "peak lift coefficient": { reference: 0.88838, tolerance: 0.005 },
    },
  },
  { rows: 256 },
];

const cellsAcross = (rows) => Math.round((rows * DIAMETER) / HEIGHT);

export default grids.map(({ rows, missNote, pins }) => ({
  name: `channelCylinder${cellsAcross(rows)}`,
  title: "a cylinder in a channel at Re 100 has the peak loads and frequency of benchmark 2D-2",
  kind: "published",
  setup: `${cellsAcross(rows)} cells across; the references are the middles of the published ranges`,
  source: "Schäfer & Turek 1996",
  missNote,
  pins,
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      ...boxOf({ x: [0, 2.2], height: HEIGHT }),
      refine: { ...boxOf({ x: [0.12, 0.5], height: HEIGHT }), growth: 1.03 },
      cellSize: HEIGHT / rows,
      dimensions: 2,
      fluid: { density: 1, kinematicViscosity: 1e-3 },
      boundaries: { xMin: { type: "inflow", velocity: inflow }, xMax: "outflow" },
      initialVelocity: inflow,
    });
    const cylinder = createCylinder(scene, DIAMETER);
    cylinder.position = vec(0.2, 0.2 - HEIGHT / 2, 0);
    const forces = volume.addBody(cylinder).recordForces();
    await stepAsync(volume, Math.round(DURATION / STEP), STEP);
    const { drag, lift } = coefficientsOf(forces, DIAMETER);
    plotHistories(
      context,
      `Cylinder in a channel, ${cellsAcross(rows)} cells across`,
      "coefficient",
      { drag, lift },
      0.2,
      PUBLISHED,
    );
    return [
      near("peak drag coefficient", drag.window(SETTLED).max, PUBLISHED["peak drag"], 0.02),
      near("peak lift coefficient", lift.window(SETTLED).max, PUBLISHED["peak lift"], 0.06),
      near(
        "Strouhal number",
        lift.window(SETTLED).getStrouhalNumber({ length: DIAMETER, speed: 1 }),
        0.3,
        0.02,
      ),
    ];
  },
}));
