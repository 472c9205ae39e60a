// The text and the controls of gallery/stage.html.

/** A notice lies over the running demo. */
export function setText(id: "notice" | "caption" | "status", text: string): void {
  document.getElementById(id)?.replaceChildren(text);
}

/** Covers the demo with a message, or with none uncovers it. `progress`, from 0 to 1, adds a bar. */
export function setCover(message: string, progress?: number): void {
  document.getElementById("message")?.replaceChildren(message);
  Object.assign(document.querySelector("progress") ?? {}, {
    hidden: progress === undefined,
    value: progress ?? 0,
  });
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function showError(error: unknown): void {
  console.error(error);
  setCover(`The demo stopped.\n${messageOf(error)}`);
}

export const prefersStillness = (): boolean => matchMedia("(prefers-reduced-motion: reduce)").matches;

export const requestAdapterAsync = async (): Promise<GPUAdapter | null> =>
  "gpu" in navigator ? navigator.gpu.requestAdapter({ powerPreference: "high-performance" }) : null;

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

export function addChoice(
  label: string,
  options: readonly string[],
  onChange?: (option: string) => void,
): HTMLSelectElement {
  const select = create("select", ...options.map((option) => create("option", option)));
  select.onchange = () => onChange?.(select.value);
  addControl(create("label", label, select));
  return select;
}

/** A button that opens files. They may also be dropped anywhere on the page. */
export function addFileButton(label: string, onFiles: (files: File[]) => void): void {
  const input = Object.assign(create("input"), { type: "file", multiple: true, hidden: true });
  const take = (files?: FileList | null) => files?.length && onFiles(Array.from(files));
  input.onchange = () => {
    take(input.files);
    input.value = "";
  };
  document.body.append(input);
  addButton(label, () => input.click());
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    take(event.dataTransfer?.files);
  });
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(create("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Covers the canvas with a table, whose first row and column are its headings. `closing` labels a button that uncovers it. */
export function showTable(rows: readonly (readonly string[])[], closing?: string): void {
  const lines = rows.map((cells, row) =>
    create("tr", ...cells.map((text, column) => create(row > 0 && column > 0 ? "td" : "th", text))),
  );
  const sheet = document.getElementById("sheet");
  const buttons = closing
    ? [Object.assign(create("button", closing), { onclick: () => sheet?.replaceChildren() })]
    : [];
  sheet?.replaceChildren(create("table", ...lines), ...buttons);
}

/** Does some work with the controls out of use, under a notice. If it fails, its message stays as the notice. */
export function attempt(notice: string, workAsync: () => Promise<void>): void {
  const controls = document.getElementById("controls");
  if (controls && !controls.inert) {
    const focused = document.activeElement as HTMLElement | null;
    controls.inert = true;
    setText("notice", notice);
    void workAsync()
      .then(() => "", messageOf)
      .then((message) => {
        setText("notice", message);
        controls.inert = false;
        focused?.focus();
      });
  }
}

/** A field for a number. One out of its range is refused, and the last good one comes back. */
export function addNumber(
  label: string,
  { unit, ...range }: { min: number; max: number; value: number; unit: string },
  onChange: (value: number) => void,
): void {
  const input = Object.assign(create("input"), { type: "number", step: "any", required: true }, range);
  let last = range.value;
  input.onchange = () => {
    if (input.checkValidity()) {
      onChange((last = input.valueAsNumber));
    } else {
      setText("notice", `${label} must be from ${range.min} to ${range.max} ${unit}. It is still ${last}.`);
      input.valueAsNumber = last;
    }
  };
  addControl(create("label", label, input, unit));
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
  onChange?: (value: number) => void,
): HTMLInputElement {
  const input = create("input");
  Object.assign(input, { type: "range" }, range);
  const describe = () => `${input.value}${unit === "°" ? "" : " "}${unit}`;
  const output = create("output", describe());
  input.oninput = () => {
    output.value = describe();
    onChange?.(input.valueAsNumber);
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
