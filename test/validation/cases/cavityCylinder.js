import { near } from "../../support/scenes/findings.js";
import { pointsAlong, vec } from "../../support/scenes/measures.js";
import { createCylinder } from "../../support/scenes/sections.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

const DIAMETER = 0.4;

const grids = [
  {
    cells: 80,
    missNote:
      "The grid is too coarse for the cavity's own boundary layers: with no cylinder, 80×80 cells are 3.1% to 3.4% off. The error is of second order, and 128×128 cells meet the target.",
    pins: {
      "least u": { reference: -0.33154, tolerance: 0.002 },
      "greatest v": { reference: 0.31894, tolerance: 0.002 },
      "least v": { reference: -0.44938, tolerance: 0.002 },
    },
  },
  { cells: 128 },
];

export default grids.map(({ cells, missNote, pins }) => ({
  name: `cavityCylinder${cells}`,
  title: "the lid-driven cavity with a cylinder at Re 1000 has the published centreline extrema",
  kind: "published",
  setup: `${Math.round(DIAMETER * cells)} cells across the cylinder`,
  source: "Goncharuk et al. 2023, 512²",
  missNote,
  pins,
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(1, 1, 1),
      resolution: cells,
      dimensions: 2,
      fluid: fluidAt(1000),
      boundaries: { yMax: { type: "wall", velocity: vec(1, 0, 0) } },
    });
    volume.addBody(createCylinder(scene, DIAMETER));
    await stepAsync(volume, 320, 0.25);
    const end = 0.5 - 0.5 / cells;
    const acrossAsync = (to) => velocitiesAtAsync(volume, pointsAlong(to.negate(), to, cells));
    const u = (await acrossAsync(vec(0, end, 0))).map(({ x }) => x);
    const v = (await acrossAsync(vec(end, 0, 0))).map(({ y }) => y);
    return [
      near("least u", Math.min(...u), -0.3448, 0.03),
      near("greatest v", Math.max(...v), 0.3309, 0.03),
      near("least v", Math.min(...v), -0.4651, 0.03),
    ];
  },
}));
