import { near } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { addEel } from "../../support/scenes/swimmers.js";
import { createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const STEPS_A_CYCLE = 200;
const PUBLISHED_SPEED = 0.54;

/** The eel's cycle at the end of every quarter of a period, from the first whole one on. */
async function swimAsync(context, cycles, { follows, ...options }) {
  const scene = createHavokScene(context, { gravity: 0 });
  const fluid = { density: 1000, kinematicViscosity: 1.4e-4 };
  const volume = await createVolumeAsync(scene, { dimensions: 2, boundaries: "slip", fluid, ...options });
  const eel = addEel(volume, scene, { tessellation: 96 });
  volume.follow = follows ? eel.body : null;
  const swimming = volume.recordSwimming(eel.body, { frequency: eel.wave });
  const records = [];
  for (let quarter = 0; quarter < 4 * cycles; quarter++) {
    await stepAsync(volume, STEPS_A_CYCLE / 4, 1 / STEPS_A_CYCLE);
    records.push(swimming.lastCycle);
  }
  scene.dispose();
  return records.filter(Boolean);
}

function plotSpeeds(context, title, runs) {
  const series = Object.entries(runs).map(([label, cycles]) => ({
    label,
    points: cycles.map(({ time, speed }) => [time, speed]),
  }));
  context.plot({ title, x: "periods", y: "lengths a period, over the last period", series });
}

const eelGrid = {
  name: "eelGrid",
  title: "a free eel cruises at the published speed, and converges with the grid",
  kind: "published",
  setup:
    "2D, ν = 1.4·10⁻⁴, edited vertices on a neutral Havok body; a following volume of 6 × 4 lengths, refined round the eel; eighth period",
  source: "Kern & Koumoutsakos 2006",
  async run(context) {
    const runs = {};
    for (const cells of [64, 128, 256]) {
      const refine = { center: vec(0.05, 0, 0), size: vec(1.35, 0.5, 1) };
      runs[`${cells} cells`] = await swimAsync(context, 8, {
        size: vec(6, 4, 1),
        cellSize: 1 / cells,
        refine,
        follows: true,
      });
    }
    plotSpeeds(context, "Eel", runs);
    const [coarse, middle, fine] = Object.values(runs).map((cycles) => cycles.at(-1));
    return [
      ...Object.entries(runs).map(([label, cycles]) =>
        near(`${label} long: lengths a period`, cycles.at(-1).speed, PUBLISHED_SPEED, 0.15),
      ),
      {
        label: "change from 128 to 256 cells, over that from 64 to 128",
        measured: Math.abs((fine.speed - middle.speed) / (middle.speed - coarse.speed)),
        atMost: 1,
      },
      {
        label: "256 cells: net thrust over thrust",
        measured: Math.abs(fine.netThrust / fine.thrust),
        atMost: 0.05,
      },
      { label: "256 cells: Strouhal number", measured: fine.strouhalNumber, atLeast: 0.3, atMost: 0.6 },
    ];
  },
};

const eelFollowed = {
  name: "eelFollowed",
  title: "an eel swims as fast in a small volume that follows it as in a long fixed one",
  kind: "regression",
  setup: "the same eel, 64 cells long, in its fifth period; even grids of 3 × 2 and 6 × 2 lengths",
  missNote:
    "A free eel's side force is the small sum of large ones, and each move of the box adds a ripple to it. Part of that comes from cutting the wake at the back face.",
  // The ripple depends on rounding, which has given from 11.8 to 18.2 N. Some of those meet the target.
  pins: { "side force, which would show a jolt, N": { mayPass: true, atLeast: 11, atMost: 19 } },
  async run(context) {
    const cellSize = 1 / 64;
    const runs = {
      following: await swimAsync(context, 5, {
        size: vec(3, 2, 1),
        center: vec(0.25, 0, 0),
        cellSize,
        follows: true,
      }),
      fixed: await swimAsync(context, 5, { size: vec(6, 2, 1), center: vec(-1, 0, 0), cellSize }),
    };
    plotSpeeds(context, "Eel in a following volume", runs);
    const [following, fixed] = [runs.following.at(-1), runs.fixed.at(-1)];
    return [
      near("speed, m/s", following.speed, fixed.speed, 0.03),
      near("power, W", following.power, fixed.power, 0.03),
      near("side force, which would show a jolt, N", following.sideForce, fixed.sideForce, 0.1),
    ];
  },
};

export default [eelGrid, eelFollowed];
