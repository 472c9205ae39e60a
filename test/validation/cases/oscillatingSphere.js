import { createSphere } from "../../support/scenes/bodies.js";
import { nearRange, plotHistories } from "../../support/scenes/findings.js";
import { peak, range } from "../../support/scenes/measures.js";
import { boxOf, coefficientsOf } from "../../support/scenes/openFlow.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const CELLS_ACROSS = 16;
/** Half a cell at the peak speed. A load averaged over a whole cell's crossing would hide its ripple. */
const STEP = 0.5 / CELLS_ACROSS;
/** The smooth load at a step is a parabola through this many steps on each side: four cells at the peak speed. */
const REACH = 4;

const motions = [
  { amplitude: 0.5, cycles: 3, published: [2.97, 3.18] },
  { amplitude: 1, cycles: 2, published: [2.06, 2.13] },
  { amplitude: 1.5, cycles: 2, published: [1.77, 1.82] },
];

/** How far each value lies from the least-squares parabola through its neighbours (Savitzky & Golay). */
function rippleOf(values) {
  const offsets = range(2 * REACH + 1).map((index) => index - REACH);
  const weights = offsets.map((offset) => 3 * REACH * (REACH + 1) - 1 - 5 * offset ** 2);
  const total = weights.reduce((sum, weight) => sum + weight);
  return values
    .slice(REACH, -REACH)
    .map(
      (value, first) =>
        value - weights.reduce((sum, weight, i) => sum + weight * values[first + i], 0) / total,
    );
}

export default motions.map(({ amplitude, cycles, published }) => ({
  name: `oscillatingSphere${String(10 * amplitude).padStart(2, "0")}`,
  title: `a sphere that oscillates by ${amplitude} D at Re 100 has its peak drag, without ripple`,
  kind: "published",
  setup: `Box of 8×4×4 D with slip walls, ${CELLS_ACROSS} cells across`,
  source: "Blackburn, and Sela et al., in Chen et al., table 3",
  async run(context) {
    const scene = createPlainScene(context);
    const reach = amplitude + 0.75;
    const volume = await createVolumeAsync(scene, {
      ...boxOf({ x: [-4, 4], height: 4, depth: 4 }),
      refine: { ...boxOf({ x: [-reach, reach], height: 4, depth: 4 }), growth: 1.2 },
      cellSize: 1 / CELLS_ACROSS,
      fluid: fluidAt(100),
      boundaries: "slip",
    });
    const sphere = createSphere(scene, 1);
    const place = ({ time }) => (sphere.position.x = -amplitude * Math.cos(time / amplitude));
    place({ time: 0 });
    volume.system.onBeforeStepObservable.add(place);
    const forces = volume.addBody(sphere).recordForces();
    const period = 2 * Math.PI * amplitude;
    await stepAsync(volume, Math.round((cycles * period) / STEP), STEP);
    const { drag } = coefficientsOf(forces, Math.PI / 4);
    plotHistories(context, `Sphere oscillating by ${amplitude} D`, "coefficient", { force: drag }, 0, {
      "peak, least": published[0],
      "peak, greatest": published[1],
    });
    const last = drag.window((cycles - 1) * period).samples.map(({ value }) => value);
    return [
      nearRange("peak drag coefficient", peak(last), published, 0.05),
      { label: "ripple over the peak", measured: peak(rippleOf(last)) / peak(last), atMost: 0.02 },
    ];
  },
}));
