import { addDynamicBody, createBox } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { mean, vec } from "../../support/scenes/measures.js";
import { createCylinder } from "../../support/scenes/sections.js";
import { createSheet, pointsOfAsync } from "../../support/scenes/soft.js";
import {
  createHavokScene,
  createPlainScene,
  createVolumeAsync,
  FRAME,
  GRAVITY,
  NEAR_VACUUM,
  stepAsync,
} from "../../support/scenes/world.js";

const CELL = 0.05;
const JELLY = { density: 1000, youngModulus: 3e5, damping: 0.02 };
const FELT = { density: 500, thickness: 0.004, youngModulus: 1e6, damping: 0.02 };

// In a near vacuum there is no film of fluid to help.
const createBoxAsync = (scene, dimensions = 2) =>
  createVolumeAsync(scene, {
    center: vec(0, 0.8, 0),
    size: vec(1.6, 1.6, 1),
    cellSize: CELL * (dimensions - 1),
    dimensions,
    fluid: NEAR_VACUUM,
  });

const heightsAsync = async (body) => (await pointsOfAsync(body)).map(({ y }) => y);

/** Whether any two segments of a line in the plane cross. */
function countKnots(points) {
  const side = (a, b, c) => Math.sign(b.subtract(a).cross(c.subtract(a)).z);
  const segments = points.slice(1).map((point, index) => [points[index], point]);
  return segments.flatMap(([a, b], index) =>
    segments
      .slice(index + 2)
      .filter(([c, d]) => side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0),
  ).length;
}

export default [
  {
    name: "softStack",
    title: "a soft block lands on another that lies on the floor, and they rest there",
    kind: "regression",
    async run(context) {
      const scene = createPlainScene(context, { gravity: GRAVITY });
      const volume = await createBoxAsync(scene);
      const [low, high] = [0.2, 0.8].map((y) =>
        volume.addSoftSolid(createBox(scene, vec(0.7 - y / 2, 0.3, 1), vec(0, y, 0)), JELLY),
      );
      const gaps = await stepAsync(
        volume,
        45,
        2 * FRAME,
        async () => Math.min(...(await heightsAsync(high))) - Math.max(...(await heightsAsync(low))),
      );
      const centres = await stepAsync(volume, 2, 0.1, () => high.centerOfMass.y);
      return [
        {
          label: "lowest point, in cells over the floor",
          measured: Math.min(...(await heightsAsync(low))) / CELL,
          atLeast: 0,
          atMost: 0.1,
        },
        {
          label: "gap between them at rest, in cells",
          measured: gaps.at(-1) / CELL,
          atLeast: -0.5,
          atMost: 0.5,
        },
        { label: "speed that is left, m/s", measured: Math.abs(centres[1] - centres[0]) / 0.1, atMost: 2e-3 },
      ];
    },
  },
  {
    name: "softHeap",
    title: "a ribbon that falls in a heap does not pass through itself",
    kind: "regression",
    async run(context) {
      const scene = createPlainScene(context, { gravity: GRAVITY });
      const volume = await createBoxAsync(scene);
      const ribbon = volume.addSoftBody(
        createSheet(scene, 48, 1, (s, t) => vec(0.04 * Math.sin(14 * s), 0.05 + 1.5 * s, t - 0.5)),
        { ...FELT, elementSize: 0.03 },
      );
      const lineAsync = async () => (await pointsOfAsync(ribbon)).filter((_, vertex) => vertex % 2 === 0);
      const crossings = await stepAsync(volume, 40, 2 * FRAME, async () => countKnots(await lineAsync()));
      return [
        { label: "crossings, at the worst", measured: Math.max(...crossings), equals: 0 },
        {
          label: "height of the heap, m",
          measured: Math.max(...(await heightsAsync(ribbon))),
          atLeast: CELL,
          atMost: 0.5,
        },
      ];
    },
  },
  {
    name: "softCrumple",
    title: "a cloth that falls on its corner crumples on the floor, and comes to rest",
    kind: "regression",
    setup:
      "The speed is the mean over the fifth second. Crumpling is chaotic: starts that differ by under 0.1 mm leave 0.004 to 0.051 m/s, so it does not always pass",
    missNote:
      "Some heaps keep stirring, at about half a cell a second. Folds that slide into each other's reach are eased apart, which does work.",
    pins: { "mean speed that is left, m/s": { mayPass: true, atMost: 0.08 } },
    async run(context) {
      const scene = createPlainScene(context, { gravity: GRAVITY });
      const volume = await createBoxAsync(scene, 3);
      const mesh = createSheet(scene, 12, 12, (s, t) =>
        vec(0.7 * (s - t), 0.1 + 0.7 * (s + t), 0.04 * Math.sin(9 * s + 4 * t)),
      );
      const cloth = volume.addSoftBody(mesh, { ...FELT, youngModulus: 1e5 });
      // Until then, folds still slip now and again.
      await stepAsync(volume, 39, 0.1);
      const shapes = await stepAsync(volume, 11, 0.1, () => pointsOfAsync(cloth));
      const moves = shapes
        .slice(1)
        .flatMap((shape, step) =>
          shape.map((point, vertex) => point.subtract(shapes[step][vertex]).length()),
        );
      return [
        { label: "height of its centre, m", measured: cloth.centerOfMass.y, atLeast: 0.005, atMost: 0.25 },
        { label: "mean speed that is left, m/s", measured: mean(moves) / 0.1, atMost: 0.05 },
      ];
    },
  },
  {
    name: "softTrampoline",
    title: "a Havok body lands on a pinned sheet, which then holds its weight",
    kind: "regression",
    quick: true,
    async run(context) {
      const scene = createHavokScene(context);
      const volume = await createBoxAsync(scene);
      const sheet = volume.addSoftBody(
        createSheet(scene, 24, 1, (s, t) => vec(1.2 * s - 0.6, 0.6, t - 0.5)),
        { ...FELT, pinned: ({ x }) => Math.abs(x) > 0.599 },
      );
      const ball = createCylinder(scene, 0.3);
      ball.position.y = 1;
      const { body, mass } = addDynamicBody(volume, ball, 50);
      const records = await stepAsync(volume, 150, FRAME, async () => ({
        gap: ball.position.y - 0.15 - Math.min(...(await heightsAsync(sheet))),
        height: ball.position.y,
        force: body.force.y,
      }));
      return [
        {
          label: "least gap, in cells",
          measured: Math.min(...records.map(({ gap }) => gap)) / CELL,
          atLeast: -0.3,
        },
        {
          label: "highest bounce, m",
          measured: Math.max(...records.slice(30).map(({ height }) => height)),
          atMost: 1,
        },
        near(
          "force on the body, N",
          mean(records.slice(-30).map(({ force }) => force)),
          mass * GRAVITY,
          0.05,
        ),
      ];
    },
  },
  {
    name: "softDrape",
    title: "a cloth falls on a rigid block and another cloth on that, and neither passes through",
    kind: "regression",
    async run(context) {
      const scene = createPlainScene(context, { gravity: GRAVITY });
      const volume = await createBoxAsync(scene, 3);
      volume.addBody(createBox(scene, 0.5, vec(0, 0.5, 0)));
      const cloths = [1, 1.3].map((y) =>
        volume.addSoftBody(
          createSheet(scene, 10, 10, (s, t) => vec(0.9 * (s - 0.5), y, 0.9 * (t - 0.5))),
          { ...FELT, youngModulus: 1e5 },
        ),
      );
      await stepAsync(volume, 15, 0.1);
      const [low, high] = await Promise.all(cloths.map(heightsAsync));
      return [
        {
          label: "first cloth over the block, in cells",
          measured: (low[60] - 0.75) / 0.1,
          atLeast: 0,
          atMost: 1.2,
        },
        {
          label: "second over the first, in cells",
          measured: (high[60] - low[60]) / 0.1,
          atLeast: 0.3,
          atMost: 1.5,
        },
        { label: "how far its corner hangs, m", measured: low[60] - low[0], atLeast: 0.1 },
      ];
    },
  },
];
