// The panel's controls, in CSS pixels. Each is named by its label.
import { Button } from "@babylonjs/gui/2D/controls/button.js";
import type { Container } from "@babylonjs/gui/2D/controls/container.js";
import { Control } from "@babylonjs/gui/2D/controls/control.js";
import { Grid } from "@babylonjs/gui/2D/controls/grid.js";
import { Slider } from "@babylonjs/gui/2D/controls/sliders/slider.js";
import { StackPanel } from "@babylonjs/gui/2D/controls/stackPanel.js";
import { TextBlock } from "@babylonjs/gui/2D/controls/textBlock.js";

export const COLORS = {
  sheet: "#0e1626f0",
  key: "#1f2e48",
  text: "#e6edf7",
  quiet: "#93a4bd",
  accent: "#5cc8ff",
  onAccent: "#0a0f1a",
  warning: "#ffc857",
};

/** A row is high enough for a finger. */
export const ROW = 40;

export function createText(name: string, text = name, color = COLORS.text): TextBlock {
  return Object.assign(new TextBlock(name, text), { color, fontSize: 13, isHitTestVisible: false });
}

/** Text that wraps, and is as high as it needs. */
export function createParagraph(name: string, color: string): TextBlock {
  const text = createText(name, "", color);
  text.textHorizontalAlignment = Control.HORIZONTAL_ALIGNMENT_LEFT;
  text.verticalAlignment = Control.VERTICAL_ALIGNMENT_TOP;
  text.setPaddingInPixels(4);
  return Object.assign(text, { fontSize: 12, textWrapping: true, resizeToFit: true });
}

export function createButton(name: string, onPress: () => void, label = name): Button {
  const button = Button.CreateSimpleButton(name, label);
  Object.assign(button, { thickness: 0, cornerRadius: 8, fontSize: 13, hoverCursor: "pointer" });
  button.disabledColor = COLORS.key;
  button.setPaddingInPixels(2);
  button.onPointerClickObservable.add(onPress);
  showButton(button, false);
  return button;
}

export function showButton(button: Button, isOn: boolean, label?: string): void {
  button.background = isOn ? COLORS.accent : COLORS.key;
  button.color = isOn ? COLORS.onAccent : COLORS.text;
  if (label !== undefined && button.textBlock) {
    button.textBlock.text = label;
  }
}

/** @param widths - of the columns: in pixels if above 1, and otherwise as shares of the rest */
export function createRow(controls: readonly Control[], widths: readonly number[] = [], height = ROW): Grid {
  const row = new Grid();
  row.heightInPixels = height;
  controls.forEach((control, column) => {
    const width = widths.at(column) ?? 1;
    row.addColumnDefinition(width, width > 1).addControl(control, 0, column);
  });
  return row;
}

export function createColumn(controls: readonly Control[]): Container {
  const column = new StackPanel();
  controls.forEach((control) => column.addControl(control));
  return column;
}

function createLabel(text: string): TextBlock {
  const label = createText(`${text} label`, text, COLORS.quiet);
  label.textHorizontalAlignment = Control.HORIZONTAL_ALIGNMENT_LEFT;
  label.paddingLeftInPixels = 4;
  return label;
}

/** A value between two arrows, which are named "previous" and "next" with its label. */
export function createStepper(
  label: string,
  onStep: (step: -1 | 1) => void,
): { row: Grid; value: TextBlock } {
  const value = createText(label, "");
  const previous = createButton(`previous ${label}`, () => onStep(-1), "‹");
  const next = createButton(`next ${label}`, () => onStep(1), "›");
  previous.fontSize = next.fontSize = 20;
  return { row: createRow([createLabel(label), previous, value, next], [52, ROW, 1, ROW]), value };
}

export function createSlider(
  label: string,
  onSlide: (value: number) => void,
): { row: Grid; slider: Slider; value: TextBlock } {
  const slider = new Slider(label);
  Object.assign(slider, { color: COLORS.accent, background: COLORS.key, borderColor: "transparent" });
  Object.assign(slider, { isThumbCircle: true, isThumbClamped: true, thumbWidth: 22, barOffset: 17 });
  slider.onValueChangedObservable.add(onSlide);
  const value = createText(`${label} value`, "");
  return { row: createRow([createLabel(label), slider, value], [52, 1, 76]), slider, value };
}

/** The item so many places on in a ring. From one that is not in it, a step leads to an end. */
export function stepThrough<Item>(items: readonly Item[], from: Item | undefined, step: -1 | 1): Item {
  const index = from === undefined ? -1 : items.indexOf(from);
  return items[(Math.max(index, -step) + step + items.length) % items.length];
}
