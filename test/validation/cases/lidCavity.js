import { pointsAlong, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const CELLS = 128;

const extrema = [
  { label: "least u", at: 0.1719, value: -0.3865 },
  { label: "greatest v", at: 0.1582, value: 0.3749 },
  { label: "least v", at: 0.9082, value: -0.5247 },
];

export default {
  title: "the lid-driven cavity at Re 1000 has the published centreline extrema",
  kind: "published",
  source: "Goncharuk et al. 2023, 512²",
  async run(context) {
    const volume = await createVolumeAsync(createPlainScene(context), {
      size: vec(1, 1, 1),
      resolution: CELLS,
      dimensions: 2,
      fluid: fluidAt(1000),
      boundaries: { yMax: { type: "wall", velocity: vec(1, 0, 0) } },
    });
    await stepAsync(volume, 200, 0.25);
    const end = 0.5 - 0.5 / CELLS;
    const upright = await velocitiesAtAsync(volume, pointsAlong(vec(0, -end, 0), vec(0, end, 0), CELLS));
    const across = await velocitiesAtAsync(volume, pointsAlong(vec(-end, 0, 0), vec(end, 0, 0), CELLS));
    const u = upright.map(({ x }) => x);
    const v = across.map(({ y }) => y);
    const profile = (values) => values.map((value, cell) => [(cell + 0.5) / CELLS, value]);
    context.plot({
      title: "Lid-driven cavity, Re 1000",
      x: "position along the centreline",
      y: "velocity over the lid's",
      series: [
        { label: "u along y", points: profile(u) },
        { label: "v along x", points: profile(v) },
        { label: "published extrema", points: extrema.map(({ at, value }) => [at, value]), marks: true },
      ],
    });
    const measured = [Math.min(...u), Math.max(...v), Math.min(...v)];
    return extrema.map(({ label, value }, i) => ({
      label,
      measured: measured[i],
      reference: value,
      tolerance: 0.02,
    }));
  },
};
