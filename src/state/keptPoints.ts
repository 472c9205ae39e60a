import type { Keeper, Run } from "./keeper.js";
import { finiteFloats, optional, within } from "./kinds.js";

/** Two lengths that differ by less than this many cells are the same, but for rounding. */
const SAME_LENGTH = 1e-3;

/** Markers or nodes as they are laid now, against those of a saved state. */
export interface KeptPoints extends Run {
  /**
   * x, y, z of each saved point at rest, in the frame of today's points. Format 1 has a rig's markers only as they last
   * lay, which is near to that, and has nothing of soft bodies.
   */
  readonly savedPositions?: Float64Array;
}

/** Whether lengths in cells are those that were saved. If none were, they are taken to be. */
export function areAsSaved(lengths: ArrayLike<number>, saved?: Float32Array | Float64Array): boolean {
  const isSame = (value: number, at: number): boolean => Math.abs(value - lengths[at]) < SAME_LENGTH;
  return !saved || (saved.length === lengths.length && saved.every(isSame));
}

/**
 * Keeps where some points are at rest, which tells a later release whether it has laid the same ones.
 * @param origin - begins with a vertex of the source mesh. They are saved relative to it, so the body may have been added elsewhere.
 * @param least - the fewest that a sound state has
 */
export function keepPoints(
  state: Keeper,
  positions: ArrayLike<number>,
  origin: ArrayLike<number> = [0, 0, 0],
  least = 1,
): KeptPoints {
  const count = positions.length / 3;
  const savedCount = state.value("count", within(least, 2 ** 24, true), count);
  const relative = Float32Array.from(positions, (value, at) => value - origin[at % 3]);
  const kind = optional(finiteFloats(3 * savedCount));
  const saved = state.value("restPositions", kind, relative);
  const isSame = count === savedCount && areAsSaved(relative, saved);
  const known = saved ?? state.value("lastPositions", kind, undefined);
  const savedPositions = known && Float64Array.from(known, (value, at) => value + origin[at % 3]);
  return { count, savedCount, savedPositions, isSame };
}
