import { readsQuads, writesField } from "../../gpu/field.js";
import { wgsl } from "../../gpu/module.js";
import { gradientWgsl, gridWgsl } from "../../grid/gridWgsl.js";
import { neighboursWgsl } from "../../grid/neighbours.js";
import type { FieldSet } from "../../step/fieldSet.js";
import type { FusedFluxes } from "../../step/term.js";

const NO_FLUXES: Omit<FusedFluxes, "areOn"> = {
  label: "predict",
  bindings: {},
  module: wgsl({ imports: [neighboursWgsl] })`
alias ExtraFluxes = f32;

fn extraFluxesAt(cell: vec3i) -> ExtraFluxes {
  return 0.0;
}

fn extraRate(node: Node, cell: vec3i, extra: ExtraFluxes) -> vec4f {
  return vec4f();
}
`,
};

/**
 * Predicts a stage's velocity from advection, viscosity and the last pressure. The central differences
 * are in flux form, which conserves momentum and, on a staggered grid, kinetic energy.
 */
export function createPrediction(fields: FieldSet, { label, bindings, module } = NO_FLUXES): () => void {
  const bindsTwice = !fields.velocity.isSplit;
  const kernel = fields.gpu.kernel({
    label,
    bindings: {
      stage: fields.stages.current,
      ...readsQuads("velocity", fields.velocity, bindsTwice),
      ...readsQuads("pressure", fields.pressure, bindsTwice),
      ...bindings,
      ...writesField("history", fields.history, "vec4f"),
      ...writesField("predicted", fields.predicted, "vec4f"),
    },
    imports: [gridWgsl(fields.grid), neighboursWgsl, gradientWgsl("pressure"), module],
    provides: ["now"],
    code: /* wgsl */ `
// The stage, read once for the whole column.
var<private> now: Stage;

fn rateAlong(low: vec4f, here: vec4f, high: vec4f, lowCarrier: vec4f, highCarrier: vec4f, spans: mat3x4f) -> vec4f {
  let own = now.ownWeight * here;
  let advection = 0.5 * ((low + own) * lowCarrier - (own + high) * highCarrier);
  let diffusion = now.viscosity * ((low - here) * spans[1] + (high - here) * spans[2]);
  return (advection + diffusion) * spans[0];
}

fn rateOf(node: Node) -> vec4f {
  let star = node.star;
  let carriers = node.carriers;
  var rate = rateAlong(star.west, star.here, star.east, carriers.low[0], carriers.high[0], node.x);
  rate += rateAlong(star.south, star.here, star.north, carriers.low[1], carriers.high[1], node.y);
  if (IS_3D) {
    rate += rateAlong(star.back, star.here, star.front, carriers.low[2], carriers.high[2], node.z);
  }
  return rate;
}

fn advance(node: Node, cell: vec3i, extra: ExtraFluxes, gradient: vec4f, kick: f32) {
  let remembered = node.component * i32(QUAD_COUNT) + ownQuad(cell);
  let here = node.star.here;
  let rate = rateOf(node) + extraRate(node, cell, extra);
  // Runge–Kutta recalls no pressure gradient: each stage takes the latest over its whole span.
  let sweeps = now.recallsVelocity == 1u;
  var change = now.advance * rate - select(now.span, now.advance, sweeps) * gradient + kick;
  if (now.recall != 0.0) {
    change += now.recall * (history(remembered) - select(vec4f(), here, sweeps));
  }
  if (now.isRecalled == 1u) {
    setHistory(remembered, select(rate, here, sweeps));
  }
  setPredicted(nodeQuad(node.component, cell), clamp(here + change, vec4f(-now.speedLimit), vec4f(now.speedLimit)));
}

fn run(index: u32) {
  let column = columnOf(index);
  now = stage;
  var around = neighboursBelow(column.foot);
  var south = pressure(scalarQuad(column.foot - Y));
  for (var cell = column.foot; cell.y < column.top; cell.y++) {
    around = climb(around, cell);
    let here = pressure(ownQuad(cell));
    let gradient = pressureGradient(cell, here, south);
    let metrics = metricsAt(cell);
    let extra = extraFluxesAt(cell);
    advance(nodeOf(0, around.u, carriersOfU(around, metrics), metrics), cell, extra, gradient[0], now.kick.x);
    advance(nodeOf(1, around.v, carriersOfV(around, metrics), metrics), cell, extra, gradient[1], now.kick.y);
    if (IS_3D) {
      advance(nodeOf(2, around.w, carriersOfW(around, metrics), metrics), cell, extra, gradient[2], now.kick.z);
    }
    south = here;
  }
}
`,
  });
  return () => kernel.dispatch(fields.grid.columnCount);
}
