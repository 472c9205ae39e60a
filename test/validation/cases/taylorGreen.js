import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { mean, range, vec } from "../../support/scenes/measures.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const SIDE = 2 * Math.PI;
const VISCOSITY = 0.05;
const DURATION = 1;
const GRIDS = [16, 32, 64];

/** The vortices ride a uniform stream: at rest, their advection would be a pure gradient and go untested. */
const DRIFT = [0.5, 0.25];

const planes = {
  xy: { dimensions: 2, first: vec(1, 0, 0), second: vec(0, 1, 0), size: () => vec(SIDE, SIDE, 1) },
  yz: { dimensions: 3, first: vec(0, 1, 0), second: vec(0, 0, 1), size: (cell) => vec(4 * cell, SIDE, SIDE) },
};

function exactVelocity({ first, second }, position, time) {
  const a = position.dot(first) - DRIFT[0] * time;
  const b = position.dot(second) - DRIFT[1] * time;
  const amplitude = Math.exp(-2 * VISCOSITY * time);
  return first
    .scale(DRIFT[0] + amplitude * Math.sin(a) * Math.cos(b))
    .add(second.scale(DRIFT[1] - amplitude * Math.cos(a) * Math.sin(b)));
}

/** The root mean square error of the velocity at cell centres, in m/s. */
async function errorAsync(context, plane, cells) {
  const cell = SIDE / cells;
  const volume = await createVolumeAsync(createPlainScene(context), {
    size: plane.size(cell),
    cellSize: cell,
    dimensions: plane.dimensions,
    fluid: { density: 1, kinematicViscosity: VISCOSITY },
    boundaries: "periodic",
    initialVelocity: (position) => exactVelocity(plane, position, 0),
  });
  await stepAsync(volume, cells, DURATION / cells);
  const offsets = range(16).map((index) => (index * SIDE) / 16 + (cell - SIDE) / 2);
  const points = offsets.flatMap((a) => offsets.map((b) => plane.first.scale(a).add(plane.second.scale(b))));
  const velocities = await velocitiesAtAsync(volume, points);
  const squares = points.map((point, i) =>
    Vector3.DistanceSquared(velocities[i], exactVelocity(plane, point, DURATION)),
  );
  return Math.sqrt(mean(squares));
}

export default Object.values(planes).map((plane) => ({
  name: `taylorGreen${plane.dimensions}D`,
  title: `drifting Taylor–Green vortices converge at second order in ${plane.dimensions}D`,
  kind: "exact",
  source: "Taylor & Green 1937",
  quick: plane.dimensions === 2,
  async run(context) {
    const errors = [];
    for (const cells of GRIDS) errors.push(await errorAsync(context, plane, cells));
    context.plot({
      title: `Taylor–Green vortices in ${plane.dimensions}D`,
      x: { label: "cells a side", log: true },
      y: { label: "velocity error, m/s", log: true },
      series: [
        { label: "measured", points: GRIDS.map((cells, i) => [cells, errors[i]]), marks: true },
        { label: "second order", points: GRIDS.map((cells) => [cells, errors[0] * (GRIDS[0] / cells) ** 2]) },
      ],
    });
    return [
      {
        label: "order, 16 to 32 cells",
        measured: Math.log2(errors[0] / errors[1]),
        reference: 2,
        tolerance: 0.1,
      },
      {
        label: "order, 32 to 64 cells",
        measured: Math.log2(errors[1] / errors[2]),
        reference: 2,
        tolerance: 0.1,
      },
      { label: "error at 64 cells, m/s", measured: errors[2], atMost: 3e-3 },
    ];
  },
}));
