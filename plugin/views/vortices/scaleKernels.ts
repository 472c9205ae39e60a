import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { binsWgsl, cellOfWgsl, tallyWgsl } from "./records.js";

/** Counts the cells by their Q, and the quads that each threshold would take. */
export const countKernelWgsl = wgsl({ imports: [binsWgsl, cellOfWgsl] })`
// The face between two cells becomes a quad for every threshold between their bins.
fn countQuad(lowBin: i32, highBin: i32) {
  if (lowBin < highBin) {
    atomicAdd(&tally[QUAD_BINS + lowBin], 1);
    atomicSub(&tally[QUAD_BINS + highBin], 1);
  }
}

fn run(index: u32) {
  if (index >= CELL_COUNT || !(criterion[index] >= leastQ())) {
    return;
  }
  let bin = i32(binPlaceOf(criterion[index]));
  atomicAdd(&tally[CELL_BINS + bin], 1);
  if (!IS_3D) {
    countQuad(0, bin);
    return;
  }
  for (var side = 0; side < 6; side++) {
    let neighbour = cellOf(index) + (2 * (side % 2) - 1) * axisVector(side / 2);
    countQuad(i32(binPlaceOf(criterion[scalarIndex(neighbour)])), bin);
  }
}
`;

/** `quantile(first, growth, share)`: the continuous bin below which that share of a histogram lies, with bin i weighted by growthⁱ. */
const quantileWgsl = wgsl({ imports: [tallyWgsl], needs: ["tally"] })`
fn quantile(first: i32, growth: f32, share: f32) -> f32 {
  var total = 0.0;
  for (var bin = 0; bin < BINS; bin++) {
    total += f32(tally[first + bin]) * pow(growth, f32(bin));
  }
  var missing = share * total;
  for (var bin = 0; bin < BINS; bin++) {
    let weight = f32(tally[first + bin]) * pow(growth, f32(bin));
    if (weight > missing) {
      return f32(bin) + missing / weight;
    }
    missing -= weight;
  }
  return 0.0;
}
`;

/** Chooses the threshold, for a mesh of so many quads. */
export function thresholdKernelWgsl(capacity: number): WgslModule {
  return wgsl({ imports: [binsWgsl, quantileWgsl] })`
// The surfaces enclose this share of the swirl: the sum over cells of √Q. The peak of Q would do badly,
// since it lies in a few cells at a body, far above the wake.
const ENCLOSED_SWIRL = 0.87;
// Leaves room for the count's error between the edges of bins, and round the patches of a 2D flow.
const MOST_QUADS = ${Math.floor(0.8 * capacity)};

// The lowest edge of a bin from which all higher surfaces fit the mesh, or 0 if all do.
fn lowestFitting() -> i32 {
  var quads = 0;
  var lowest = 0;
  for (var bin = 1; bin < BINS; bin++) {
    quads += tally[QUAD_BINS + bin - 1];
    lowest = select(lowest, bin + 1, quads > MOST_QUADS);
  }
  return lowest;
}

fn run(index: u32) {
  if (index > 0u) {
    return;
  }
  var threshold = update.threshold;
  if (update.hasThreshold == 0u) {
    let wanted = max(1.0, quantile(CELL_BINS, exp2(0.5 / BINS_PER_OCTAVE), 1.0 - ENCLOSED_SWIRL));
    threshold = qAtBinPlace(mix(wanted, max(1.0, binPlaceOf(scale[0].threshold)), update.memory));
  }
  let lowest = lowestFitting();
  scale[0].threshold = select(threshold, max(threshold, qAtBinPlace(f32(lowest))), lowest > 0);
}
`;
}

/** Chooses the range of the colours, from the speeds on the surfaces. */
export const rangeKernelWgsl = wgsl({ imports: [binsWgsl, quantileWgsl] })`
// The share of the surfaces that lies beyond each end of the range.
const TAIL = 0.05;
// The range's least width over its top, so that an even speed has an even colour.
const LEAST_WIDTH = 0.25;

fn run(index: u32) {
  if (index > 0u) {
    return;
  }
  var range = update.givenRange;
  if (update.hasRange == 0u) {
    let places = vec2f(quantile(SPEED_BINS, 1.0, TAIL), quantile(SPEED_BINS, 1.0, 1.0 - TAIL));
    let high = max(places.y, 1.0);
    let wanted = vec2f(min(places.x, (1.0 - LEAST_WIDTH) * high), high) * SPEED_SPAN * update.topSpeed / f32(BINS);
    range = mix(wanted, vec2f(scale[0].lowSpeed, scale[0].highSpeed), update.memory);
  }
  scale[0].lowSpeed = range.x;
  scale[0].highSpeed = range.y;
}
`;

export const levelKernelWgsl = wgsl({ imports: [tallyWgsl] })`
fn run(index: u32) {
  if (index < min(4u * u32(tally[QUAD_TOTAL]), arrayLength(&vertices))) {
    vertices[index].level = (vertices[index].level - scale.lowSpeed) / (scale.highSpeed - scale.lowSpeed);
  }
}
`;
