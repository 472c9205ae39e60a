/** Where a signal rises through a level. */
export interface Rise {
  /** The first sample at or above the level. */
  readonly index: number;
  /** In s, interpolated between that sample and the one before. */
  readonly time: number;
}

/**
 * The rises of a signal through `level`. One counts only on the way from `margin` below the level to `margin`
 * above it, so that ripple on the signal adds none.
 */
export function findRises(
  samples: readonly { readonly time: number; readonly value: number }[],
  level: number,
  margin: number,
): Rise[] {
  const rises: Rise[] = [];
  let wasLow = false;
  let latest: Rise | undefined;
  samples.forEach(({ time, value }, index) => {
    const before = samples[Math.max(0, index - 1)];
    if (before.value < level && value >= level) {
      latest = { index, time: time - ((time - before.time) * (value - level)) / (value - before.value) };
    }
    if (wasLow && latest && value > level + margin) {
      rises.push(latest);
      wasLow = false;
    }
    wasLow ||= value < level - margin;
  });
  return rises;
}
