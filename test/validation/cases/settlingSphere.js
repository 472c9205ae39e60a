import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { interpolate, peak, vec } from "../../support/scenes/measures.js";
import { createTankAsync } from "../../support/scenes/tank.js";
import { stepAsync } from "../../support/scenes/world.js";

const DIAMETER = 0.015;
const CELLS_ACROSS = 12;
const STEP = 0.01;

/** `history` holds pairs of time in s and speed in m/s. Each run ends after its peak and before the floor. */
const experiments = {
  E4: {
    fluid: { density: 960, dynamicViscosity: 0.058 },
    duration: 1,
    peakSpeed: 0.123,
    history: [
      [0.203, 0.0822],
      [0.467, 0.1117],
    ],
  },
  E1: { fluid: { density: 970, dynamicViscosity: 0.373 }, duration: 2, peakSpeed: 0.0365, history: [] },
};

export default Object.entries(experiments).map(([name, { fluid, duration, peakSpeed, history }]) => ({
  name: `settlingSphere${name}`,
  title: `a Havok sphere settles in oil as in experiment ${name}`,
  kind: "published",
  source: "ten Cate et al. 2002",
  async run(context) {
    const { scene, volume } = await createTankAsync(context, {
      size: vec(0.1, 0.16, 0.1),
      center: vec(0, 0.08, 0),
      cellSize: DIAMETER / CELLS_ACROSS,
      refine: { center: vec(0, 0.08, 0), size: vec(0.025, 0.16, 0.025) },
      fluid,
    });
    const { physics } = addDynamicBody(volume, createSphere(scene, DIAMETER, vec(0, 0.1275, 0)), 1120);
    const record = (time) => ({ time, speed: -physics.getLinearVelocity().y });
    const path = await stepAsync(volume, Math.round(duration / STEP), STEP, record);
    context.plot({
      title: `Settling sphere, experiment ${name}`,
      x: "time, s",
      y: "speed, m/s",
      series: [
        { label: "measured", points: path.map(({ time, speed }) => [time, speed]) },
        { label: "experiment's peak", points: [0, duration].map((time) => [time, peakSpeed]) },
        { label: "experiment", points: history, marks: true },
      ],
    });
    return [
      {
        label: "peak speed, m/s",
        measured: peak(path.map(({ speed }) => speed)),
        reference: peakSpeed,
        tolerance: 0.04,
      },
      ...history.map(([time, reference]) => ({
        label: `speed at ${time} s, m/s`,
        measured: interpolate(path, "time", time, "speed"),
        reference,
        tolerance: 0.05,
      })),
    ];
  },
}));
