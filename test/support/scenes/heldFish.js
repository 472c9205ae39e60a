import { CreateFish, TravellingWave } from "babylon-immersed-fluid";
import { mean, range, vec } from "./measures.js";
import { boxOf } from "./openFlow.js";
import { fluidAt } from "./tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync, velocitiesAtAsync } from "./world.js";

/** With its fin, for a body of 1 m. The tips of the fin are at x = 0. */
const LENGTH = 1.165;
const STEPS_A_BEAT = 24;

/** The two gaits of Deng, Shao & Ren (2006), and a grid that holds each wake. `travel` is the tail's, peak to peak. */
export const FISH_GAITS = {
  slow: { frequency: 0.8, travel: 0.16, beats: 4, cellsAMetre: 32, wake: { length: 2.6, width: 0.7 } },
  fast: { frequency: 2.5, travel: 0.4, beats: 5, cellsAMetre: 36, wake: { length: 1.7, width: 1.5 } },
};

/**
 * Holds a beating danio in a stream of 1 m/s at Re 600 until its wake has formed. The paper gives no
 * coefficients for its quadratic envelope, so this one is the square of the distance from the nose.
 * @returns the scene, the fish, the volume, and `beatAsync(record)`, which runs one more beat
 */
export async function holdFishAsync(context, { frequency, travel, beats, cellsAMetre, wake }) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    ...boxOf({ x: [-2.5, wake.length + 1], height: 2.4, depth: wake.width + 2 }),
    refine: { ...boxOf({ x: [-1.22, wake.length], height: 0.56, depth: wake.width }), growth: 1.3 },
    cellSize: 1 / cellsAMetre,
    fluid: fluidAt(600),
    flow: vec(1, 0, 0),
  });
  const fish = CreateFish("fish", { length: LENGTH }, scene);
  fish.position.x = -LENGTH / 2;
  const wave = new TravellingWave({
    length: LENGTH,
    wavelength: 1.1,
    frequency,
    amplitude: (share) => (travel / 2) * share ** 2,
    shear: true,
  });
  volume.system.onBeforeStepObservable.add(({ time }) => wave.bend(fish, time));
  volume.addBody(fish, { deforming: true });
  const beatAsync = (record) => stepAsync(volume, STEPS_A_BEAT, 1 / frequency / STEPS_A_BEAT, record);
  for (let beat = 0; beat < beats; beat++) await beatAsync();
  return { scene, fish, volume, beatAsync };
}

/** The Q-criterion at each point, in 1/s², by central differences over `reach`. */
async function criterionAsync(volume, points, reach) {
  const shifts = [vec(reach, 0, 0), vec(0, reach, 0), vec(0, 0, reach)];
  const probes = points.flatMap((point) =>
    shifts.flatMap((shift) => [point.add(shift), point.subtract(shift)]),
  );
  const velocities = await velocitiesAtAsync(volume, probes);
  return points.map((_, at) => {
    const gradient = range(3).map((axis) => {
      const [ahead, behind] = velocities.slice(6 * at + 2 * axis, 6 * at + 2 * axis + 2);
      return ahead
        .subtract(behind)
        .scale(0.5 / reach)
        .asArray();
    });
    const products = gradient.flatMap((row, i) => row.map((value, j) => value * gradient[j][i]));
    return -0.5 * products.reduce((sum, value) => sum + value);
  });
}

/** The places across the wake, in m, at which `swirlAsync` looks. */
export const ACROSS = range(31).map((at) => 0.05 * (at - 15));
const HEIGHTS = range(11).map((at) => 0.05 * (at - 5));

/** Where vortices cross planes at some distances behind the tail: Q⁺ across each, averaged over height and a beat. */
export async function swirlAsync({ volume, beatAsync }, distances) {
  const points = distances.flatMap((x) => ACROSS.flatMap((z) => HEIGHTS.map((y) => vec(x, y, z))));
  const records = await beatAsync(() => criterionAsync(volume, points, volume.cellSize.x));
  return distances.map((_, plane) =>
    ACROSS.map((_, place) => {
      const first = (plane * ACROSS.length + place) * HEIGHTS.length;
      const column = records.flatMap((record) => record.slice(first, first + HEIGHTS.length));
      return mean(column.map((q) => Math.max(0, q)));
    }),
  );
}
