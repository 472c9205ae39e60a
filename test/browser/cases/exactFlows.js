import { peak, pointsAlong, vec } from "../../support/scenes/measures.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const fluid = { density: 1000, kinematicViscosity: 0.1 };

/** A 2D channel between walls at y = 0 and y = 1 m. */
function createChannelAsync(context, length, cellsAcross, options) {
  return createVolumeAsync(createPlainScene(context), {
    size: vec(length, 1, 1),
    center: vec(length / 2, 0.5, 0),
    cellSize: 1 / cellsAcross,
    dimensions: 2,
    fluid,
    ...options,
  });
}

const slidingFloor = (velocity) => ({ xMin: "periodic", xMax: "periodic", yMin: { type: "wall", velocity } });

/** The largest error of the velocity across the channel at `x`, in m/s. */
async function profileErrorAsync(volume, x, exactSpeed) {
  const points = pointsAlong(vec(x, 0.1, 0), vec(x, 0.9, 0), 17);
  const velocities = await velocitiesAtAsync(volume, points);
  return peak(points.map(({ y }, index) => velocities[index].subtract(vec(exactSpeed(y), 0, 0)).length()));
}

export default [
  {
    name: "couette",
    title: "a sliding wall shears the fluid linearly",
    async run(context) {
      const volume = await createChannelAsync(context, 0.5, 16, { boundaries: slidingFloor(vec(1, 0, 0)) });
      await stepAsync(volume, 50, 0.2);
      return [
        { label: "error, m/s", measured: await profileErrorAsync(volume, 0.25, (y) => 1 - y), atMost: 1e-3 },
      ];
    },
  },
  {
    name: "stokesLayer",
    title: "an oscillating wall sends a damped wave into the fluid",
    source: "Stokes 1851",
    async run(context) {
      const frequency = 2 * Math.PI;
      const decay = Math.sqrt(frequency / (2 * fluid.kinematicViscosity));
      const speed = (y, time) => Math.exp(-decay * y) * Math.cos(frequency * time - decay * y);
      const volume = await createChannelAsync(context, 0.25, 32, {
        boundaries: slidingFloor((_, time) => vec(speed(0, time), 0, 0)),
        initialVelocity: ({ y }) => vec(speed(y, 0), 0, 0),
      });
      await stepAsync(volume, 150, 0.005);
      const error = await profileErrorAsync(volume, 0.125, (y) => speed(y, volume.system.time));
      return [{ label: "error, m/s", measured: error, atMost: 0.015 }];
    },
  },
  {
    name: "poiseuille",
    title: "a uniform inflow develops into a parabola, with its pressure drop",
    async run(context) {
      const boundaries = { xMin: { type: "inflow", velocity: vec(1, 0, 0) }, xMax: "outflow" };
      const volume = await createChannelAsync(context, 4, 16, { boundaries });
      await stepAsync(volume, 40, 0.1);
      const [upstream, downstream] = await volume.sampleAsync([vec(2, 0.5, 0), vec(3, 0.5, 0)]);
      const drop = 12 * fluid.density * fluid.kinematicViscosity;
      return [
        {
          label: "error, m/s",
          measured: await profileErrorAsync(volume, 2.5, (y) => 6 * y * (1 - y)),
          atMost: 0.02,
        },
        {
          label: "drop over 1 m, Pa",
          measured: upstream.pressure - downstream.pressure,
          reference: drop,
          tolerance: 0.02,
        },
      ];
    },
  },
];
