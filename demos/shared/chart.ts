import uPlot from "uplot";

export interface Curve {
  readonly label: string;
  readonly color: string;
  /** Set to draw points and no line. */
  readonly isMarks?: boolean;
  /** Set to draw points on its line. */
  readonly hasDots?: boolean;
  /** Set to measure it on the right axis. */
  readonly isRight?: boolean;
}

interface Axis {
  readonly label: string;
  readonly range?: [number, number];
}

/** The x of a curve's points, which rises, and their y. */
export type Points = [number[], number[]];

/** A chart beside the scene. Returns the function that sets the points of all its curves. */
export function addChart(
  axes: { x: Axis; y: Axis; right?: Axis },
  curves: readonly Curve[],
): (points: Points[]) => void {
  const holder = document.getElementById("chart") ?? document.body;
  const themed = (name: string): string => getComputedStyle(holder).getPropertyValue(name);
  const rule = { stroke: themed("--rule"), width: 1 };
  const font = "12px system-ui, sans-serif";
  const chart = new uPlot(
    {
      width: 300,
      height: 200,
      cursor: { show: false },
      legend: { live: false },
      padding: [16, axes.right ? 0 : 16, 0, 0],
      scales: {
        x: { time: false, range: axes.x.range },
        y: { range: axes.y.range },
        right: { range: axes.right?.range },
      },
      axes: [axes.x, axes.y, axes.right ?? []].flat().map(({ label }, axis) => ({
        label,
        size: axis ? 44 : 30,
        labelSize: 18,
        font,
        labelFont: font,
        stroke: themed("--muted"),
        grid: rule,
        ticks: rule,
        ...(axis === 2 && { scale: "right", side: 1, grid: { show: false } }),
      })),
      series: [
        {},
        ...curves.map(({ label, color, isMarks = false, hasDots = false, isRight = false }) => ({
          label,
          scale: isRight ? "right" : "y",
          stroke: color,
          width: 2,
          spanGaps: true,
          ...(isMarks && { paths: () => null }),
          points: { show: isMarks || hasDots, size: 8, width: 1.5, fill: hasDots ? color : themed("--page") },
        })),
      ],
    },
    [[]],
    holder,
  );
  new ResizeObserver(() =>
    chart.setSize({
      width: holder.clientWidth,
      height: holder.clientHeight - (chart.root.lastElementChild?.clientHeight ?? 0),
    }),
  ).observe(holder);
  return (points) => chart.setData(uPlot.join(points));
}
