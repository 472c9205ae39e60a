import { pointsAlong, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const CELLS = 128;

export default {
  title: "the lid-driven cavity at Re 1000 has the published centreline extrema",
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
    return [
      { label: "least u", measured: Math.min(...u), reference: -0.3865, tolerance: 0.02 },
      { label: "greatest v", measured: Math.max(...v), reference: 0.3749, tolerance: 0.02 },
      { label: "least v", measured: Math.min(...v), reference: -0.5247, tolerance: 0.02 },
    ];
  },
};
