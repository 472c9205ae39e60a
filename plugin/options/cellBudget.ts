// How many cells an automatic grid gets. docs/grids.md has the table.

export interface DevicePower {
  readonly isSoftware: boolean;
  /** What a kernel was measured to read and write, in bytes a second. Without it, hardware counts as a mid-range card. */
  readonly bandwidth?: number;
  /** The machine's memory, in bytes, if the browser tells it. */
  readonly memory?: number;
}

/** Cells that run interactively, by the number of dimensions. */
const SOFTWARE_BUDGET = { 2: 12_000, 3: 14_000 };
const MID_RANGE_BUDGET = { 2: 250_000, 3: 600_000 };
/** Four fifths of a mid-range card's rated 270 GB/s, which is about what a kernel that only streams memory reaches. */
const MID_RANGE_BANDWIDTH = 220e9;

/** Speeds are rounded to these, over a mid-range card's. They lie far apart, so that a device gets the same one each time. */
const LEVEL_RATIO = 4;
const SPEED_LEVELS = [1, 0, -1, -2, -3].map((level) => LEVEL_RATIO ** level);

/** A grid may take this share of the machine's memory, at this many bytes a cell with its bodies and views. */
const MEMORY_SHARE = 1 / 32;
const BYTES_A_CELL = 100;

/** A second of flow takes work in proportion to cells^(1 + 1/d), since the substep shrinks with the cell. */
const budgetAt = (dimensions: 2 | 3, speed: number): number =>
  MID_RANGE_BUDGET[dimensions] * speed ** (dimensions / (dimensions + 1));

/** Two fluids take more substeps, each of which costs more. They get a quarter of the cells, but no fewer than software does. */
export const twoFluidBudget = (dimensions: 2 | 3, ofOneFluid: number): number =>
  Math.max(ofOneFluid / 4, Math.min(ofOneFluid, SOFTWARE_BUDGET[dimensions]));

/** Every budget that some device gets. */
export const listBudgets = (dimensions: 2 | 3): number[] => [
  ...SPEED_LEVELS.map((speed) => budgetAt(dimensions, speed)),
  SOFTWARE_BUDGET[dimensions],
];

/** The cells with which a device runs a flow as fast as a mid-range card does with its own, if its memory allows. */
export function cellBudget(
  dimensions: 2 | 3,
  { isSoftware, bandwidth = MID_RANGE_BANDWIDTH, memory = Infinity }: DevicePower,
): number {
  if (isSoftware) {
    return SOFTWARE_BUDGET[dimensions];
  }
  const suits = (speed: number): boolean =>
    speed <= (Math.sqrt(LEVEL_RATIO) * bandwidth) / MID_RANGE_BANDWIDTH &&
    BYTES_A_CELL * budgetAt(dimensions, speed) <= MEMORY_SHARE * memory;
  return budgetAt(dimensions, SPEED_LEVELS.find(suits) ?? Math.min(...SPEED_LEVELS));
}
