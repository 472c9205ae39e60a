import { CreateFoil, HeaveAndPitch } from "babylon-immersed-fluid";
import { mean, pointsAlong, range, vec } from "../../support/scenes/measures.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { stepAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

// The chord is 1 m and the stream 1 m/s.
const FREQUENCY = 0.8;
const STEP = 1 / FREQUENCY / 40;
const CELL = 1 / 40;
/** A line across the wake, one chord behind the trailing edge. */
const RAKE = pointsAlong(vec(1.5, -0.6, 0), vec(1.5, 0.6, 0), 49);

/** Anticlockwise, in 1/s, at each point of the rake. */
async function vorticitiesAsync(volume) {
  const [east, west, north, south] = await Promise.all(
    [vec(CELL, 0, 0), vec(-CELL, 0, 0), vec(0, CELL, 0), vec(0, -CELL, 0)].map((shift) =>
      velocitiesAtAsync(
        volume,
        RAKE.map((point) => point.add(shift)),
      ),
    ),
  );
  return range(RAKE.length).map((at) => (east[at].y - west[at].y - north[at].x + south[at].x) / (2 * CELL));
}

/** The height at which the cores of one sign cross the rake: the centroid of their squared vorticity. */
function heightOfCores(crossings, sign) {
  const weights = RAKE.map((_, at) => mean(crossings.map((row) => Math.max(0, sign * row[at]) ** 2)));
  return mean(weights.map((weight, at) => weight * RAKE[at].y)) / mean(weights);
}

/** @param strouhal - frequency times the whole travel over the stream's speed */
async function heaveAsync(context, strouhal) {
  const gait = new HeaveAndPitch({ frequency: FREQUENCY, heaveAmplitude: strouhal / FREQUENCY / 2 });
  const { volume, drag } = await runOpenFlowAsync(context, (scene) => CreateFoil("foil", {}, scene), {
    dimensions: 2,
    reynolds: 1000,
    cellsAMetre: 1 / CELL,
    box: { x: [-4, 7], height: 10 },
    fine: { x: [-0.65, 1.8], height: 1.1 },
    growth: 1.15,
    move: (foil, time) => gait.apply(foil, time),
    area: 1,
    duration: 5 / FREQUENCY,
    step: STEP,
  });
  const average = await volume.startAverageAsync();
  const crossings = await stepAsync(volume, 40, STEP, () => vorticitiesAsync(volume));
  const excess = (await velocitiesAtAsync(average, RAKE)).map(({ x }) => x - 1);
  return {
    drag: drag.window(3 / FREQUENCY).mean,
    stagger: heightOfCores(crossings, 1) - heightOfCores(crossings, -1),
    jet: excess[(RAKE.length - 1) / 2],
    profile: { label: `St ${strouhal}`, points: excess.map((value, at) => [RAKE[at].y, value]) },
  };
}

export default {
  title: "as a heaving foil's Strouhal number rises, drag turns to thrust and its vortex street reverses",
  kind: "regression",
  setup: "NACA 0012 at Re 1000 and fc/U = 0.8, 40 cells a chord; the wake one chord behind it",
  source: "The Knoller–Betz effect; signs only",
  async run(context) {
    const slow = await heaveAsync(context, 0.05);
    const middle = await heaveAsync(context, 0.2);
    const fast = await heaveAsync(context, 0.35);
    const series = [slow, middle, fast].map(({ profile }) => profile);
    context.plot({ title: "Mean wake of a heaving foil", x: "y, chords", y: "u/U − 1", series });
    const stagger = "anticlockwise vortices above clockwise ones, chords";
    const jet = "mean speed on the wake's axis, less the stream's";
    return [
      { label: "St 0.05: drag coefficient", measured: slow.drag, atLeast: 0.05 },
      { label: "St 0.2: drag coefficient", measured: middle.drag, atLeast: fast.drag, atMost: slow.drag },
      { label: "St 0.35: drag coefficient", measured: fast.drag, atMost: -0.05 },
      { label: `St 0.05: ${stagger}`, measured: slow.stagger, atMost: -CELL },
      { label: `St 0.35: ${stagger}`, measured: fast.stagger, atLeast: CELL },
      { label: `St 0.05: ${jet}`, measured: slow.jet, atMost: -0.05 },
      { label: `St 0.35: ${jet}`, measured: fast.jet, atLeast: 0.05 },
    ];
  },
};
