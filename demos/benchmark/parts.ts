// What each kernel is part of, and the memory that it moves.
import type { Dispatch } from "./recorder.js";

/** The parts of a step, with the labels of their kernels. The first match counts. */
const PARTS = {
  prediction: /^(predict|eddy viscosity|mask walls)/,
  "divergence and correction": /^(divergence|subtract gradient|rotational pressure|fade pressure)/,
  "pressure solver": /transform|tridiagonal/,
  boundaries: /faces|ghosts|sum flux/,
  forcing:
    /^(forcing slip|clear forcing|correct forcing|apply forcing|move points|hold slip)|inner (cells|fluid)$/,
  "correction Z": /^(trial forcing|forcing response|fit forcing)/,
  loads: /^(gauge momentum|sum loads|publish loads)/,
  "wall model": /outer flow$|boundary layers$|^(spread walls|bind vorticity|credit bound loads)/,
  "soft bodies": /soft|nodes|touches|contacts|drawing/,
  other: /(?:)/,
};

export type Part = keyof typeof PARTS;

export const PART_NAMES = Object.keys(PARTS) as Part[];

/**
 * The floats that a kernel reads and writes for each cell in 3D. Neighbours come from the cache, and kernels that
 * visit only markers or faces are left out.
 */
const FLOATS_MOVED: readonly (readonly [RegExp, number])[] = [
  // Velocity, pressure and prediction. Two stages in three read the history, and two write it.
  [/^predict$/, 3 + 1 + 3 + (2 / 3) * (3 + 3)],
  [/^predict coarse flow$/, 3 + 1 + 1 + 3 + (2 / 3) * (3 + 3)],
  [/^eddy viscosity$/, 3 + 1],
  [/^divergence$/, 3 + 1],
  [/transform/, 1 + 1],
  // Two sweeps, each with a factor for four cells.
  [/^tridiagonal solve$/, 2 * (1 + 1 + 1 / 4)],
  // Prediction, potential and pressure in; velocity and pressure out.
  [/^subtract gradient$/, 3 + 1 + 1 + 3 + 1],
  [/^rotational pressure$/, 1 + 1 + 1],
  [/^fade pressure$/, 1 + 1],
];

/** A kernel's first comment is its label. */
export function labelOf({ source }: Dispatch): string {
  return /^\/\/ (.+)$/m.exec(source)?.[1] ?? "";
}

export function partOf(label: string): Part {
  return PART_NAMES.find((part) => PARTS[part].test(label)) ?? "other";
}

/** For each cell. */
export function bytesMovedBy(label: string): number {
  return 4 * (FLOATS_MOVED.find(([labels]) => labels.test(label))?.[1] ?? 0);
}
