// The flow of two fluids alone, in SI units, with the box's low corner at the origin.
import { Grid } from "../../../dist/src/grid/grid.js";
import { TwoFluidFlow } from "../../../dist/src/models/twoFluids/twoFluidFlow.js";
import { countSteps } from "../../../dist/src/step/limit.js";
import { peaksStruct } from "../../../dist/src/step/report.js";

export const WATER_AND_AIR = { densities: [998.2, 1.204], viscosities: [1.002e-3, 1.81e-5] };
export const IDEAL = { densities: [1000, 1], viscosities: [0, 0] };

/** The signed distance to a circle or a sphere. */
export const ball = (centre, radius) => (at) =>
  Math.hypot(...centre.map((part, axis) => at[axis] - part)) - radius;

/** That to a rectangle or a box, where it is small. */
export const block = (centre, sides) => (at) =>
  Math.max(...centre.map((part, axis) => Math.abs(at[axis] - part) - sides[axis] / 2));

/**
 * Runs `action` on a started flow, and disposes of it. `cells` and `size` have two entries or three. `distance` is negative in
 * the first fluid. `faces` has a kind for each axis, and `lid` is the speed of the top face along x.
 */
export async function withTwoFluidsAsync({ engine }, description, action) {
  const { cells, size, densities, viscosities, distance, tension = 0, lid = 0 } = description;
  const { gravity = [0, -9.81, 0], faces = [], velocity = () => [0, 0, 0] } = description;
  const kinds = [0, 1, 2].map((axis) => faces[axis] ?? "slip");
  const grid = new Grid(
    cells.length,
    [...cells, 1].slice(0, 3),
    [...size, 1].slice(0, 3),
    kinds.map((kind) => kind === "periodic"),
  );
  const { unit, spacing, dimensions } = grid;
  const [toGrid, toWorld] = [1 / unit, unit].map((scale) => (vector) => vector.map((part) => part * scale));
  const mixture = {
    gravity: toGrid(gravity),
    tension: tension / densities[0] / unit ** 3,
    densities: densities.map((density) => density / densities[0]),
    viscosities: viscosities.map((viscosity) => viscosity / densities[0] / unit ** 2),
  };
  const sides = kinds.flatMap((kind, axis) => [
    { kind },
    { kind, velocity: toGrid([axis === 1 ? lid : 0, 0, 0]) },
  ]);
  const flow = new TwoFluidFlow(engine, grid, mixture, sides);
  const observe = (report) => {
    if (!report.isFinite) throw new Error(`The flow is not finite at ${tank.time} s.`);
    flow.observe(report.read(peaksStruct));
    tank.speed = unit * report.read(peaksStruct).speed;
  };
  const tank = {
    flow,
    time: 0,
    substep: 0,
    /** The largest velocity component. */
    speed: 0,
    cellVolume: grid.unitVolume,
    /** Advances to a time, one substep a tick. */
    async advanceAsync(end) {
      while (tank.time < end - 1e-9) {
        const left = end - tank.time;
        tank.substep = left / countSteps(left, flow.substepLimit.seconds);
        observe(await flow.tick(tank.substep, (tank.time += tank.substep)));
      }
    },
    /** Each cell's centre, volume fraction, density, pressure, and velocity on its low faces and at its centre. */
    async readAsync() {
      const { velocity, pressure } = flow.fields;
      const [shares, nodes, pressures] = await Promise.all(
        [flow.fraction, velocity, pressure].map((field) => field.readAsync()),
      );
      return Array.from({ length: grid.cellCount }, (_, index) => {
        const cell = grid.cellOf(index);
        const onFaces = (side) =>
          cells.map((_, axis) => unit * nodes[grid.nodeIndex(axis, cell) + side * grid.strides[axis]]);
        const [low, high] = [onFaces(0), onFaces(1)];
        return {
          cell,
          position: cell.slice(0, dimensions).map((at, axis) => (at + 0.5) * spacing[axis] * unit),
          fraction: shares[index],
          density: shares[index] * densities[0] + (1 - shares[index]) * densities[1],
          pressure: pressures[index] * densities[0] * unit ** 2,
          low,
          velocity: low.map((part, axis) => (part + high[axis]) / 2),
        };
      });
    },
  };
  try {
    await flow.gpu.compileAsync();
    observe(
      await flow.startAsync(
        (at) => distance(toWorld(at)) / unit,
        (at) => toGrid(velocity(toWorld(at))),
      ),
    );
    return await action(tank);
  } finally {
    flow.gpu.dispose();
  }
}

export const sumOf = (cells, value) => cells.reduce((sum, cell) => sum + value(cell), 0);

export const meanOf = (cells, value, weight = ({ fraction }) => fraction) =>
  sumOf(cells, (cell) => weight(cell) * value(cell)) / sumOf(cells, weight);

/** Samples `measure(cells)` at equal times, from 0 to `end`, as [time, value]. */
export async function followAsync(tank, end, count, measure) {
  const samples = [];
  for (let sample = 0; sample <= count; sample++) {
    await tank.advanceAsync((end * sample) / count);
    samples.push([tank.time, measure(await tank.readAsync())]);
  }
  return samples;
}

/** The mean period between a signal's zeros, and its last extreme over its first. */
export function oscillationOf(samples) {
  const zeros = samples.slice(1).flatMap(([time, value], index) => {
    const [before, last] = samples[index];
    return value * last < 0 ? [before + ((time - before) * last) / (last - value)] : [];
  });
  const swing = samples.filter(([time]) => time > zeros.at(-2) && time < zeros.at(-1));
  return {
    period: (2 * (zeros.at(-1) - zeros[0])) / (zeros.length - 1),
    kept: Math.max(...swing.map(([, value]) => Math.abs(value / samples[0][1]))),
  };
}
