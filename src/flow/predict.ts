import { reads, writes } from "../gpu/kernel.js";
import { gradientWgsl } from "../grid/gridWgsl.js";
import type { Fields } from "./fields.js";
import { neighboursWgsl } from "./neighbours.js";

/**
 * Predicts a stage's velocity from advection, viscosity and the last pressure. The central differences
 * are in flux form, which conserves momentum and, on a staggered grid, kinetic energy.
 */
export function createPrediction(fields: Fields): () => void {
  const kernel = fields.gpu.kernel({
    label: "predict",
    bindings: {
      stage: fields.stages.current,
      velocity: reads(fields.velocity, "vec4f"),
      pressure: reads(fields.pressure, "vec4f"),
      history: writes(fields.history, "vec4f"),
      predicted: writes(fields.predicted, "vec4f"),
    },
    code: /* wgsl */ `
${fields.prelude}
${neighboursWgsl}
${gradientWgsl("pressure")}

fn rateAlong(low: vec4f, here: vec4f, high: vec4f, lowCarrier: vec4f, highCarrier: vec4f, inverseSide: f32) -> vec4f {
  let advection = 0.5 * ((low + here) * lowCarrier - (here + high) * highCarrier);
  let diffusion = (stage.viscosity * inverseSide) * ((low - here) + (high - here));
  return (advection + diffusion) * inverseSide;
}

fn rateOf(star: Star, carriers: Carriers) -> vec4f {
  var rate = rateAlong(star.west, star.here, star.east, carriers.low[0], carriers.high[0], 1.0 / SPACING.x);
  rate += rateAlong(star.south, star.here, star.north, carriers.low[1], carriers.high[1], 1.0 / SPACING.y);
  if (IS_3D) {
    rate += rateAlong(star.back, star.here, star.front, carriers.low[2], carriers.high[2], 1.0 / SPACING.z);
  }
  return rate;
}

fn advance(quad: i32, here: vec4f, rate: vec4f, gradient: vec4f, kick: f32) {
  // Runge–Kutta recalls no pressure gradient: each stage takes the latest over its whole span.
  let sweeps = stage.recallsVelocity == 1u;
  var change = stage.advance * rate - select(stage.span, stage.advance, sweeps) * gradient + kick;
  if (stage.recall != 0.0) {
    change += stage.recall * (history[quad] - select(vec4f(), here, sweeps));
  }
  history[quad] = select(rate, here, sweeps);
  predicted[quad] = clamp(here + change, vec4f(-stage.speedLimit), vec4f(stage.speedLimit));
}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index);
  let around = neighboursOf(cell);
  let gradient = pressureGradient(cell);
  advance(nodeQuad(0, cell), around.u.here, rateOf(around.u, carriersOfU(around)), gradient[0], stage.kick.x);
  advance(nodeQuad(1, cell), around.v.here, rateOf(around.v, carriersOfV(around)), gradient[1], stage.kick.y);
  if (IS_3D) {
    advance(nodeQuad(2, cell), around.w.here, rateOf(around.w, carriersOfW(around)), gradient[2], stage.kick.z);
  }
}
`,
  });
  return () => kernel.dispatch(fields.grid.quadCount);
}
