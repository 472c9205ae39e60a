import { formatValue } from "../cases/formatValue.js";
import { createAxis } from "./axis.js";

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [420, 68, 404, 30, 220];
const LEGEND = { top: BOTTOM + 52, rowHeight: 16, columns: 2 };
/** Okabe & Ito's colours, which stay apart under colour blindness. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#000000"];
/** A longer series is thinned, which keeps the file small. */
const MOST_POINTS = 500;

const escapeXml = (words) => String(words).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const text = (x, y, anchor, words, more = "") =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}"${more}>${escapeXml(words)}</text>`;
const rule = (path) => `<path d="${path}" stroke="#ddd"/>`;

function trace(pixels, marks, colour) {
  return marks
    ? pixels.map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3" fill="${colour}"/>`).join("")
    : `<polyline points="${pixels.join(" ")}" fill="none" stroke="${colour}" stroke-width="1.5"/>`;
}

function legendEntry({ label, marks }, index, colour) {
  const x = LEFT + ((index % LEGEND.columns) * (RIGHT - LEFT)) / LEGEND.columns;
  const y = LEGEND.top + LEGEND.rowHeight * Math.floor(index / LEGEND.columns);
  const sample = (marks ? [8] : [0, 16]).map((offset) => [x + offset, y - 4]);
  return trace(sample, marks, colour) + text(x + 22, y, "start", label);
}

/** Leaves out the points that the axes cannot show, and the series that have no others. */
function drawableSeries(series, axes) {
  const isDrawable = (point) =>
    axes.every(({ log }, i) => Number.isFinite(point[i]) && !(log && point[i] <= 0));
  return series.flatMap((one) => {
    const stride = Math.ceil(one.points.length / MOST_POINTS);
    const points = one.points.filter((point, index) => index % stride === 0 && isDrawable(point));
    return points.length > 0 ? [{ ...one, points }] : [];
  });
}

/**
 * A plot as SVG. `x` and `y` are each a label, or `{ label, log }`. A series is `{ label, points, marks }`:
 * `points` holds `[x, y]` pairs, drawn as a line, or with `marks` as dots.
 */
export function drawPlot({ title, x, y, series }) {
  const axes = [x, y].map((axis) => (typeof axis === "string" ? { label: axis } : axis));
  const shown = drawableSeries(series, axes);
  const values = (i) => shown.flatMap(({ points }) => points.map((point) => point[i]));
  const across = createAxis(values(0), axes[0].log, LEFT, RIGHT);
  const up = createAxis(values(1), axes[1].log, BOTTOM, TOP);
  const height = LEGEND.top + LEGEND.rowHeight * Math.ceil(shown.length / LEGEND.columns);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="11">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    text(WIDTH / 2, 18, "middle", title, ` font-weight="bold"`),
    ...across.ticks.map((tick) => {
      const at = across.place(tick);
      return rule(`M${at} ${TOP}V${BOTTOM}`) + text(at, BOTTOM + 15, "middle", formatValue(tick));
    }),
    ...up.ticks.map((tick) => {
      const at = up.place(tick);
      return rule(`M${LEFT} ${at}H${RIGHT}`) + text(LEFT - 6, at, "end", formatValue(tick), ` dy="4"`);
    }),
    text((LEFT + RIGHT) / 2, BOTTOM + 32, "middle", axes[0].label),
    text(-(TOP + BOTTOM) / 2, 14, "middle", axes[1].label, ` transform="rotate(-90)"`),
    ...shown.map((one, index) => {
      const colour = COLOURS[index % COLOURS.length];
      const pixels = one.points.map((point) => [across.place(point[0]), up.place(point[1])]);
      return trace(pixels, one.marks, colour) + legendEntry(one, index, colour);
    }),
    "</svg>\n",
  ].join("\n");
}
