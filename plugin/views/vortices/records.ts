import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { GIVEN_RANGE } from "../colorScale.js";

/** One update, in grid units and seconds. */
export const VortexUpdate = new Struct("VortexUpdate", {
  topSpeed: "f32",
  /** How much of the last threshold and range may remain. */
  memory: "f32",
  /** 1 if the user has set `threshold`, the Q on the surfaces. */
  hasThreshold: "u32",
  threshold: "f32",
  ...GIVEN_RANGE,
});

/** What the GPU has chosen: the Q that it draws, and the speeds at the ends of the colour map. */
export const VortexScale = new Struct("VortexScale", { threshold: "f32", lowSpeed: "f32", highSpeed: "f32" });

/** `level` is its speed until the range is known, and then its place on the colour map. `excess` is Q over the threshold, compressed, less 1: it is positive in a vortex. The normal points away from the vortex, and has any length. */
export const VortexVertex = new Struct("VortexVertex", {
  position: "vec3f",
  level: "f32",
  normal: "vec3f",
  excess: "f32",
});

const BINS = 80;

/** The counts that an update makes, as 32-bit integers: three histograms and the number of quads. */
export const TALLY_BYTES = 4 * (3 * BINS + 1);

/** Where the counts lie. */
export const tallyWgsl = wgsl({ imports: [VortexScale] })`
const BINS = ${BINS};
// Cells by their Q.
const CELL_BINS = 0;
// Differences: the sum of the first i is the number of quads that a threshold at the start of bin i would take.
const QUAD_BINS = BINS;
// Quads by their speed.
const SPEED_BINS = 2 * BINS;
const QUAD_TOTAL = 3 * BINS;
`;

/** What the bins of the counts stand for. Needs `update`. */
export const binsWgsl = wgsl({ imports: [tallyWgsl], needs: ["update"] })`
const BINS_PER_OCTAVE = 4.0;
// Fluid that turns by less than this angle, while the fastest crosses a cell, is in bin 0: it holds no vortex.
const LEAST_TURN = 0.002;
// The top of the speeds' bins, over the largest velocity component.
const SPEED_SPAN = 2.0;

fn leastQ() -> f32 {
  let rate = LEAST_TURN * update.topSpeed;
  return rate * rate;
}

// Continuous, so that bin i spans i to i + 1.
fn binPlaceOf(q: f32) -> f32 {
  return clamp(1.0 + BINS_PER_OCTAVE * log2(max(q / leastQ(), 0.5)), 0.0, f32(BINS - 1));
}

fn qAtBinPlace(place: f32) -> f32 {
  return leastQ() * exp2((place - 1.0) / BINS_PER_OCTAVE);
}
`;

/** `cellOf(index)`: the cell of an index into a scalar field. */
export const cellOfWgsl = wgsl({ needs: ["grid"] })`
const CELL_COUNT = 4u * QUAD_COUNT;

fn cellOf(index: u32) -> vec3i {
  return quadCell(index / 4u) + i32(index % 4u) * X;
}
`;
