import { Rectangle } from "@babylonjs/gui/2D/controls/rectangle.js";
import { formatNumber } from "../formatNumber.js";
import { COLORS } from "./widgets.js";

export interface Curve {
  readonly color: string;
  readonly values: readonly number[];
}

/** In CSS pixels. */
const [HEIGHT, INSET] = [104, 14];
/** The range leaves out the oldest part of the curves, so that the jolt of a start does not flatten the rest. */
const SETTLING_SHARE = 0.2;

function paint(
  context: CanvasRenderingContext2D,
  width: number,
  times: readonly number[],
  curves: readonly Curve[],
): void {
  const settled = curves.flatMap(({ values }) => values.slice(Math.floor(SETTLING_SHARE * values.length)));
  const [low, high] = [Math.min(0, ...settled), Math.max(0, ...settled)];
  const [start, end] = [times[0], times[times.length - 1]];
  const heightOf = (value: number): number =>
    HEIGHT - INSET - ((HEIGHT - 2 * INSET) * (value - low)) / (high - low || 1);
  context.fillStyle = COLORS.key;
  context.fillRect(0, heightOf(0), width, 1);
  context.lineWidth = 1.5;
  for (const { color, values } of curves) {
    context.strokeStyle = color;
    context.beginPath();
    values.forEach((value, index) =>
      context.lineTo((width * (times[index] - start)) / (end - start), heightOf(value)),
    );
    context.stroke();
  }
  Object.assign(context, { fillStyle: COLORS.quiet, font: "11px system-ui, sans-serif", textAlign: "left" });
  context.fillText(formatNumber(high), 4, INSET - 3);
  context.fillText(formatNumber(low), 4, HEIGHT - 3);
  context.textAlign = "right";
  context.fillText(`last ${formatNumber(end - start)} s`, width - 4, HEIGHT - 3);
}

/** Curves against time, drawn straight into the GUI's canvas. */
export function createPlot(name: string): {
  control: Rectangle;
  show: (times: readonly number[], curves: readonly Curve[]) => void;
} {
  const control = Object.assign(new Rectangle(name), {
    heightInPixels: HEIGHT,
    thickness: 0,
    background: "#0a0f1a",
  });
  let shown: { times: readonly number[]; curves: readonly Curve[] } = { times: [], curves: [] };
  control.onAfterDrawObservable.add(() => {
    if (shown.times.length > 1) {
      const context = control.host.getContext() as unknown as CanvasRenderingContext2D;
      const scale = control.host.idealRatio;
      const width = control.widthInPixels / scale;
      context.save();
      context.translate(control.centerX, control.centerY);
      context.scale(scale, scale);
      context.translate(-width / 2, -HEIGHT / 2);
      context.beginPath();
      context.rect(0, 0, width, HEIGHT);
      context.clip();
      paint(context, width, shown.times, shown.curves);
      context.restore();
    }
  });
  return {
    control,
    show(times, curves) {
      shown = { times, curves };
      control.markAsDirty();
    },
  };
}
