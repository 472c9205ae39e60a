import { wgsl } from "../../gpu/module.js";
import type { CellModel } from "./cellModel.js";

/** Aliev and Panfilov (1996): an excitation u from 0 to 1, and one variable of recovery. */
export const ALIEV_PANFILOV: CellModel = {
  rest: -80,
  amplitude: 100,
  variables: { recovery: 0 },
  longestStep: 0.2,
  frontTime: 8,
  // Its upstroke is some 25 times slower than a real cell's, so it needs that much more for the same speed.
  conductivity: [3.3, 0.44],
  wgsl: wgsl({ needs: ["cell"] })`
const TIME_UNIT = 12.9;
const GAIN = 8.0;
const THRESHOLD = 0.15;
const EPSILON = 0.002;
const MU_1 = 0.2;
const MU_2 = 0.3;

fn react(v: f32, cell: Cell, applied: f32, change: ptr<function, Cell>) -> f32 {
  let u = (v - REST) / AMPLITUDE;
  let epsilon = EPSILON + MU_1 * cell.recovery / (max(u, 0.0) + MU_2);
  let recovering = -epsilon * (cell.recovery + GAIN * u * (u - THRESHOLD - 1.0));
  change.recovery = max(DT / TIME_UNIT * recovering, -cell.recovery);
  return -AMPLITUDE / TIME_UNIT * u * (GAIN * (u - THRESHOLD) * (u - 1.0) + cell.recovery);
}
`,
};
