import { createBox } from "../../support/scenes/bodies.js";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { boxOf } from "../../support/scenes/openFlow.js";
import { createCylinder } from "../../support/scenes/sections.js";
import { recordAsync, trackAsync } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const HEIGHT = 0.41;
const AXIS = 0.2 - HEIGHT / 2;
const [ROOT, TIP, THICKNESS] = [0.249, 0.6, 0.02];

/** FSI3 is near the onset of its swing, and needs the finer grid: on 80 cells its amplitude is 30% low. */
const flows = [
  {
    name: "FSI2",
    speed: 1,
    cells: 80,
    density: 10_000,
    youngModulus: 1.4e6,
    amplitude: 0.0816,
    frequency: 1.93,
    settled: 4,
    duration: 5.7,
  },
  {
    name: "FSI3",
    speed: 2,
    cells: 144,
    density: 1000,
    youngModulus: 5.6e6,
    amplitude: 0.03499,
    frequency: 5.46,
    settled: 1.8,
    duration: 2.4,
  },
];

export default flows.map(
  ({ name, speed, cells, density, youngModulus, amplitude, frequency, settled, duration }) => ({
    name: `turekHron${name}`,
    title: `an elastic bar behind a cylinder swings as in benchmark ${name}`,
    kind: "published",
    setup: `2D, ${cells} cells across the channel, and 4 layers of elements across the bar`,
    source: "Turek & Hron 2006, as revised in 2010",
    async run(context) {
      const inflow = ({ y }) => vec(1.5 * speed * (1 - ((2 * y) / HEIGHT) ** 2), 0, 0);
      const scene = createPlainScene(context);
      const volume = await createVolumeAsync(scene, {
        ...boxOf({ x: [0, 2.5], height: HEIGHT }),
        refine: { ...boxOf({ x: [0.12, 0.75], height: HEIGHT }), growth: 1.06 },
        cellSize: HEIGHT / cells,
        dimensions: 2,
        fluid: { density: 1000, kinematicViscosity: 1e-3 },
        boundaries: { xMin: { type: "inflow", velocity: inflow }, xMax: "outflow" },
        // A puff of cross-flow at the tip spares the wait for the swing to grow.
        initialVelocity: (at) =>
          inflow(at).addInPlace(vec(0, speed * Math.exp(-(((at.x - 0.55) / 0.06) ** 2)), 0)),
      });
      const cylinder = createCylinder(scene, 0.1);
      cylinder.position = vec(0.2, AXIS, 0);
      volume.addBody(cylinder);
      const mesh = createBox(scene, vec(TIP - ROOT, THICKNESS, 1), vec((ROOT + TIP) / 2, AXIS, 0));
      const bar = volume.addSoftSolid(mesh, {
        density,
        youngModulus,
        poissonRatio: 0.4,
        clamped: ({ x }) => x < ROOT + 1e-4,
      });
      // Left alone, the swing takes many seconds to grow. Three shakes of the cylinder, at its wake's pace, spare the wait.
      volume.system.onBeforeStepObservable.add(({ time }) => {
        const phase = 2 * Math.PI * Math.min(3, (0.25 * speed * time) / 0.1);
        cylinder.position.y = mesh.position.y = AXIS + 0.015 * Math.sin(phase) * Math.sin(phase / 6) ** 2;
      });
      const tipAsync = await trackAsync(bar, ({ x }) => x > TIP - 1e-4);
      const tip = await recordAsync(volume, duration, 0.01, async () => (await tipAsync()).y - AXIS);
      plotHistories(context, `Tip of the bar in ${name}`, "y, m", { tip }, 0, { amplitude });
      return [
        near("tip amplitude, m", tip.window(settled).amplitude, amplitude, 0.15),
        near("frequency, Hz", tip.window(settled).frequency, frequency, 0.08),
      ];
    },
  }),
);
