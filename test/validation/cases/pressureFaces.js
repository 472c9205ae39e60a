import { vec } from "../../support/scenes/measures.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const fluid = { density: 1000, dynamicViscosity: 100 };
const [LENGTH, HEIGHT, DEPTH] = [2, 1, 0.5];
/** Of the channel in laminar flow, in Pa·s/m³. */
const CHANNEL_RESISTANCE = (12 * fluid.dynamicViscosity * LENGTH) / (HEIGHT ** 3 * DEPTH);
const ATMOSPHERE = 101_325;

function createChannelAsync(context, alongY, boundaries) {
  const size = alongY ? vec(HEIGHT, LENGTH, DEPTH) : vec(LENGTH, HEIGHT, DEPTH);
  return createVolumeAsync(createPlainScene(context), {
    size,
    dimensions: 2,
    cellSize: 0.05,
    fluid,
    boundaries,
  });
}

/** The flow is found from the speed at the middle of the parabola. */
async function drivenAsync(context, alongY, resistance) {
  const drop = 0.25 * (CHANNEL_RESISTANCE + resistance);
  const inlet = { type: "pressure", pressure: ATMOSPHERE + drop };
  const outlet = { type: "pressure", pressure: ATMOSPHERE, resistance };
  const volume = await createChannelAsync(
    context,
    alongY,
    alongY ? { yMax: inlet, yMin: outlet } : { xMin: inlet, xMax: outlet },
  );
  await volume.system.stepAsync(7);
  const [{ velocity, pressure }] = await volume.sampleAsync([vec(0, 0, 0)]);
  const label = `along ${alongY ? "y" : "x"}, resistance ${resistance}`;
  const speed = alongY ? -velocity.y : velocity.x;
  return [
    {
      label: `${label}: flow, m³/s`,
      measured: (speed * HEIGHT * DEPTH) / 1.5,
      reference: 0.25,
      tolerance: 0.01,
    },
    {
      label: `${label}: pressure half way, Pa`,
      measured: pressure - ATMOSPHERE,
      reference: 0.25 * (resistance + CHANNEL_RESISTANCE / 2),
      tolerance: 0.01,
    },
  ];
}

export default [
  {
    name: "pressureDrivenChannel",
    title: "a pressure drop drives Poiseuille's flow through a channel and a resistance in series",
    kind: "exact",
    async run(context) {
      return [
        ...(await drivenAsync(context, false, 0)),
        ...(await drivenAsync(context, true, CHANNEL_RESISTANCE)),
        ...(await drivenAsync(context, false, 100 * CHANNEL_RESISTANCE)),
      ];
    },
  },
  {
    name: "pressurePulse",
    quick: true,
    title: "a pulsing pressure accelerates a frictionless column by Newton's law",
    kind: "exact",
    async run(context) {
      const pressure = (time) => 1000 * Math.sin(2 * Math.PI * time);
      const boundaries = {
        xMin: { type: "pressure", pressure },
        xMax: "outflow",
        yMin: "slip",
        yMax: "slip",
      };
      const volume = await createChannelAsync(context, false, boundaries);
      await volume.system.stepAsync(0.5);
      const [{ velocity }] = await volume.sampleAsync([vec(0.3, 0.1, 0)]);
      return [
        {
          label: "speed, m/s",
          measured: velocity.x,
          reference: 1000 / (Math.PI * fluid.density * LENGTH),
          tolerance: 0.01,
        },
      ];
    },
  },
];
