import { wgsl, type WgslModule } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { float } from "../gpu/wgsl.js";
import type { CellModel } from "./cells/cellModel.js";

/**
 * Rounds of Chebyshev's iteration for the extracellular potential, in each step. They are worth some 180 of Jacobi's.
 * `bidomain` guards it.
 */
export const CHEBYSHEV_ROUNDS = 16;
/** Potentials stay within this many mV of zero, where the cell models' exponentials are finite. */
const WIDEST_POTENTIAL = 200;
/** Nash and Panfilov's tension changes its time constant at this share of the action potential's amplitude. */
const TENSING_LEVEL = 0.05;

/** A cell's variables. A buffer holds how far each is from its start, since single precision would lose slow drifts. */
export const cellStructOf = ({ variables }: CellModel) =>
  new Struct("Cell", Object.fromEntries(Object.keys(variables).map((name) => [name, "f32" as const])));

function cellWgsl(model: CellModel, step: number): WgslModule {
  const sums = Object.keys(model.variables).map((name) => `a.${name} + b.${name}`);
  return wgsl({ imports: [cellStructOf(model)], provides: ["cell"] })`
const START = Cell(${Object.values(model.variables).map(float).join(", ")});
const REST = ${float(model.rest)};
const AMPLITUDE = ${float(model.amplitude)};
const DT = ${float(step)};

fn sumOf(a: Cell, b: Cell) -> Cell {
  return Cell(${sums.join(", ")});
}

// 1 − exp(−x), with all its digits.
fn relaxed(x: f32) -> f32 {
  return select(1.0 - exp(-x), x * (1.0 - x / 2.0 * (1.0 - x / 3.0)), x < 0.02);
}
`;
}

const monodomainWgsl = wgsl({ needs: ["potentials"] })`
fn innerPotential(node: u32) -> f32 {
  return potentials[node];
}
`;

const bidomainWgsl = wgsl({ needs: ["potentials", "extracellular"] })`
fn innerPotential(node: u32) -> f32 {
  return potentials[node] + extracellular[node].value;
}
`;

/** One step of every node. `potentials` are above the rest potential. */
export function exciteWgsl(model: CellModel, step: number, isBidomain: boolean): WgslModule {
  return wgsl({ imports: [cellWgsl(model, step), model.wgsl, isBidomain ? bidomainWgsl : monodomainWgsl] })`
fn conducted(node: u32, site: Site) -> f32 {
  let here = innerPotential(node);
  var current = 0.0;
  for (var link = site.firstLink; link < site.endLink; link++) {
    current += links[link].inner * (innerPotential(links[link].node) - here);
  }
  return current / site.volume;
}

fn stimulated(site: Site, clock: u32) -> f32 {
  var rate = 0.0;
  for (var index = 0u; index < tissue.pulseCount; index++) {
    let pulse = pulses[index];
    // Before a pulse begins, the difference wraps round to far after its end.
    let share = saturate(pulse.length - f32(clock - pulse.firstStep));
    rate += f32((site.stimuli & pulse.stimulus) != 0u) * share * pulse.rate;
  }
  return rate;
}

fn run(node: u32) {
  if (node >= tissue.nodeCount) {
    return;
  }
  let site = sites[node];
  var own = activities[node];
  var change: Cell;
  let before = potentials[node];
  let applied = stimulated(site, own.clock);
  let rate = react(REST + before, sumOf(START, cells[node]), applied, &change) + applied + conducted(node, site);
  let after = clamp(before + DT * rate, ${float(-WIDEST_POTENTIAL)} - REST, ${float(WIDEST_POTENTIAL)} - REST);
  cells[node] = sumOf(cells[node], change);
  nextPotentials[node] = after;

  own.clock++;
  if (before < 0.5 * AMPLITUDE && after >= 0.5 * AMPLITUDE) {
    own.activationStep = own.clock;
    own.lateness = (after - 0.5 * AMPLITUDE) / (after - before);
  }
  let level = saturate(after / AMPLITUDE);
  own.tension += (level - own.tension) * select(tissue.rise, tissue.fall, level < ${float(TENSING_LEVEL)});
  activities[node] = own;
}
`;
}

/**
 * One round of Chebyshev's iteration of the fourth kind (Lottes 2023) on ∇·((σᵢ + σₑ)∇φ + σᵢ∇v) = 0.
 * It needs no sum over the nodes, and however few its rounds, they never make any error larger.
 */
export const extracellularWgsl = /* wgsl */ `
fn run(node: u32) {
  if (node >= tissue.nodeCount) {
    return;
  }
  let site = sites[node];
  var own = extracellular[node];
  if (own.round == 0.0) {
    own.source = 0.0;
    for (var link = site.firstLink; link < site.endLink; link++) {
      own.source += links[link].inner * (potentials[links[link].node] - potentials[node]);
    }
  }
  var excess = own.source;
  for (var link = site.firstLink; link < site.endLink; link++) {
    excess += links[link].total * (extracellular[links[link].node].value - own.value);
  }
  let k = own.round;
  own.change = (max(2.0 * k - 1.0, 0.0) * own.change + (8.0 * k + 4.0) * excess / site.bound) / (2.0 * k + 3.0);
  own.value += own.change;
  own.round = select(k + 1.0, 0.0, k == ${CHEBYSHEV_ROUNDS - 1}.0);
  nextExtracellular[node] = own;
}
`;

/** Gives each strain element of the body the mean tension of its nodes. */
export const tensionWgsl = /* wgsl */ `
fn run(strain: u32) {
  if (strain >= tissue.strainCount) {
    return;
  }
  let element = elements[tissue.firstStrain + strain];
  var sum = 0.0;
  for (var index = element.firstCorner; index < element.endCorner; index++) {
    sum += activities[corners[index].node - tissue.firstNode].tension;
  }
  elements[tissue.firstStrain + strain].tension = peaks[strain] * sum / f32(element.endCorner - element.firstCorner);
}
`;
