import { Fluids } from "babylon-immersed-fluid";
import { createSphere } from "../../support/scenes/bodies.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { UNIT_SPHERE_DRAG } from "../../support/scenes/tunnel.js";
import {
  createPlainScene,
  createVolumeAsync,
  maxSpeedAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const CELLS_ACROSS = 8;

/** The amplitude of a wave two cells long, from the fourth difference of values one cell apart. */
function zigzag(values) {
  const weights = [1, -4, 6, -4, 1];
  const difference = (first) =>
    weights.reduce((sum, weight, index) => sum + weight * values[first + index], 0);
  return peak(range(values.length - 4).map(difference)) / 16;
}

/** Noise in the smooth flow ahead of the sphere, along the stream and across it, in m/s. */
async function noiseAsync(volume, diameter) {
  const cell = diameter / CELLS_ACROSS;
  const lines = [range(12).map((i) => vec(i - 19, 0.5, 0.5)), range(20).map((j) => vec(-9, j - 9.5, 0.5))];
  const amplitudes = [];
  for (const line of lines) {
    const velocities = await velocitiesAtAsync(
      volume,
      line.map((point) => point.scale(cell)),
    );
    amplitudes.push(zigzag(velocities.map(({ x }) => x)));
  }
  return peak(amplitudes);
}

/** Schiller & Naumann 1933, held at Newton's value beyond Re 1000. */
const unboundedDrag = (reynolds) => Math.max(0.44, (24 / reynolds) * (1 + 0.15 * reynolds ** 0.687));

async function blowAsync(context, fluidName, speed, diameter) {
  const fluid = Fluids[fluidName];
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(6, 3, 3).scale(diameter),
    center: vec(diameter / 4, 0, 0),
    cellSize: diameter / CELLS_ACROSS,
    fluid,
    flow: vec(speed, 0, 0),
  });
  const body = volume.addBody(createSphere(scene, diameter));
  const speeds = await stepAsync(volume, 12, diameter / speed / 2, () => maxSpeedAsync(volume));
  const drag = body.force.x / (UNIT_SPHERE_DRAG * fluid.density * (speed * diameter) ** 2);
  const reynolds = (fluid.density * speed * diameter) / fluid.dynamicViscosity;
  const label = `${fluidName} at ${speed} m/s round ${diameter} m`;
  return [
    {
      label: `${label}: peak speed over the stream's`,
      measured: peak(speeds) / speed,
      atLeast: 1,
      atMost: 2.5,
    },
    {
      label: `${label}: noise over the stream's speed`,
      measured: (await noiseAsync(volume, diameter)) / speed,
      atMost: 0.01,
    },
    {
      label: `${label}: drag over an unbounded sphere's`,
      measured: drag / unboundedDrag(reynolds),
      atLeast: 0.25,
      atMost: 4,
    },
  ];
}

const blowAll = (setUps) => async (context) => {
  const rows = [];
  for (const setUp of setUps) rows.push(...(await blowAsync(context, ...setUp)));
  return rows;
};

export default [
  ...["Water", "Air"].map((fluid) => ({
    name: `extremes${fluid}`,
    title: `${fluid.toLowerCase()} at 0.001 to 50 m/s round 1 mm to 100 m stays bounded and smooth`,
    kind: "regression",
    run: blowAll([0.001, 3, 50].flatMap((speed) => [0.001, 1, 100].map((size) => [fluid, speed, size]))),
  })),
];
