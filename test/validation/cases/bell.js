import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createSheet, extentAlong, pointsOfAsync } from "../../support/scenes/soft.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const RADIUS = 0.5;
/** Shares of a beat of 1 s. */
const SQUEEZE = 0.3;

/** From 0 up to 1 quickly, and slowly back. */
function pulse(time) {
  const phase = time % 1;
  return Math.sin((Math.PI / 2) * (phase < SQUEEZE ? phase / SQUEEZE : (1 - phase) / (1 - SQUEEZE))) ** 2;
}

/** Lays the unit square on a hemisphere, so that the network is as symmetric as the grid. */
function onDome(s, t) {
  const flat = vec(2 * s - 1, 0, 2 * t - 1);
  const polar = (Math.PI / 2) * peak([flat.x, flat.z]);
  return flat
    .normalize()
    .scale(Math.sin(polar))
    .add(vec(0, Math.cos(polar), 0))
    .scale(RADIUS);
}

/** Both open downward, from a rim at y = 0. */
const BELLS = {
  2: (volume, scene) =>
    volume.addSoftBody(
      createSheet(scene, 32, 1, (s, t) =>
        vec(RADIUS * Math.cos(Math.PI * s), RADIUS * Math.sin(Math.PI * s), t - 0.5),
      ),
      {
        density: 1000,
        thickness: 0.02,
        youngModulus: 1e7,
        bendingModulus: 700,
        elementSize: 0.1,
        muscles: [{ toward: (at) => at.negate(), curvature: (_, time) => 1.2 * pulse(time) }],
      },
    ),
  3: (volume, scene) =>
    volume.addSoftBody(createSheet(scene, 12, 12, onDome), {
      density: 1000,
      thickness: 0.02,
      youngModulus: 1e6,
      bendingModulus: 10,
      elementSize: 0.12,
      muscles: [
        {
          direction: (at) => at.cross(Vector3.Up()),
          contraction: ({ y }, time) => 0.42 * (1 - (y / RADIUS) ** 2) * pulse(time),
        },
      ],
    }),
};

async function run(context, dimensions, cellSize, beats) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: dimensions === 2 ? vec(3, 4, 1) : vec(2, 3, 2),
    center: vec(0, 0, 0),
    cellSize,
    dimensions,
    boundaries: "slip",
    fluid: { density: 1000, kinematicViscosity: 4e-3 },
  });
  const bell = BELLS[dimensions](volume, scene);
  const start = bell.centerOfMass;
  volume.follow = bell;
  const records = await stepAsync(volume, 50 * beats, 1 / 50, async () => {
    const points = await pointsOfAsync(bell);
    const behind = vec(0, Math.min(...points.map(({ y }) => y)) - 0.2 * RADIUS, 0);
    const [{ y: jet }] = await velocitiesAtAsync(volume, [behind]);
    return { jet, width: extentAlong(points, vec(1, 0, 0)), move: bell.centerOfMass.subtract(start) };
  });
  const gains = Array.from(
    { length: beats },
    (_, beat) => records[50 * beat + 49].move.y - (records[50 * beat - 1]?.move.y ?? 0),
  );
  const { move } = records.at(-1);
  return [
    {
      label: "narrowest width, diameters",
      measured: Math.min(...records.map(({ width }) => width)),
      atMost: 0.92,
    },
    {
      label: "fastest jet behind the rim, diameters a beat",
      measured: -Math.min(...records.map(({ jet }) => jet)),
      atLeast: 0.5,
    },
    { label: `advance in ${beats} beats, diameters`, measured: move.y, atLeast: 0.1 * beats },
    { label: "least advance in one beat, diameters", measured: Math.min(...gains), atLeast: 0.05 },
    { label: "sideways drift, over the advance", measured: peak([move.x, move.z]) / move.y, atMost: 0.05 },
  ];
}

const shared = { source: "Signs and symmetry only" };

export default [
  {
    ...shared,
    name: "bellFlat",
    title: "in 2D, a thin bell that curls and uncurls makes a jet, and advances in every beat",
    kind: "regression",
    setup: "24 cells across, diameter²·frequency/viscosity = 250, in a volume that follows it",
    run: (context) => run(context, 2, 1 / 24, 4),
  },
  {
    ...shared,
    name: "bellRound",
    title: "a thin bell with ring muscles makes a jet, and advances in every beat",
    kind: "regression",
    setup: "12 cells across, diameter²·frequency/viscosity = 250, in a volume that follows it",
    run: (context) => run(context, 3, 1 / 12, 3),
  },
];
