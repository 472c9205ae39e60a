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
const DRIFT = vec(0.5, 0.25, -0.35);

const { sin, cos } = Math;
const ROOT_3 = Math.sqrt(3);

/** Exact solutions with a wave number of 1 along each axis, which keep their shape and decay as exp(−dimensions·ν·t). */
const flows = [
  {
    dimensions: 2,
    vortices: "Taylor–Green vortices",
    source: "Taylor & Green 1937",
    drift: DRIFT.multiplyByFloats(1, 1, 0),
    shape: ({ x, y }) => vec(sin(x) * cos(y), -cos(x) * sin(y), 0),
  },
  {
    dimensions: 3,
    vortices: "Beltrami vortices",
    source: "An exact flow whose vorticity is parallel to its velocity",
    drift: DRIFT,
    // Every component varies along every axis.
    shape: ({ x, y, z }) =>
      vec(
        -(ROOT_3 * cos(x) * sin(y) * sin(z) + sin(x) * cos(y) * cos(z)) / 2,
        (ROOT_3 * sin(x) * cos(y) * sin(z) - cos(x) * sin(y) * cos(z)) / 2,
        cos(x) * cos(y) * sin(z),
      ),
  },
];

function exactVelocity({ dimensions, drift, shape }, position, time) {
  const amplitude = Math.exp(-dimensions * VISCOSITY * time);
  return drift.add(shape(position.subtract(drift.scale(time))).scale(amplitude));
}

/** The root mean square error of the velocity at cell centres, in m/s. */
async function errorAsync(context, flow, cells) {
  const cell = SIDE / cells;
  const volume = await createVolumeAsync(createPlainScene(context), {
    size: vec(SIDE, SIDE, flow.dimensions === 3 ? SIDE : 1),
    cellSize: cell,
    dimensions: flow.dimensions,
    fluid: { density: 1, kinematicViscosity: VISCOSITY },
    boundaries: "periodic",
    initialVelocity: (position) => exactVelocity(flow, position, 0),
  });
  await stepAsync(volume, cells, DURATION / cells);
  const offsets = range(16).map((index) => (index * SIDE) / 16 + (cell - SIDE) / 2);
  const depths = flow.dimensions === 3 ? offsets : [0];
  const points = depths.flatMap((z) => offsets.flatMap((y) => offsets.map((x) => vec(x, y, z))));
  const velocities = await velocitiesAtAsync(volume, points);
  const squares = points.map((point, i) =>
    Vector3.DistanceSquared(velocities[i], exactVelocity(flow, point, DURATION)),
  );
  return Math.sqrt(mean(squares));
}

export default flows.map((flow) => ({
  name: `taylorGreen${flow.dimensions}D`,
  title: `drifting ${flow.vortices} converge at second order in ${flow.dimensions}D`,
  kind: "exact",
  source: flow.source,
  quick: flow.dimensions === 2,
  async run(context) {
    const errors = [];
    for (const cells of GRIDS) errors.push(await errorAsync(context, flow, cells));
    context.plot({
      title: `${flow.vortices} in ${flow.dimensions}D`,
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
