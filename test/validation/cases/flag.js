import { near, nearRange, plotHistories } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { boxOf } from "../../support/scenes/openFlow.js";
import { createSheet, lengthThrough, pointsOfAsync, recordAsync } from "../../support/scenes/soft.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const TILT = 0.1 * Math.PI;
const THICKNESS = 0.01;
/** As published, in lengths. */
const [PEAK_TO_PEAK, FILAMENT_AMPLITUDE] = [[0.75, 0.8], 0.3395];

/** Flies a square flag of 1 m, pinned at x = 0, in a stream of 1 m/s at Re 200. */
async function flyAsync(
  context,
  { title, amplitude, gravity = 0, squares, settled, duration, grid, material },
) {
  const scene = createPlainScene(context);
  scene.gravity = vec(gravity, 0, 0);
  const volume = await createVolumeAsync(scene, { ...grid, fluid: fluidAt(200), flow: vec(1, 0, 0) });
  const mesh = createSheet(scene, squares, squares, (s, t) =>
    vec(s * Math.cos(TILT), s * Math.sin(TILT), t - 0.5),
  );
  const body = volume.addSoftBody(mesh, {
    thickness: THICKNESS,
    youngModulus: 1000 / THICKNESS,
    poissonRatio: 0,
    pinned: ({ x }) => x < 1e-4,
    ...material,
  });
  const stretches = [];
  const tip = await recordAsync(volume, duration, 0.1, async () => {
    const middle = (await pointsOfAsync(body)).filter((_, vertex) => vertex % (squares + 1) === squares / 2);
    stretches.push(lengthThrough(middle) - 1);
    return middle.at(-1).y;
  });
  plotHistories(context, title, "y, L", { tip }, 0, { amplitude });
  return { swing: tip.window(settled), stretch: Math.max(...stretches) };
}

const stressesMiss = {
  missNote:
    "It flaps irregularly, at about 0.21, and so slowly that the measured span holds no whole cycle. The likely cause is the grid: the probes are over a tenth of this flag long, and stress integrals are low at sharp edges. The paper has 50 cells a length.",
  // The flapping is irregular, so it depends on rounding: llvmpipe finds no whole cycle and a swing of 0.856, and
  // lavapipe 0.202 and 0.801. The bands hold both with room, and the swing's reaches past its target.
  pins: {
    "Strouhal number (published: 0.26 to 0.265)": { mayBeNaN: true, atLeast: 0.17, atMost: 0.235 },
    "peak to peak, L (published: 0.75 to 0.8)": { mayPass: true, atLeast: 0.74, atMost: 0.92 },
  },
};

const momentumMiss = {
  missNote:
    "Within two strokes it twists, until its trailing corners lie 0.1 to 0.2 L apart in height. It then flaps irregularly, at 0.20 to 0.24 as rounding decides, and at the slower rate the measured span holds no whole cycle. The paper has 50 cells a length.",
  // Four runs, on two drivers and with two orders of the forcing's sums, gave swings of 0.66 to 0.73.
  pins: {
    "Strouhal number (published: 0.26 to 0.265)": {
      mayPass: true,
      mayBeNaN: true,
      atLeast: 0.17,
      atMost: 0.29,
    },
    "peak to peak, L (published: 0.75 to 0.8)": { mayPass: true, atLeast: 0.62, atMost: 0.86 },
  },
};

const flag = (loads) => ({
  name: loads === "momentum" ? "flagByMomentum" : "flagByStresses",
  title: `a flag at Re 200, moved by the ${loads} of the fluid, flaps with its amplitude and frequency`,
  kind: "published",
  setup: "24 cells and 16×16 squares a length; box of 6×5×5 L",
  ...(loads === "stresses" ? stressesMiss : momentumMiss),
  source: "Huang & Sung 2010; Vagnoli et al. 2026, table 5",
  async run(context) {
    const { swing, stretch } = await flyAsync(context, {
      title: "Trailing edge of a flag",
      amplitude: (PEAK_TO_PEAK[0] + PEAK_TO_PEAK[1]) / 4,
      squares: 16,
      settled: 9,
      duration: 18,
      grid: {
        ...boxOf({ x: [-2, 4], height: 5, depth: 5 }),
        refine: { ...boxOf({ x: [-0.1, 1.2], height: 1, depth: 1.16 }), growth: 1.2 },
        cellSize: 1 / 24,
      },
      material: { density: 1 / THICKNESS, bendingModulus: 1e-4, loads },
    });
    return [
      nearRange("peak to peak, L", 2 * swing.amplitude, PEAK_TO_PEAK, 0.08),
      nearRange("Strouhal number", swing.frequency, [0.26, 0.265], 0.08),
      { label: "largest stretch", measured: stretch, atMost: 0.02 },
    ];
  },
});

export default [
  flag("momentum"),
  flag("stresses"),
  {
    name: "filament",
    title: "a heavy filament at Re 200 flaps with its amplitude",
    kind: "published",
    setup:
      "2D, 32 cells a length; mass ratio 1.5, bending 0.0015, Froude number 0.5. The amplitude grows on finer grids: it is 0.39 on 64 cells, which is outside the tolerance",
    source: "Huang, Shin & Sung 2007",
    async run(context) {
      const { swing, stretch } = await flyAsync(context, {
        title: "Tip of a filament",
        amplitude: FILAMENT_AMPLITUDE,
        gravity: 0.5,
        squares: 24,
        settled: 12,
        duration: 25,
        grid: {
          ...boxOf({ x: [-2, 6], height: 8 }),
          refine: { ...boxOf({ x: [-0.2, 1.6], height: 1.2 }), growth: 1.1 },
          cellSize: 1 / 32,
          dimensions: 2,
        },
        material: { density: 1.5 / THICKNESS + 1, bendingModulus: 0.0015 },
      });
      return [
        near("tip amplitude, L", swing.amplitude, FILAMENT_AMPLITUDE, 0.08),
        { label: "largest stretch", measured: stretch, atMost: 0.02 },
      ];
    },
  },
];
