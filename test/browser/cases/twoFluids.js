import { vec } from "../../support/scenes/measures.js";
import {
  ball,
  block,
  IDEAL,
  meanOf,
  sumOf,
  WATER_AND_AIR,
  withTwoFluidsAsync,
} from "../../support/scenes/twoFluids.js";

const G = 9.81;

const volumeOf = (cells) => sumOf(cells, ({ fraction }) => fraction);

/** The velocity is half a substep ahead of the volume fraction, so the heights are carried as far. */
const energyOf = (cells, substep) =>
  sumOf(
    cells,
    ({ density, velocity, position }) =>
      density * (G * (position[1] + 0.5 * substep * velocity[1]) + 0.5 * Math.hypot(...velocity) ** 2),
  );

const rest = {
  name: "mixtureAtRest",
  title: "still water stays still under air, at the pressure of its depth, with its surface inside a cell",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      { ...WATER_AND_AIR, cells: [36, 27], size: [1.3, 1], tension: 0.072, distance: ([, y]) => y - 0.503 },
      async (tank) => {
        await tank.advanceAsync(1);
        const [deep, high] = await tank.volume.sampleAsync([vec(0.3, 0.1, 0.5), vec(0.3, 0.9, 0.5)]);
        const [height] = await tank.volume.freeSurface.getHeightsAsync([vec(0.7, 5, 0.5)]);
        return [
          { label: "speed, over √(g·depth)", measured: tank.speed / Math.sqrt(G * 0.5), atMost: 1e-5 },
          {
            label: "gauge pressure at a depth of 0.403 m, Pa",
            measured: deep.gaugePressure,
            reference: G * WATER_AND_AIR.densities[0] * 0.403,
            tolerance: 1e-3,
          },
          { label: "pressure there, Pa", measured: Math.abs(deep.pressure), atMost: 0.5 },
          { label: "fraction there, less that above", measured: deep.fraction - high.fraction, atLeast: 1 },
          { label: "the surface's height, m", measured: height, reference: 0.503, tolerance: 1e-4 },
        ];
      },
    ),
};

const carried = {
  name: "mixtureCarried",
  title:
    "a drop a thousand times denser than its surroundings crosses a periodic box with them, and keeps its shape",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        ...IDEAL,
        cells: [16, 15, 16],
        size: [1, 1, 1],
        faces: ["periodic", "periodic", "periodic"],
        gravity: [0, 0, 0],
        distance: ball([0.5, 0.5, 0.5], 0.3),
        velocity: () => [1, -1, 0],
      },
      async (tank) => {
        const start = await tank.readAsync();
        await tank.advanceAsync(1);
        const end = await tank.readAsync();
        const moved = end.reduce(
          (sum, { fraction }, index) => sum + Math.abs(fraction - start[index].fraction),
          0,
        );
        return [
          {
            label: "its volume at the start, m³",
            measured: volumeOf(start) * tank.cellVolume,
            reference: (4 / 3) * Math.PI * 0.3 ** 3,
            tolerance: 2e-3,
          },
          {
            label: "its volume, over that",
            measured: volumeOf(end) / volumeOf(start),
            reference: 1,
            tolerance: 1e-5,
          },
          { label: "share of it that is out of place", measured: moved / volumeOf(start), atMost: 0.05 },
          { label: "peak speed, m/s", measured: tank.speed, reference: 1, tolerance: 1e-4 },
        ];
      },
    ),
};

const laplace = {
  name: "mixtureLaplace",
  title: "an eighth of a drop in a corner holds the pressure 2σ/R",
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        densities: [1000, 1],
        viscosities: [5, 0.005],
        tension: 1,
        cells: [16, 15, 16],
        size: [1, 1, 1],
        gravity: [0, 0, 0],
        distance: ball([0, 0, 0], 0.55),
      },
      async (tank) => {
        await tank.advanceAsync(2);
        const inside = (await tank.readAsync()).filter(({ fraction }) => fraction === 1);
        return [
          {
            label: "pressure inside, Pa",
            measured: meanOf(inside, ({ pressure }) => pressure),
            reference: 2 / 0.55,
            tolerance: 0.01,
          },
          { label: "capillary number of the currents", measured: tank.speed * 5, atMost: 0.01 },
        ];
      },
    ),
};

const splash = (name, cells, end) => ({
  name,
  title: `a column of water that splashes round a ${cells.length}D tank keeps its volume, and gains no energy`,
  run: (context) =>
    withTwoFluidsAsync(
      context,
      {
        ...WATER_AND_AIR,
        cells,
        size: cells.map((count) => count / cells[0]),
        tension: 0.072,
        distance: block([0, 0, 0].slice(0, cells.length), [0.7, 1.1, 0.6]),
      },
      async (tank) => {
        const start = await tank.readAsync();
        let [most, state] = [0, start];
        for (let part = 1; part <= 10; part++) {
          await tank.advanceAsync((end * part) / 10);
          state = await tank.readAsync();
          most = Math.max(most, energyOf(state, tank.substep) / energyOf(start, 0));
        }
        const reach = meanOf(state, ({ position }) => position[0]);
        return [
          { label: "its centroid along the tank, m", measured: reach, atLeast: 0.35 },
          {
            label: "its volume, over that at the start",
            measured: volumeOf(state) / volumeOf(start),
            reference: 1,
            tolerance: 1e-5,
          },
          { label: "most energy, over that at the start", measured: most, atMost: 1.01 },
          { label: "iterations of the pressure solve", measured: tank.flow.control.iterations, atMost: 10 },
        ];
      },
    ),
});

export default [
  rest,
  carried,
  laplace,
  splash("mixtureSplash", [36, 27], 1.5),
  splash("mixtureSplash3D", [16, 13, 10], 0.8),
];
