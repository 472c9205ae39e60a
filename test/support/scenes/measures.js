import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";

export const vec = (x, y, z) => new Vector3(x, y, z);

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The largest magnitude. NaN if any value is, or if there are none. */
export const peak = (values) =>
  values.length === 0 ? NaN : values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** How far a vector is from its reference, as a share of the reference. */
export const relativeGap = (measured, reference) =>
  Vector3.Distance(measured, reference) / reference.length();

/** `count` points from `from` to `to`, both included. */
export const pointsAlong = (from, to, count) =>
  range(count).map((i) => Vector3.Lerp(from, to, i / (count - 1)));

/** The value of `wanted` where `key` first reaches `at`, by linear interpolation. NaN if it never does. */
export function interpolate(records, key, at, wanted) {
  const index = records.findIndex((record) => record[key] >= at);
  if (index <= 0) return index === 0 ? records[0][wanted] : NaN;
  const [before, after] = [records[index - 1], records[index]];
  const share = (at - before[key]) / (after[key] - before[key]);
  return before[wanted] + share * (after[wanted] - before[wanted]);
}

/** What `action` throws or rejects with; `undefined` if it succeeds. */
export async function errorOfAsync(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  return undefined;
}
