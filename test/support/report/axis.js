/** The ticks on an axis number about this many. */
const TICKS = 5;

const tidy = (value) => Number(value.toPrecision(10));

function evenTicks(least, most) {
  const rough = (most - least) / TICKS;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  const first = Math.floor(least / step);
  return Array.from({ length: Math.ceil(most / step) - first + 1 }, (_, i) => tidy((first + i) * step));
}

function logarithmicTicks(least, most) {
  const first = Math.floor(Math.log10(least));
  const decades = Math.ceil(Math.log10(most)) - first;
  const factors = decades > 2 ? [1] : [1, 2, 5];
  const ticks = Array.from({ length: decades + 1 }, (_, i) =>
    factors.map((factor) => tidy(factor * 10 ** (first + i))),
  ).flat();
  return ticks.slice(
    ticks.findLastIndex((tick) => tick <= least),
    ticks.findIndex((tick) => tick >= most) + 1,
  );
}

/** Round ticks that span the values, and `place(value)`, which maps that span to the pixels `from` and `to`. */
export function createAxis(values, log, from, to) {
  let [least, most] = values.length > 0 ? [Infinity, -Infinity] : [1, 1];
  for (const value of values) [least, most] = [Math.min(least, value), Math.max(most, value)];
  if (tidy(least) === tidy(most)) {
    const margin = Math.abs(least) / 2 || 1;
    [least, most] = [least - margin, most + margin];
  }
  const ticks = (log ? logarithmicTicks : evenTicks)(tidy(least), tidy(most));
  const scale = log ? Math.log : (value) => value;
  const [low, high] = [scale(ticks[0]), scale(ticks.at(-1))];
  const place = (value) => Number((from + ((to - from) * (scale(value) - low)) / (high - low)).toFixed(1));
  return { ticks, place };
}
