import { alievPanfilov, runOracle, tenTusscher } from "../../support/cellOracles.js";
import { near } from "../../support/scenes/findings.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import {
  awaitWaveAsync,
  createSlabAsync,
  createStripAsync,
  MM,
  MS,
  MV,
} from "../../support/scenes/tissue.js";
import { stepAsync } from "../../support/scenes/world.js";

/** The default pulse of 50,000 A/m³, in mV/ms, for the first 2 ms of each second. */
const pulseAt = (time) => (time % 1000 < 2 ? 50_000 / 1400 : 0);

/** From a beat's potentials at the end of each ms: that before the next, and the time to 90% repolarisation. */
function describeBeat(potentials) {
  const [rest, top] = [potentials.at(-1), Math.max(...potentials)];
  const level = rest + 0.1 * (top - rest);
  const last = potentials.findLastIndex((potential) => potential > level);
  // The upstroke comes about 1 ms after the pulse begins.
  return { rest, duration: last + (potentials[last] - level) / (potentials[last] - potentials[last + 1]) };
}

async function beatAsync(context, cell, oracle, beats) {
  const stimuli = [{ where: () => true, period: 1 }];
  const { volume, tissue } = await createSlabAsync(context, [1, 1, 1], 10 * MM, {
    cell,
    stimuli,
    elementSize: 1,
  });
  await volume.system.stepAsync(beats - 1);
  const potentialAsync = async () => (await tissue.sampleAsync([vec(0, 0, 0)]))[0].potential / MV;
  const early = await stepAsync(volume, 450, MS, potentialAsync);
  await volume.system.stepAsync(0.55);
  const curves = {
    [cell]: [...early, await potentialAsync()],
    "double precision": runOracle(oracle, 1000 * beats, pulseAt).slice(-1000),
  };
  const series = Object.entries(curves).map(([label, curve]) => ({
    label,
    points: curve.slice(0, 450).map((potential, time) => [time + 1, potential]),
  }));
  context.plot({ title: `Action potential, ${cell}`, x: "time, ms", y: "mV", series });
  const [own, exact] = Object.values(curves).map(describeBeat);
  const gap = peak(early.slice(5).map((potential, time) => potential - series[1].points[time + 5][1]));
  const rows = [
    {
      label: `${cell}: rest potential less the oracle's, mV`,
      measured: own.rest - exact.rest,
      atLeast: -2,
      atMost: 2,
    },
    near(`${cell}: duration against the oracle's, ms`, own.duration, exact.duration, 0.03),
    { label: `${cell}: largest gap to the oracle after the upstroke, mV`, measured: gap, atMost: 2 },
  ];
  return { ...own, rows };
}

const actionPotential = {
  name: "actionPotential",
  title: "a cell that is paced at 1 Hz has the published rest potential and duration",
  kind: "published",
  setup:
    "The third beat, to 90% repolarisation; the oracle takes Euler steps of 4 µs in double precision. The rest potential is that of the model's CellML version; the 306 ms has not been checked against the paper",
  source: "ten Tusscher & Panfilov 2006; Aliev & Panfilov 1996",
  async run(context) {
    const human = await beatAsync(context, "tenTusscher", tenTusscher, 3);
    const cheap = await beatAsync(context, "alievPanfilov", alievPanfilov, 3);
    return [
      {
        label: "tenTusscher: rest potential (published: −85.23), mV",
        measured: human.rest,
        atLeast: -87.23,
        atMost: -83.23,
      },
      near("tenTusscher: duration against the published, ms", human.duration, 306, 0.03),
      ...human.rows,
      ...cheap.rows,
    ];
  },
};

const SLAB_TIME = 43;

const slabActivation = {
  name: "slabActivation",
  title: "the far corner of Niederer's slab activates ever nearer the published time",
  kind: "published",
  setup:
    "20 × 7 × 3 mm of ten Tusscher's cells, stimulated in a corner of 1.5 mm. The 43 ms has not been checked against the paper",
  source: "Niederer et al. 2011",
  async run(context) {
    const spacings = [0.25, 1 / 6, 0.125];
    const times = [];
    for (const spacing of spacings) {
      const slab = await createSlabAsync(context, [20, 7, 3], MM, {
        cell: "tenTusscher",
        elementSize: spacing * MM,
        stimuli: [{ where: ({ x, y, z }) => Math.max(x, y, z) < 1.501 * MM }],
      });
      await slab.volume.system.stepAsync(40 * MS);
      const [corner] = await awaitWaveAsync(slab, [vec(20, 7, 3).scale(MM)], 2 * MS, 200 * MS);
      times.push(corner.activationTime / MS);
      context.log(`${spacing} mm: ${times.at(-1)} ms`);
      slab.volume.scene.dispose();
    }
    const [middle, fine] = spacings.slice(1).map((spacing) => spacing ** 2);
    return [
      ...times.map((time, run) => ({
        label: `${spacings[run].toFixed(3)} mm: activation, ms`,
        measured: time,
        atLeast: 0.95 * SLAB_TIME,
        atMost: run === 0 ? 2 * SLAB_TIME : times[run - 1],
      })),
      near(
        "extrapolated at second order, ms",
        (middle * times[2] - fine * times[1]) / (middle - fine),
        SLAB_TIME,
        0.05,
      ),
    ];
  },
};

/** A plane wave along a strip of 24 squares on one axis: its speed in m/s, and the two ends while it is half way. */
async function planeWaveAsync(context, axis, side, options) {
  const counts = range(3).map((one) => (one === axis ? 24 : 1));
  const at = (cubes) => vec(...range(3).map((one) => (one === axis ? cubes * side : 0)));
  const stimuli = [{ where: (position) => position.asArray()[axis] < 4.01 * side, current: 100_000 }];
  const bar = await createStripAsync(context, counts, side, { ...options, stimuli });
  await awaitWaveAsync(bar, [at(12)], MS, 0.5);
  const [behind, ahead] = await bar.tissue.sampleAsync([at(2), at(24)]);
  const [from, to] = await awaitWaveAsync(bar, [at(10), at(18)], 2 * MS, 0.5);
  bar.volume.scene.dispose();
  return { speed: (8 * side) / (to.activationTime - from.activationTime), behind, ahead };
}

const both = (along, across = along) => ({ along, across });

const conductionSpeed = {
  name: "conductionSpeed",
  title: "a wave's speed goes as the root of the conductivity, along and across the fibres",
  kind: "exact",
  setup:
    "Plane waves in a shell, on one mesh: 0.05 mm for ten Tusscher's cells, and 0.5 mm for Aliev and Panfilov's",
  async run(context) {
    const rows = [];
    for (const [cell, side, conductivity] of [
      ["tenTusscher", 0.5 * MM, 0.1334],
      ["alievPanfilov", 5 * MM, 3.3],
    ]) {
      const speedAsync = async (axis, factor) => {
        const options = {
          cell,
          elementSize: side / 10,
          conductivity: both(factor * conductivity, conductivity / 4),
        };
        return (await planeWaveAsync(context, axis, side, options)).speed;
      };
      const speed = await speedAsync(0, 1);
      context.log(`${cell}: ${speed} m/s`);
      rows.push(
        near(
          `${cell}: speed at twice the conductivity, m/s`,
          await speedAsync(0, 2),
          Math.SQRT2 * speed,
          0.05,
        ),
        near(`${cell}: speed across, at a quarter of it, m/s`, await speedAsync(1, 1), speed / 2, 0.05),
      );
    }
    return rows;
  },
};

const INNER = both(0.17, 0.019);
const OUTER = both(0.62, 0.24);
const inSeries = (inner, outer) => (inner * outer) / (inner + outer);

const bidomain = {
  name: "bidomain",
  title: "a bidomain conducts as the monodomain of its two spaces in series, wherever that is exact",
  kind: "exact",
  setup:
    "Equal anisotropy: a corner stimulus in 8 × 3 × 2 mm, at 0.2 mm. Unequal, with the conductivities of Niederer et al.: plane waves, at 0.125 mm, where both models take the same time step",
  async run(context) {
    const corners = [vec(8, 0, 0), vec(0, 3, 2), vec(8, 3, 2)].map((corner) => corner.scale(MM));
    const activateAsync = async (conductivities) => {
      const slab = await createSlabAsync(context, [8, 3, 2], MM, {
        cell: "tenTusscher",
        elementSize: 0.2 * MM,
        stimuli: [{ where: ({ x, y, z }) => Math.max(x, y, z) < 1.501 * MM }],
        ...conductivities,
      });
      return (await awaitWaveAsync(slab, corners, 2 * MS, 0.1)).map(
        ({ activationTime }) => activationTime / MS,
      );
    };
    // An outer space no better than the inner gives the solver the most to do.
    const single = await activateAsync({ conductivity: both(0.1334, 0.0176) });
    const double = await activateAsync({
      conductivity: both(0.2668, 0.0352),
      extracellularConductivity: both(0.2668, 0.0352),
    });
    const rows = double.map((time, corner) =>
      near(`equal anisotropy: activation of corner ${corner + 1}, ms`, time, single[corner], 0.01),
    );

    const common = { cell: "tenTusscher", elementSize: 0.125 * MM };
    const conductivity = both(inSeries(INNER.along, OUTER.along), inSeries(INNER.across, OUTER.across));
    for (const [axis, way] of ["along", "across"].entries()) {
      const { speed } = await planeWaveAsync(context, axis, 0.5 * MM, { ...common, conductivity });
      const wave = await planeWaveAsync(context, axis, 0.5 * MM, {
        ...common,
        conductivity: INNER,
        extracellularConductivity: OUTER,
      });
      const fall = (name) => wave.behind[name] - wave.ahead[name];
      rows.push(
        near(`unequal: speed ${way}, m/s`, wave.speed, speed, 0.01),
        near(
          `unequal: step outside the cells over that across the membrane, ${way}`,
          fall("extracellularPotential") / fall("potential"),
          -INNER[way] / (INNER[way] + OUTER[way]),
          0.02,
        ),
      );
    }
    return rows;
  },
};

export default [actionPotential, slabActivation, conductionSpeed, bidomain];
