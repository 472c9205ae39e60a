import { wgsl } from "../../gpu/module.js";
import type { CellModel } from "./cellModel.js";

const gatesWgsl = wgsl({ needs: ["cell"] })`
// 1/(1 + exp((v − middle)/width)): it falls with v, or rises if the width is negative.
fn falling(v: f32, middle: f32, width: f32) -> f32 {
  return 1.0 / (1.0 + exp((v - middle) / width));
}

fn bell(v: f32, middle: f32, spread: f32) -> f32 {
  return exp(-(v - middle) * (v - middle) / spread);
}

fn squared(x: f32) -> f32 {
  return x * x;
}

// Rush and Larsen's step: exact while the potential stays.
fn gate(now: f32, settled: f32, time: f32) -> f32 {
  return (settled - now) * relaxed(DT / time);
}

fn moveSodiumGates(v: f32, cell: Cell, change: ptr<function, Cell>) {
  let mTime = 0.1 * falling(v, -60.0, -5.0) * (falling(v, -35.0, 5.0) + falling(v, 50.0, 200.0));
  change.m = gate(cell.m, squared(falling(v, -56.86, -9.03)), mTime);
  var hRate = 0.77 / 0.13 * falling(v, -10.66, -11.1);
  var jRate = 0.6 * exp(0.057 * v) * falling(v, -32.0, -10.0);
  if (v < -40.0) {
    hRate = 0.057 * exp(-(v + 80.0) / 6.8) + 2.7 * exp(0.079 * v) + 3.1e5 * exp(0.3485 * v);
    jRate = -(25428.0 * exp(0.2444 * v) + 6.948e-6 * exp(-0.04391 * v)) * (v + 37.78) * falling(v, -79.23, 1.0 / 0.311);
    jRate += 0.02424 * exp(-0.01052 * v) * falling(v, -40.14, -1.0 / 0.1378);
  }
  let available = squared(falling(v, -71.55, 7.43));
  change.h = gate(cell.h, available, 1.0 / hRate);
  change.j = gate(cell.j, available, 1.0 / jRate);
}

fn movePotassiumGates(v: f32, cell: Cell, change: ptr<function, Cell>) {
  change.xr1 = gate(cell.xr1, falling(v, -26.0, -7.0), 450.0 * falling(v, -45.0, -10.0) * 6.0 * falling(v, -30.0, 11.5));
  change.xr2 = gate(cell.xr2, falling(v, -88.0, 24.0), 3.0 * falling(v, -60.0, -20.0) * 1.12 * falling(v, 60.0, 20.0));
  change.xs = gate(cell.xs, falling(v, -5.0, -14.0), 1400.0 * sqrt(falling(v, 5.0, -6.0)) * falling(v, 35.0, 15.0) + 80.0);
  change.r = gate(cell.r, falling(v, 20.0, -6.0), 9.5 * bell(v, -40.0, 1800.0) + 0.8);
  change.s = gate(cell.s, falling(v, -20.0, 5.0), 85.0 * bell(v, -45.0, 320.0) + 5.0 * falling(v, 20.0, 5.0) + 3.0);
}

fn moveCalciumGates(v: f32, cell: Cell, change: ptr<function, Cell>) {
  let dTime = (1.4 * falling(v, -35.0, -13.0) + 0.25) * 1.4 * falling(v, -5.0, 5.0) + falling(v, 50.0, -20.0);
  change.d = gate(cell.d, falling(v, -8.0, -7.5), dTime);
  let late = falling(v, -30.0, 10.0);
  let fTime = 1102.5 * bell(v, -27.0, 225.0) + 200.0 * falling(v, 13.0, -10.0) + 180.0 * late + 20.0;
  change.f = gate(cell.f, falling(v, -20.0, 7.0), fTime);
  let f2Time = 562.0 * bell(v, -27.0, 240.0) + 31.0 * falling(v, 25.0, -10.0) + 80.0 * late;
  change.f2 = gate(cell.f2, 0.67 * falling(v, -35.0, 7.0) + 0.33, f2Time);
  let unbound = 1.0 / (1.0 + squared(cell.cleftCalcium / 0.05));
  change.fCleft = gate(cell.fCleft, 0.6 * unbound + 0.4, 80.0 * unbound + 2.0);
}
`;

/** Currents are in A/F, which is mV/ms, and outward ones are positive. Concentrations are in mM. */
const currentsWgsl = wgsl({ imports: [gatesWgsl], needs: ["cell"] })`
// In C/mmol, and RT/F at 310 K in mV.
const FARADAY = 96.485;
const THERMAL = 8.314 * 310.0 / FARADAY;
const OUTER_SODIUM = 140.0;
const OUTER_POTASSIUM = 5.4;
const OUTER_CALCIUM = 2.0;

// I_Na and I_bNa.
fn sodiumCurrent(v: f32, cell: Cell) -> f32 {
  return (14.838 * cell.m * cell.m * cell.m * cell.h * cell.j + 0.00029) * (v - THERMAL * log(OUTER_SODIUM / cell.sodium));
}

// I_K1, I_Kr, I_to, I_pK and I_Ks.
fn potassiumCurrent(v: f32, cell: Cell) -> f32 {
  let drive = v - THERMAL * log(OUTER_POTASSIUM / cell.potassium);
  let opening = 0.1 * falling(drive, 200.0, 1.0 / 0.06);
  let closing = (3.0 * exp(0.0002 * (drive + 100.0)) + exp(0.1 * (drive - 10.0))) * falling(drive, 0.0, -2.0);
  var conductance = 5.405 * opening / (opening + closing);
  conductance += 0.153 * cell.xr1 * cell.xr2 + 0.294 * cell.r * cell.s + 0.0146 * falling(v, 25.0, -5.98);
  let slowDrive = v - THERMAL * log((OUTER_POTASSIUM + 0.03 * OUTER_SODIUM) / (cell.potassium + 0.03 * cell.sodium));
  return conductance * drive + 0.392 * cell.xs * cell.xs * slowDrive;
}

// I_CaL.
fn cleftCurrent(v: f32, cell: Cell) -> f32 {
  let x = 2.0 * (v - 15.0) / THERMAL;
  // x/(exp x − 1) has no digits left near 0.
  let bernoulli = select(x / (exp(x) - 1.0), 1.0 - 0.5 * x + x * x / 12.0, abs(x) < 0.1);
  let openShare = cell.d * cell.f * cell.f2 * cell.fCleft;
  return 0.0398 * openShare * 2.0 * FARADAY * bernoulli * (0.25 * cell.cleftCalcium * exp(x) - OUTER_CALCIUM);
}

// I_pCa and I_bCa.
fn calciumCurrent(v: f32, cell: Cell) -> f32 {
  return 0.1238 * cell.calcium / (cell.calcium + 0.0005) + 0.000592 * (v - 0.5 * THERMAL * log(OUTER_CALCIUM / cell.calcium));
}

// I_NaK.
fn pumpCurrent(v: f32, cell: Cell) -> f32 {
  let saturation = OUTER_POTASSIUM / (OUTER_POTASSIUM + 1.0) * cell.sodium / (cell.sodium + 40.0);
  return 2.724 * saturation / (1.0 + 0.1245 * exp(-0.1 * v / THERMAL) + 0.0353 * exp(-v / THERMAL));
}

// I_NaCa.
fn exchangeCurrent(v: f32, cell: Cell) -> f32 {
  const OUTER_CUBE = OUTER_SODIUM * OUTER_SODIUM * OUTER_SODIUM;
  let backward = exp(-0.65 * v / THERMAL);
  let net = exp(0.35 * v / THERMAL) * cell.sodium * squared(cell.sodium) * OUTER_CALCIUM - 2.5 * backward * OUTER_CUBE * cell.calcium;
  return 1000.0 * net / ((87.5 * 87.5 * 87.5 + OUTER_CUBE) * (1.38 + OUTER_CALCIUM) * (1.0 + 0.1 * backward));
}
`;

const reactionWgsl = wgsl({ imports: [gatesWgsl, currentsWgsl], needs: ["cell"] })`
// In µm³, and the mM/ms that 1 A/F of single charges brings to 1 µm³, in a cell of 185 pF.
const CYTOPLASM = 16404.0;
const STORE = 1094.0;
const CLEFT = 54.68;
const FLUX = 185.0 / FARADAY;

// A step of a concentration. It never takes more than half, which only a current far beyond life's would.
fn gained(now: f32, rate: f32) -> f32 {
  return max(DT * rate, 0.5 * (1e-7 - now));
}

// The share of added calcium that a buffer leaves free.
fn freeShare(calcium: f32, buffer: f32, affinity: f32) -> f32 {
  return 1.0 / (1.0 + buffer * affinity / squared(calcium + affinity));
}

fn moveCalcium(cell: Cell, fromCytoplasm: f32, fromCleft: f32, change: ptr<function, Cell>) {
  let load = 2.5 - 1.5 / (1.0 + squared(1.5 / cell.storedCalcium));
  let opening = 0.15 / load * squared(cell.cleftCalcium);
  let release = 0.102 * cell.ready * opening / (0.06 + opening) * (cell.storedCalcium - cell.cleftCalcium);
  let uptake = 0.006375 / (1.0 + squared(0.00025 / cell.calcium)) - 0.00036 * (cell.storedCalcium - cell.calcium);
  let transfer = 0.0038 * (cell.cleftCalcium - cell.calcium);
  let toCytoplasm = transfer - (0.5 * FLUX * fromCytoplasm + STORE * uptake) / CYTOPLASM;
  let toCleft = (STORE * release - 0.5 * FLUX * fromCleft - CYTOPLASM * transfer) / CLEFT;
  change.ready = DT * (0.005 * (1.0 - cell.ready) - 0.045 * load * cell.cleftCalcium * cell.ready);
  change.calcium = gained(cell.calcium, freeShare(cell.calcium, 0.2, 0.001) * toCytoplasm);
  change.cleftCalcium = gained(cell.cleftCalcium, freeShare(cell.cleftCalcium, 0.4, 0.00025) * toCleft);
  change.storedCalcium = gained(cell.storedCalcium, freeShare(cell.storedCalcium, 10.0, 0.3) * (uptake - release));
}

fn react(v: f32, cell: Cell, applied: f32, change: ptr<function, Cell>) -> f32 {
  let pump = pumpCurrent(v, cell);
  let exchange = exchangeCurrent(v, cell);
  let sodium = sodiumCurrent(v, cell) + 3.0 * (pump + exchange);
  let potassium = potassiumCurrent(v, cell) - 2.0 * pump;
  let calcium = calciumCurrent(v, cell) - 2.0 * exchange;
  let cleft = cleftCurrent(v, cell);
  moveSodiumGates(v, cell, change);
  movePotassiumGates(v, cell, change);
  moveCalciumGates(v, cell, change);
  moveCalcium(cell, calcium, cleft, change);
  change.sodium = gained(cell.sodium, -FLUX / CYTOPLASM * sodium);
  change.potassium = gained(cell.potassium, FLUX / CYTOPLASM * (applied - potassium));
  return -(sodium + potassium + calcium + cleft);
}
`;

/**
 * The epicardial cell of ten Tusscher and Panfilov (2006). Every number is that of the model's CellML version,
 * with which the benchmark of Niederer et al. (2011) starts too, and the gates have the paper's names.
 */
export const TEN_TUSSCHER: CellModel = {
  rest: -85.23,
  amplitude: 110,
  variables: {
    m: 0.00172,
    h: 0.7444,
    j: 0.7045,
    xr1: 0.00621,
    xr2: 0.4712,
    xs: 0.0095,
    r: 2.42e-8,
    s: 0.999998,
    d: 3.373e-5,
    f: 0.7888,
    f2: 0.9755,
    fCleft: 0.9953,
    ready: 0.9073,
    calcium: 0.000126,
    cleftCalcium: 0.00036,
    storedCalcium: 3.64,
    sodium: 8.604,
    potassium: 136.89,
  },
  longestStep: 0.02,
  frontTime: 4,
  conductivity: [0.1334, 0.0176],
  wgsl: reactionWgsl,
};
