import {
  ball,
  block,
  followAsync,
  IDEAL,
  meanOf,
  oscillationOf,
  sumOf,
  WATER_AND_AIR,
  withTwoFluidsAsync,
} from "../../support/scenes/twoFluids.js";

const G = 9.81;
const WEIGHTLESS = [0, 0, 0];

const volumeOf = (cells) => sumOf(cells, ({ fraction }) => fraction);
const secondFluid = ({ fraction }) => 1 - fraction;
const outside = (distance) => (at) => -distance(at);

const sloshing = {
  name: "twoFluidsSloshing",
  title: "water sloshes under air at the period of linear theory, and keeps its amplitude, on 32² cells",
  kind: "exact",
  source: "linear wave theory",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        ...WATER_AND_AIR,
        cells: [32, 32],
        size: [1, 1],
        distance: ([x, y]) => y - 0.5 - 0.02 * Math.cos(Math.PI * x),
      },
      async (tank) => {
        const [water, air] = WATER_AND_AIR.densities;
        const rate = Math.sqrt((G * Math.PI * Math.tanh(Math.PI / 2) * (water - air)) / (water + air));
        const mode = (cells) =>
          sumOf(cells, ({ fraction, position }) => fraction * Math.cos(Math.PI * position[0]));
        const { period, kept } = oscillationOf(await followAsync(tank, 6.3, 250, mode));
        return [
          { label: "period, s", measured: period, reference: (2 * Math.PI) / rate, tolerance: 0.005 },
          { label: "amplitude kept after five periods", measured: kept, reference: 1, tolerance: 0.03 },
        ];
      },
    ),
};

const HYSING = { size: [1, 2], faces: ["slip", "wall"], distance: outside(ball([0.5, 0.5], 0.25)) };
const STIFF_BUBBLE = { ...HYSING, densities: [1000, 100], viscosities: [10, 1], tension: 24.5 };
const SOFT_BUBBLE = { ...HYSING, densities: [1000, 1], viscosities: [10, 0.1], tension: 1.96 };

const staticBubble = {
  name: "twoFluidsStaticBubble",
  title: "a weightless bubble 20 cells across holds Laplace's pressure, and comes to rest",
  kind: "exact",
  source: "Laplace's law",
  run: (context) =>
    withTwoFluidsAsync(context, { ...STIFF_BUBBLE, cells: [40, 80], gravity: WEIGHTLESS }, async (tank) => {
      await tank.advanceAsync(1);
      const cells = await tank.readAsync();
      const pressureIn = (share) =>
        meanOf(
          cells,
          ({ pressure }) => pressure,
          ({ fraction }) => Number(fraction === share),
        );
      return [
        {
          label: "pressure jump, Pa",
          measured: pressureIn(0) - pressureIn(1),
          reference: 98,
          tolerance: 0.01,
        },
        { label: "capillary number of the currents", measured: (tank.speed * 10) / 24.5, atMost: 1e-4 },
      ];
    }),
};

const risingBubble = (name, fluids, { end, peak, height, tolerance }) => ({
  name,
  title: `a bubble rises at a density ratio of ${fluids.densities[0] / fluids.densities[1]}, on 64×128 cells`,
  kind: "published",
  source: "Hysing and others 2009",
  run: (context) =>
    withTwoFluidsAsync(context, { ...fluids, cells: [64, 128], gravity: [0, -0.98, 0] }, async (tank) => {
      const rise = await followAsync(tank, 1.2, 24, (cells) =>
        meanOf(cells, ({ velocity }) => velocity[1], secondFluid),
      );
      await tank.advanceAsync(end);
      const centroid = meanOf(await tank.readAsync(), ({ position }) => position[1], secondFluid);
      return [
        {
          label: "first peak of its speed, m/s",
          measured: Math.max(...rise.map(([, speed]) => speed)),
          reference: peak,
          tolerance,
        },
        { label: `its centroid at ${end} s, m`, measured: centroid, reference: height, tolerance },
      ];
    }),
});

const drop = {
  name: "twoFluidsDrop",
  title: "an ideal drop 26 cells across oscillates at Lamb's period",
  kind: "exact",
  source: "Lamb 1932",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        cells: [128, 128],
        size: [1, 1],
        densities: [1, 0.001],
        viscosities: [0, 0],
        tension: 1,
        gravity: WEIGHTLESS,
        distance: ([x, y]) =>
          Math.hypot(x - 0.5, y - 0.5) - 0.1 * (1 + 0.05 * Math.cos(2 * Math.atan2(y - 0.5, x - 0.5))),
      },
      async (tank) => {
        const stretch = (cells) => meanOf(cells, ({ position: [x, y] }) => (x - 0.5) ** 2 - (y - 0.5) ** 2);
        const { period, kept } = oscillationOf(await followAsync(tank, 0.15, 75, stretch));
        return [
          {
            label: "period, s",
            measured: period,
            reference: 2 * Math.PI * Math.sqrt((1.001 * 0.1 ** 3) / 6),
            tolerance: 0.02,
          },
          { label: "amplitude kept after 1.5 periods", measured: kept, reference: 1, tolerance: 0.05 },
        ];
      },
    ),
};

const fallingBlock = {
  name: "twoFluidsBlock",
  title: "a block of liquid 8 cells across falls freely through a gas a thousand times lighter",
  kind: "exact",
  source: "free fall",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      { ...IDEAL, cells: [64, 128], size: [0.1, 0.2], distance: block([0.05, 0.175], [0.0125, 0.0125]) },
      async (tank) => {
        await tank.advanceAsync(0.15);
        const speed = -meanOf(await tank.readAsync(), ({ velocity }) => velocity[1]);
        return [{ label: "its speed at 0.15 s, m/s", measured: speed, reference: 0.15 * G, tolerance: 0.03 }];
      },
    ),
};

const rayleighTaylor = {
  name: "twoFluidsRayleighTaylor",
  title: "a heavy fluid falls through a light one, at an Atwood number of 0.5 and Re 256, on 32×256 cells",
  kind: "published",
  source: "He, Chen and Zhang 1999",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        cells: [32, 256],
        size: [0.5, 4],
        faces: ["slip", "wall"],
        densities: [3, 1],
        viscosities: [3 / 256, 1 / 256],
        gravity: [0, -1, 0],
        distance: ([x, y]) => 2 + 0.1 * Math.cos(2 * Math.PI * x) - y,
      },
      async (tank) => {
        await tank.advanceAsync(3.02);
        const cells = await tank.readAsync();
        const tip = (column) => 2 - volumeOf(cells.filter(({ cell }) => cell[0] === column)) / 64;
        return [
          { label: "the bubble's tip, m", measured: tip(0), reference: 0.58, tolerance: 0.05 / 0.58 },
          { label: "the spike's tip, m", measured: tip(31), reference: -0.939, tolerance: 0.05 / 0.939 },
        ];
      },
    ),
};

/** The column's width in Martin and Moyce's experiment, in m. */
const WIDTH = 0.05715;
/** The gate held the water back for about this long, in units of √(a/2g). */
const GATE_DELAY = 0.35;

const damBreak = {
  name: "twoFluidsDamBreak",
  title: "a column of water collapses, on 80×48 cells, with a fitted delay of 0.35 for the gate",
  kind: "calibrated",
  source: "Martin and Moyce 1952",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        ...WATER_AND_AIR,
        cells: [80, 48],
        size: [5 * WIDTH, 3 * WIDTH],
        distance: block([0, 0], [2 * WIDTH, 4 * WIDTH]),
      },
      async (tank) => {
        const rows = [];
        for (const [time, reference] of [
          [2, 2.29],
          [3.35, 4.13],
        ]) {
          await tank.advanceAsync((time - GATE_DELAY) / Math.sqrt((2 * G) / WIDTH));
          const floor = (await tank.readAsync()).filter(({ cell }) => cell[1] === 0);
          rows.push({
            label: `the front at t√(2g/a) = ${time}, in widths`,
            measured: volumeOf(floor) / 16,
            reference,
            tolerance: 0.05,
          });
        }
        return rows;
      },
    ),
};

const layers = {
  name: "twoFluidsLayers",
  title: "two layers of different viscosity flow down a channel of 32 cells",
  kind: "exact",
  source: "two-layer Poiseuille flow",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        cells: [4, 32],
        size: [0.125, 1],
        faces: ["periodic", "wall"],
        densities: [1, 1],
        viscosities: [1.5, 0.5],
        gravity: [1, 0, 0],
        distance: ([, y]) => y - 0.5,
      },
      async (tank) => {
        await tank.advanceAsync(0.7);
        const cells = await tank.readAsync();
        // The stress is the same on both sides, so the viscosities weigh the two speeds.
        const [below, above] = [15, 16].map((row) => cells[4 * row].velocity[0]);
        return [
          {
            label: "the interface's speed, m/s",
            measured: (1.5 * below + 0.5 * above) / 2,
            reference: 0.125,
            tolerance: 0.01,
          },
        ];
      },
    ),
};

const equalFluids = {
  name: "twoFluidsTaylorGreen",
  title: "a Taylor–Green vortex in two equal fluids decays as in one, at Re 100 on 64² cells",
  kind: "exact",
  source: "Taylor and Green 1937",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        cells: [64, 64],
        size: [2 * Math.PI, 2 * Math.PI],
        faces: ["periodic", "periodic"],
        densities: [1, 1],
        viscosities: [0.01, 0.01],
        gravity: WEIGHTLESS,
        distance: ball([2, 2], 1),
        velocity: ([x, y]) => [Math.sin(x) * Math.cos(y), -Math.cos(x) * Math.sin(y), 0],
      },
      async (tank) => {
        const energy = (cells) => sumOf(cells, ({ low }) => low[0] ** 2 + low[1] ** 2);
        const [[, start], [, end]] = await followAsync(tank, 5, 1, energy);
        return [
          {
            label: "energy left after 5 s",
            measured: end / start,
            reference: Math.exp(-0.2),
            tolerance: 0.02,
          },
        ];
      },
    ),
};

const cavity = {
  name: "twoFluidsCavity",
  title: "a lid drives two equal fluids as it does one, at Re 100 on 32² cells",
  kind: "published",
  source: "Botella and Peyret 1998",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        cells: [32, 32],
        size: [1, 1],
        faces: ["wall", "wall"],
        lid: 1,
        densities: [1, 1],
        viscosities: [0.01, 0.01],
        gravity: WEIGHTLESS,
        distance: ([, y]) => y - 0.5,
      },
      async (tank) => {
        await tank.advanceAsync(15);
        const cells = await tank.readAsync();
        const [u, v] = [0, 1].map((axis) =>
          cells.filter(({ cell }) => cell[axis] === 16).map(({ low }) => low[axis]),
        );
        return [
          {
            label: "least u on the vertical centreline",
            measured: Math.min(...u),
            reference: -0.214,
            tolerance: 0.02,
          },
          {
            label: "greatest v on the horizontal one",
            measured: Math.max(...v),
            reference: 0.1796,
            tolerance: 0.02,
          },
          { label: "least v on it", measured: Math.min(...v), reference: -0.2538, tolerance: 0.02 },
        ];
      },
    ),
};

export default [
  sloshing,
  staticBubble,
  risingBubble("twoFluidsStiffBubble", STIFF_BUBBLE, {
    end: 3,
    peak: 0.2417,
    height: 1.082,
    tolerance: 0.02,
  }),
  risingBubble("twoFluidsSoftBubble", SOFT_BUBBLE, { end: 2, peak: 0.2502, height: 0.915, tolerance: 0.03 }),
  drop,
  fallingBlock,
  rayleighTaylor,
  damBreak,
  layers,
  equalFluids,
  cavity,
];
