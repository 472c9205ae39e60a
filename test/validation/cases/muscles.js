import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { near } from "../../support/scenes/findings.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createSheet, extentAlong, pointsOfAsync } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const [X, Y, Z] = [vec(1, 0, 0), vec(0, 1, 0), vec(0, 0, 1)];
/** In s: muscles tighten over some periods of the slowest vibration, so that little of it is left. */
const RISE = 3;
const risen = (time) =>
  time < RISE ? time / RISE - Math.sin((2 * Math.PI * time) / RISE) / (2 * Math.PI) : 1;
const rising = (value) => (_, time) => value * risen(time);

const MODELS = {
  linear: {},
  "neo-Hookean": { model: "neoHookean" },
  Fung: { model: "fung", fungModulus: 2e3 },
};
const SOFT = { density: 1000, youngModulus: 2e4, damping: 0.05 };
const PLATE = { ...SOFT, thickness: 0.05, bendingModulus: 30, elementSize: 0.1 };

/** Bodies lie side by side along y, so that they share their steps. `examine` gets their points, less that place. */
async function settleAsync(context, dimensions, setups) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(2, 2, 2),
    center: vec(0, -3, 0),
    cellSize: 0.25,
    dimensions,
    fluid: { density: 1e-3, kinematicViscosity: 1e-5 },
  });
  const bodies = setups.map(({ create, options, isSolid }, index) => {
    const mesh = create(scene);
    mesh.position.y = index;
    return volume[isSolid ? "addSoftSolid" : "addSoftBody"](mesh, options(index));
  });
  await volume.system.stepAsync(RISE + 0.5);
  const rows = [];
  for (const [index, body] of bodies.entries()) {
    const points = (await pointsOfAsync(body)).map((point) => point.subtract(Y.scale(index)));
    const { name, examine } = setups[index];
    rows.push(...examine(points).map((row) => ({ ...row, label: `${name}: ${row.label}` })));
  }
  return rows;
}

/** The curvature toward +y of the circle through three points. */
function curvatureThrough(a, b, c) {
  const sides = Vector3.Distance(a, b) * Vector3.Distance(b, c) * Vector3.Distance(c, a);
  const { x, z } = b.subtract(a).cross(c.subtract(a));
  return (Math.sign(a.y + c.y - 2 * b.y) * 2 * Math.hypot(x, z)) / sides;
}

const strip =
  (pattern, winding = 1) =>
  (scene) =>
    createSheet(scene, 12, 2, (s, t) => vec(winding * (s - 0.5), 0, 0.2 * (t - 0.5)), pattern);
const square = (scene) =>
  createSheet(scene, 6, 6, (s, t) => vec(0.6 * (s - 0.5), 0, 0.6 * (t - 0.5)), "irregular");
const bar = (scene) => CreateBox("bar", { width: 0.6, height: 0.2, depth: 0.2 }, scene);

const curledStrip = (name, create, toward, material) => ({
  name,
  create,
  options: () => ({ ...PLATE, ...material, muscles: [{ direction: X, toward, curvature: rising(2) }] }),
  examine: (points) => [
    near(
      "curvature toward +y, 1/m",
      curvatureThrough(points[1], points[19], points[37]),
      2 * Math.sign(toward.y),
      0.01,
    ),
  ],
});

const shortenedBars = (dimensions) =>
  Object.entries(MODELS).map(([model, material]) => ({
    name: `${model} bar`,
    isSolid: true,
    create: bar,
    options: () => ({
      ...SOFT,
      ...material,
      elementSize: 0.1,
      muscles: [{ direction: X, contraction: rising(0.3) }],
    }),
    examine: (points) => [
      near("length, m", extentAlong(points, X), 0.6 * 0.7, 0.005),
      near("height, m", extentAlong(points, Y), 0.2 * 0.7 ** (-1 / (dimensions - 1)), 0.005),
      near(
        "volume, m³",
        [X, Y, Z].reduce((size, axis) => size * extentAlong(points, axis), 1),
        0.024,
        0.005,
      ),
    ],
  }));

const shortenedStrips = Object.entries(MODELS).map(([model, material]) => ({
  name: `${model} strip`,
  create: strip("irregular"),
  options: () => ({ ...PLATE, ...material, muscles: [{ direction: X, contraction: rising(0.3) }] }),
  examine: (points) => [
    near("length, m", extentAlong(points, X), 0.7, 0.005),
    near("width, m", extentAlong(points, Z), 0.2, 0.005),
  ],
}));

const FLAT = [
  curledStrip("filament", strip("slanted"), Y),
  curledStrip("filament wound the other way", strip("slanted", -1), vec(3, 1, 0)),
  curledStrip("filament curled down", strip("slanted"), Y.negate()),
  {
    name: "clamped filament",
    create: strip("slanted"),
    options: () => ({
      ...PLATE,
      bendingModulus: 600,
      clamped: ({ x }) => x < -0.499,
      muscles: [{ toward: Y, curvature: rising(1) }],
    }),
    examine: (points) => [near("rise of the tip, m", points[37].y, 1 - Math.cos(1), 0.01)],
  },
  {
    name: "filament with a muscle in one half, and another over all",
    create: strip("slanted"),
    options: () => ({
      ...PLATE,
      elementSize: 1 / 12,
      muscles: [{ where: ({ x }) => x > 0, contraction: rising(0.4) }, { contraction: rising(-0.1) }],
    }),
    examine: (points) => [near("length, m", extentAlong(points, X), 1.1 * (0.5 + 0.5 * 0.6), 0.005)],
  },
  ...shortenedStrips,
  ...shortenedBars(2),
];

const DIAGONAL = vec(1, 0, 1).normalize();
const ACROSS = vec(1, 0, -1).normalize();
const diagonals = (points) => [range(3).map((i) => points[24 * i]), range(3).map((i) => points[6 + 18 * i])];

const DEEP = [
  ...["slanted", "irregular"].map((pattern) => curledStrip(`${pattern} strip`, strip(pattern), Y)),
  curledStrip("strip wound the other way", strip("alternating", -1), Y, MODELS["neo-Hookean"]),
  {
    name: "square with fibres along a diagonal",
    create: square,
    options: () => ({ ...PLATE, muscles: [{ direction: DIAGONAL, toward: Y, curvature: rising(1) }] }),
    examine: (points) => [
      near("curvature along them, 1/m", curvatureThrough(...diagonals(points)[0]), 1, 0.02),
      {
        label: "curvature across them, 1/m",
        measured: peak([curvatureThrough(...diagonals(points)[1])]),
        atMost: 0.02,
      },
    ],
  },
  {
    name: "square with fibres every way",
    create: square,
    // A bowl must stretch, which costs nothing while it is far shallower than the plate is thick.
    options: () => ({ ...PLATE, muscles: [{ toward: Y, curvature: rising(0.2) }] }),
    examine: (points) =>
      diagonals(points).map((line, index) =>
        near(`curvature ${index + 1}, 1/m`, curvatureThrough(...line), 0.2, 0.02),
      ),
  },
  {
    name: "square that shortens along a diagonal",
    create: square,
    options: () => ({ ...PLATE, muscles: [{ direction: DIAGONAL.add(Y), contraction: rising(0.25) }] }),
    examine: (points) => [
      near("that diagonal, m", extentAlong(points, DIAGONAL), 0.75 * 0.6 * Math.SQRT2, 0.005),
      near("the other, m", extentAlong(points, ACROSS), 0.6 * Math.SQRT2, 0.005),
    ],
  },
  ...shortenedStrips,
  ...shortenedBars(3),
];

const shared = {
  source: "The shape that was asked for",
  setup: "With no fluid round them, in one step of 3.5 s",
};

export default [
  {
    ...shared,
    name: "musclesFlat",
    title: "in 2D, muscles give a free filament its curvature and its length, and a free bar its length",
    kind: "exact",
    quick: true,
    run: (context) => settleAsync(context, 2, FLAT),
  },
  {
    ...shared,
    name: "musclesDeep",
    title:
      "in 3D, muscles give a free shell its curvature and its length along any fibre, and a free bar its length",
    kind: "exact",
    run: (context) => settleAsync(context, 3, DEEP),
  },
];
