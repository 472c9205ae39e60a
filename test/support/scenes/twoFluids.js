// The flow of two fluids alone, with the box's low corner at the origin.
import { vec } from "./measures.js";
import { createPlainScene, createVolumeAsync } from "./world.js";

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
export async function withTwoFluidsAsync(context, description, action) {
  const { cells, size, densities, viscosities, distance, tension = 0, lid, contactAngle } = description;
  const { gravity = [0, -9.81, 0], faces = [], velocity } = description;
  const scene = createPlainScene(context);
  scene.gravity = vec(...gravity);
  const [fluid, above] = densities.map((density, index) => ({
    density,
    dynamicViscosity: viscosities[index],
  }));
  const sides = vec(...size, 1);
  const boundaries = Object.fromEntries(
    cells.flatMap((_, axis) => ["Min", "Max"].map((side) => ["xyz"[axis] + side, faces[axis] ?? "slip"])),
  );
  const volume = await createVolumeAsync(scene, {
    size: sides,
    center: sides.scale(0.5),
    dimensions: cells.length,
    cellSize: size[0] / cells[0],
    fluid,
    freeSurface: { above, tension, contactAngle, initial: (position) => distance(position.asArray()) },
    boundaries: lid ? { ...boundaries, yMax: { type: "wall", velocity: vec(lid, 0, 0) } } : boundaries,
    initialVelocity: velocity && ((position) => vec(...velocity(position.asArray()))),
  });
  const { system } = volume;
  const { simulation } = volume.internals;
  const { grid, ...fields } = simulation.model.fields;
  const { unit, spacing, dimensions } = grid;
  const tank = {
    volume,
    flow: simulation.model,
    cellVolume: grid.unitVolume,
    get time() {
      return system.time;
    },
    get substep() {
      return simulation.substep;
    },
    /** The largest velocity component. */
    get speed() {
      return simulation.speed;
    },
    advanceAsync: async (end) => end > system.time + 1e-9 && system.stepAsync(end - system.time),
    /** Each cell's centre, volume fraction, density, pressure over still fluid's, and velocity on its low faces and at its centre. */
    async readAsync() {
      const [shares, nodes, pressures] = await Promise.all(
        [fields.fraction, fields.velocity, fields.pressure].map((field) => field.readAsync()),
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
    return await action(tank);
  } finally {
    scene.dispose();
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
