// The text and the controls of page.html.

export function setText(id: "message" | "caption" | "status", text: string): void {
  document.getElementById(id)?.replaceChildren(text);
}

function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function addControl(control: HTMLElement): void {
  document.getElementById("controls")?.append(control);
}

export function addButton(label: string, onClick: () => void): HTMLButtonElement {
  const button = Object.assign(create("button", label), { onclick: onClick });
  addControl(button);
  return button;
}

export function addChoice(label: string, options: readonly string[]): HTMLSelectElement {
  const select = create("select", ...options.map((option) => create("option", option)));
  addControl(create("label", label, select));
  return select;
}

/** Covers the canvas with a table, whose first row and column are its headings. */
export function showTable(rows: readonly (readonly string[])[]): void {
  const lines = rows.map((cells, row) =>
    create("tr", ...cells.map((text, column) => create(row > 0 && column > 0 ? "td" : "th", text))),
  );
  document.getElementById("sheet")?.replaceChildren(create("table", ...lines));
}

/** A legend's entry: a dot of a CSS colour, and its meaning. */
export function addKey(color: string, label: string): void {
  const dot = create("i");
  dot.style.background = color;
  addControl(create("span", dot, label));
}

/** A labelled value. Returns the function that sets it. */
export function addReadout(label: string): (text: string) => void {
  const output = create("output");
  output.ariaLive = "off";
  addControl(create("label", label, output));
  return (text) => {
    if (output.value !== text) {
      output.value = text;
    }
  };
}

export function addSlider(
  label: string,
  { unit, ...range }: { min: number; max: number; step: number; value: number; unit: string },
  onChange: (value: number) => void,
): HTMLInputElement {
  const input = create("input");
  Object.assign(input, { type: "range" }, range);
  const output = create("output", `${input.value} ${unit}`);
  input.oninput = () => {
    output.value = `${input.value} ${unit}`;
    onChange(input.valueAsNumber);
  };
  addControl(create("label", label, input, output));
  return input;
}

/** Lets the left and right arrow keys work one slider, and up and down another, unless a third has the focus. */
export function bindArrowKeys(across: HTMLInputElement, upward: HTMLInputElement): void {
  const moves: Partial<Record<string, [HTMLInputElement, number]>> = {
    ArrowLeft: [across, -1],
    ArrowRight: [across, 1],
    ArrowDown: [upward, -1],
    ArrowUp: [upward, 1],
  };
  addEventListener("keydown", (event) => {
    const { key, target, altKey, metaKey } = event;
    const move = moves[key];
    const isTaken = target instanceof HTMLInputElement && target !== across && target !== upward;
    if (move && !isTaken && !altKey && !metaKey) {
      const [slider, steps] = move;
      event.preventDefault();
      slider.stepUp(steps);
      slider.dispatchEvent(new Event("input"));
    }
  });
}
