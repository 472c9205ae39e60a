import { peak, pointsAlong, relativeGap, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import {
  createPlainScene,
  createVolumeAsync,
  maxSpeedAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const FLOW = vec(1, 0, 0);
const OUTLET = 1.5;

/** The radius at which the vortex is fastest, in m. */
const CORE = 0.2;

const across = (x) => pointsAlong(vec(x, -0.9, 0), vec(x, 0.9, 0), 37);

/** A 2D tunnel with a vortex of no net circulation at its middle. `swirl` is its peak speed. */
function createVortexAsync(context, swirl) {
  const initialVelocity = ({ x, y }) =>
    FLOW.add(vec(-y, x, 0).scale((swirl / CORE) * Math.exp((1 - (x * x + y * y) / CORE ** 2) / 2)));
  return createVolumeAsync(createPlainScene(context), {
    size: vec(2 * OUTLET, 2, 1),
    cellSize: 1 / 32,
    dimensions: 2,
    fluid: fluidAt(1000),
    flow: FLOW,
    initialVelocity,
  });
}

async function disturbanceAsync(volume, points) {
  return peak((await velocitiesAtAsync(volume, points)).map((velocity) => relativeGap(velocity, FLOW)));
}

const everywhere = pointsAlong(vec(-1.4, 0, 0), vec(1.4, 0, 0), 29).flatMap(({ x }) => across(x));

export default [
  {
    name: "outflowVortex",
    title: "a vortex leaves through the outflow without an echo",
    kind: "regression",
    source: "after Mittal & Balachandar 1996",
    quick: true,
    async run(context) {
      const swirl = 0.3;
      const volume = await createVortexAsync(context, swirl);
      const upstream = await stepAsync(volume, 30, 0.1, () => disturbanceAsync(volume, across(-1)));
      return [
        { label: "echo upstream over the swirl", measured: peak(upstream) / swirl, atMost: 0.01 },
        {
          label: "what is left over the swirl",
          measured: (await disturbanceAsync(volume, everywhere)) / swirl,
          atMost: 5e-3,
        },
      ];
    },
  },
  {
    name: "outflowBackflow",
    title: "a vortex strong enough to reverse the outflow leaves all the same",
    kind: "regression",
    quick: true,
    async run(context) {
      const swirl = 2.5;
      const volume = await createVortexAsync(context, swirl);
      const records = await stepAsync(volume, 60, 0.1, async () => ({
        speed: await maxSpeedAsync(volume),
        outflow: Math.min(...(await velocitiesAtAsync(volume, across(OUTLET - 0.05))).map(({ x }) => x)),
      }));
      return [
        {
          label: "least outflow, m/s",
          measured: Math.min(...records.map(({ outflow }) => outflow)),
          atMost: -0.1,
        },
        {
          label: "peak speed, m/s",
          measured: peak(records.map(({ speed }) => speed)),
          atMost: 1.25 * (1 + swirl),
        },
        {
          label: "what is left over the swirl",
          measured: (await disturbanceAsync(volume, everywhere)) / swirl,
          atMost: 2e-4,
        },
      ];
    },
  },
];
