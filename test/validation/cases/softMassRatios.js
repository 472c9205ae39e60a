import { createSphere } from "../../support/scenes/bodies.js";
import { peak, relativeGap, vec } from "../../support/scenes/measures.js";
import { createSheet, lengthThrough, pointsOfAsync } from "../../support/scenes/soft.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

const SQUARES = 10;

const isRoot = ({ x }) => x < 1e-4;

async function createTunnelAsync(context, dimensions, reynolds) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    center: vec(0.8, 0, 0),
    size: vec(3.2, 2, 2),
    cellSize: dimensions === 2 ? 0.05 : 0.1,
    dimensions,
    fluid: fluidAt(reynolds),
    flow: vec(1, 0, 0),
  });
  return { volume, mesh: createSheet(scene, SQUARES, SQUARES, (s, t) => vec(0.8 * s, 0.6 * s, t - 0.5)) };
}

/** The fastest flow round the same sheet, held rigid. */
async function rigidSpeedAsync(context, dimensions, reynolds) {
  const { volume, mesh } = await createTunnelAsync(context, dimensions, reynolds);
  volume.addBody(mesh);
  return peak(await stepAsync(volume, 20, 0.3, () => maxSpeedAsync(volume)));
}

async function flyAsync(context, massRatio, dimensions, reynolds, rigidSpeed) {
  const { volume, mesh } = await createTunnelAsync(context, dimensions, reynolds);
  const sheet = volume.addSoftBody(mesh, {
    density: 100 * massRatio,
    thickness: 0.01,
    youngModulus: 1e4,
    pinned: isRoot,
  });
  const records = await stepAsync(volume, 20, 0.3, async () => {
    const middle = (await pointsOfAsync(sheet)).filter((_, vertex) => vertex % (SQUARES + 1) === SQUARES / 2);
    return {
      speed: await maxSpeedAsync(volume),
      stretch: lengthThrough(middle) - 1,
      height: middle.at(-1).y,
    };
  });
  const name = `mass ratio ${massRatio}, Re ${reynolds}`;
  return [
    {
      label: `${name}: fastest flow, over that round a rigid sheet`,
      measured: peak(records.map(({ speed }) => speed)) / rigidSpeed,
      atMost: 1.5,
    },
    {
      label: `${name}: largest stretch`,
      measured: Math.max(...records.map(({ stretch }) => stretch)),
      // A heavy sheet is stretched by its own inertia.
      atMost: dimensions === 2 && massRatio < 1 ? 3e-3 : 0.03,
    },
    {
      label: `${name}: least height of the tip, from 0.6 m`,
      measured: Math.min(...records.map(({ height }) => height)),
      atMost: 0.55,
    },
  ];
}

const sheets = (name, dimensions, flows) => ({
  name,
  title: `a pinned sheet in ${dimensions}D is stable at mass ratios of 0.01 to 100`,
  kind: "regression",
  async run(context) {
    const rows = [];
    for (const [reynolds, ratios] of flows) {
      const rigidSpeed = await rigidSpeedAsync(context, dimensions, reynolds);
      for (const ratio of ratios) {
        rows.push(...(await flyAsync(context, ratio, dimensions, reynolds, rigidSpeed)));
      }
    }
    return rows;
  },
});

export default [
  sheets("softMassRatiosFlat", 2, [[100_000, [0.01, 100]]]),
  sheets("softMassRatios", 3, [
    [200, [0.01, 0.1, 1, 10, 100]],
    [100_000, [0.01, 1, 100]],
  ]),
  {
    name: "softNeutralSolid",
    title: "a soft solid of the fluid's density is carried by a vortex, and the two keep their momentum",
    kind: "exact",
    async run(context) {
      const scene = createPlainScene(context, { gravity: 9.81 });
      const puff = ({ x, y, z }) => vec(Math.exp(-8 * ((x + 0.5) ** 2 + (y - 0.1) ** 2 + z ** 2)), 0, 0);
      const volume = await createVolumeAsync(scene, {
        size: vec(2.4, 1.6, 1.6),
        cellSize: 0.07,
        boundaries: "periodic",
        fluid: { density: 1000, kinematicViscosity: 1e-3 },
        initialVelocity: puff,
      });
      const before = await volume.getDiagnosticsAsync();
      const solid = volume.addSoftSolid(createSphere(scene, 0.6), { density: 1000, youngModulus: 5000 });
      const records = await stepAsync(volume, 40, 0.05, async () => ({
        ...(await volume.getDiagnosticsAsync()),
        centre: solid.centerOfMass,
      }));
      const [earlier, last] = records.slice(-2);
      const own = last.centre.subtract(earlier.centre).scale((1000 * solid.displacedVolume) / 0.05);
      return [
        { label: "distance carried, m", measured: last.centre.x, atLeast: 0.05 },
        {
          label: "largest kinetic energy over the first",
          measured: peak(records.map(({ kineticEnergy }) => kineticEnergy)) / before.kineticEnergy,
          atMost: 1,
        },
        {
          label: "error of the momentum",
          measured: relativeGap(last.momentum.add(own), before.momentum),
          atMost: 0.02,
        },
      ];
    },
  },
];
