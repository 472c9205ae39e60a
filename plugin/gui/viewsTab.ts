import type { FluidViewOptions, IFluidView } from "../views/viewOptions.js";
import type { FluidVolume } from "../volume/fluidVolume.js";
import type { Attempt, Tab } from "./tab.js";
import { createButton, createColumn, createRow, showButton } from "./widgets.js";

/** Each button's view. A slice has a button for each of its main quantities. */
const VIEWS: Record<string, FluidViewOptions> = {
  Tracers: { type: "tracers" },
  Streamlines: { type: "streamlines" },
  Streaklines: { type: "streaklines" },
  Vortices: { type: "vortices" },
  Speed: { type: "slice", quantity: "speed", gizmo: true },
  Pressure: { type: "slice", quantity: "pressure", gizmo: true },
  Vorticity: { type: "slice", quantity: "vorticity", gizmo: true },
  Dye: { type: "dye" },
  Surface: { type: "surface" },
  Forces: { type: "forces" },
  Markers: { type: "markers" },
  Cells: { type: "grid" },
};
const COLUMNS = 3;

const quantityOf = (view: IFluidView & { options?: { quantity?: unknown } }): unknown =>
  view.options?.quantity ?? "speed";

/** A button for each view. It shows and hides the volume's own views of its kind, and adds one where there is none. */
export function createViewsTab(volume: FluidVolume, attempt: Attempt): Tab {
  const added = new Set<IFluidView>();
  const viewsLike = (options: FluidViewOptions): IFluidView[] =>
    volume.views.filter(
      (view) =>
        view.type === options.type && (options.type !== "slice" || quantityOf(view) === options.quantity),
    );
  const isOn = (options: FluidViewOptions): boolean => viewsLike(options).some(({ isVisible }) => isVisible);
  const hasLegends = (): boolean => volume.views.some(({ isLegendVisible }) => isLegendVisible);

  function toggle(options: FluidViewOptions): void {
    const isVisible = !isOn(options);
    if (isVisible && options.type === "slice") {
      // Slices in one plane would hide each other.
      volume.views.filter(({ type }) => type === "slice").forEach((view) => (view.isVisible = false));
    }
    if (viewsLike(options).length === 0) {
      added.add(volume.addView({ ...options, legend: hasLegends() || volume.views.length === 0 }));
    }
    viewsLike(options).forEach((view) => (view.isVisible = isVisible));
  }

  function toggleLegends(): void {
    const isVisible = !hasLegends();
    volume.views.forEach((view) => (view.isLegendVisible = isVisible));
  }

  const offered: typeof VIEWS = volume.internals.simulation.surface
    ? { Water: { type: "water" }, ...VIEWS }
    : VIEWS;
  const keys = [
    ...Object.entries(offered).map(([name, options]) => ({
      button: createButton(`${name} view`, () => attempt(() => toggle(options)), name),
      isOn: () => isOn(options),
    })),
    { button: createButton("Legends", () => attempt(toggleLegends)), isOn: hasLegends },
  ];
  const rows = Array.from({ length: Math.ceil(keys.length / COLUMNS) }, (_, row) =>
    createRow(keys.slice(COLUMNS * row, COLUMNS * (row + 1)).map(({ button }) => button)),
  );
  return {
    content: createColumn(rows),
    refresh: () => keys.forEach((key) => showButton(key.button, key.isOn())),
    dispose: () => added.forEach((view) => view.dispose()),
  };
}
