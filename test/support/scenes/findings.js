/** A row that holds a value to a reference, within a share of it. */
export const near = (label, measured, reference, tolerance) => ({ label, measured, reference, tolerance });

/** A row that holds a value to a published range, widened by a share at each end. */
export const nearRange = (label, measured, [least, most], tolerance) => ({
  label: `${label} (published: ${least} to ${most})`,
  measured,
  atLeast: least * (1 - tolerance),
  atMost: most * (1 + tolerance),
});

/** Plots some `FluidSeries`, by name, from a time on. Each of the `published` values, by name, is a level line. */
export function plotHistories(context, title, y, histories, from = 0, published = {}) {
  const series = Object.entries(histories).map(([label, history]) => ({
    label,
    points: history.window(from).samples.map(({ time, value }) => [time, value]),
  }));
  const ends = [0, -1].map((index) => series[0].points.at(index)[0]);
  const levels = Object.entries(published).map(([name, value]) => ({
    label: `published ${name}`,
    points: ends.map((time) => [time, value]),
  }));
  context.plot({ title, x: "time, s", y, series: [...series, ...levels] });
}
