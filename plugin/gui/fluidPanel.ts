import "@babylonjs/core/Culling/ray.js";
import "@babylonjs/core/Engines/Extensions/engine.dynamicTexture.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.dynamicTexture.js";
import "@babylonjs/core/Layers/layerSceneComponent.js";
import { AdvancedDynamicTexture } from "@babylonjs/gui/2D/advancedDynamicTexture.js";
import { Control } from "@babylonjs/gui/2D/controls/control.js";
import { Rectangle } from "@babylonjs/gui/2D/controls/rectangle.js";
import { checkBoolean, checkChoice, checkKeys } from "../options/checks.js";
import { checkVolume, type FluidVolume } from "../volume/fluidVolume.js";
import { createFlowTab } from "./flowTab.js";
import { ChosenBody, createLoadsTab } from "./loadsTab.js";
import { createNotesTab } from "./notesTab.js";
import { createStatus } from "./status.js";
import type { Tab } from "./tab.js";
import { createViewsTab } from "./viewsTab.js";
import { COLORS, createButton, createColumn, createRow, createText, ROW, showButton } from "./widgets.js";

export interface IFluidPanelOptions {
  /** The upper corner in which it stands. `"right"` by default. */
  side?: "left" | "right";
  /** Whether it starts with its tabs folded away. By default it does in a canvas under 600 CSS pixels wide. */
  isCollapsed?: boolean;
}

const OWNER = "Fluid panel";
/** In CSS pixels. */
const [WIDTH, MARGIN, PADDING, NARROW_CANVAS] = [288, 8, 6, 600];
/** In ms. Every change uploads the GUI's whole texture. */
const REFRESH = 250;
/** Of the Step button, in s, before `timeScale`. */
const ONE_FRAME = 1 / 60;

/** Controls for a volume, on Babylon GUI: its clock, fluid, stream, grid and views, with a plot of a body's loads. */
export class FluidPanel {
  /** The full-screen texture that holds it, and may hold controls of your own. */
  public readonly texture: AdvancedDynamicTexture;
  private readonly drawer = createColumn([]);
  private readonly tabs: Readonly<Record<string, Tab>>;
  private readonly notes;
  private readonly refreshers: (() => void)[] = [];
  private observers: { remove(defer: boolean): void }[];
  private openTab: Tab;
  private due = 0;

  /** @throws a `FluidError` if the volume or an option is bad */
  public constructor(volume: FluidVolume, options: IFluidPanelOptions = {}) {
    const { scene } = checkVolume(OWNER, volume);
    const engine = scene.getEngine();
    const cssWidth = (): number => Math.round(engine.getRenderWidth(true) * engine.getHardwareScalingLevel());
    const given = checkKeys(OWNER, options, ["side", "isCollapsed"]);
    const side = checkChoice(OWNER, "side", given.side ?? "right", ["left", "right"]);
    this.isCollapsed = (given.isCollapsed ?? cssWidth() < NARROW_CANVAS) as boolean;

    const choice = new ChosenBody(volume);
    this.notes = createNotesTab(volume);
    this.openTab = createFlowTab(volume, this.attempt);
    this.tabs = {
      Flow: this.openTab,
      Views: createViewsTab(volume, this.attempt),
      Loads: createLoadsTab(volume, this.attempt, choice),
      Notes: this.notes,
    };
    this.fillDrawer();
    const status = Object.assign(createText("status", "", COLORS.quiet), {
      heightInPixels: 26,
      fontSize: 12,
    });
    const describe = createStatus(volume);
    this.refreshers.push(() => {
      this.texture.idealWidth = cssWidth();
      status.text = describe(choice.body);
    });

    this.texture = AdvancedDynamicTexture.CreateFullscreenUI(`${volume.name} panel`, true, scene);
    this.texture.addControl(createSheet(side, [this.createClockKeys(volume), status, this.drawer]));
    this.observers = [
      scene.onBeforeRenderObservable.add(() => performance.now() >= this.due && this.refresh()),
      volume.onDisposeObservable.add(() => this.dispose()),
    ];
    this.refresh();
  }

  /** Whether only the clock's buttons and the status line show. */
  public get isCollapsed(): boolean {
    return !this.drawer.isVisible;
  }

  public set isCollapsed(isCollapsed: boolean) {
    this.drawer.isVisible = !checkBoolean(OWNER, "isCollapsed", isCollapsed);
  }

  /** Removes it, with the views that it added. Disposing the volume does so too. */
  public dispose(): void {
    if (this.observers.length > 0) {
      this.observers.forEach((observer) => observer.remove(true));
      this.observers = [];
      Object.values(this.tabs).forEach((tab) => tab.dispose?.());
      this.texture.dispose();
    }
  }

  private readonly attempt = (action: () => unknown): void => {
    new Promise((resolve) => resolve(action())).catch((error: unknown) => {
      this.notes.add(error instanceof Error ? error.message : String(error));
      this.openTab = this.notes;
      this.isCollapsed = false;
    });
    this.due = 0;
  };

  private refresh(): void {
    this.due = performance.now() + REFRESH;
    this.refreshers.forEach((refresh) => refresh());
    if (!this.isCollapsed) {
      this.openTab.refresh();
    }
  }

  private createClockKeys({ system }: FluidVolume): Control {
    const key = (name: string, action: () => unknown) => createButton(name, () => this.attempt(action));
    const pause = key("Pause", () => (system.autoStep = !system.autoStep));
    const step = key("Step", () => {
      system.autoStep = false;
      return system.stepAsync(ONE_FRAME * (system.timeScale || 1));
    });
    const reset = key("Reset", () => system.resetAsync());
    const fold = key("Fold", () => (this.isCollapsed = !this.isCollapsed));
    this.refreshers.push(() => {
      showButton(pause, !system.autoStep, system.autoStep ? "Pause" : "Play");
      showButton(fold, false, this.isCollapsed ? "+" : "−");
      fold.color = this.isCollapsed && this.notes.notes.length > 0 ? COLORS.warning : COLORS.text;
    });
    return createRow([pause, step, reset, fold], [1, 1, 1, ROW]);
  }

  private fillDrawer(): void {
    const keys = Object.entries(this.tabs).map(([name, tab]) => {
      const key = createButton(name, () => this.attempt(() => (this.openTab = tab)));
      this.refreshers.push(() => {
        const count = tab === this.notes ? this.notes.notes.length : 0;
        tab.content.isVisible = tab === this.openTab;
        showButton(key, false, count > 0 ? `${name} ${count}` : name);
        key.background = tab === this.openTab ? COLORS.key : "transparent";
        key.color = count > 0 ? COLORS.warning : tab === this.openTab ? COLORS.accent : COLORS.quiet;
      });
      return key;
    });
    [createRow(keys), ...Object.values(this.tabs).map(({ content }) => content)].forEach((control) =>
      this.drawer.addControl(control),
    );
  }
}

/** The backing of some rows, which keeps the pointer from the scene. */
function createSheet(side: "left" | "right", rows: readonly Control[]): Control {
  const column = createColumn(rows);
  column.widthInPixels = WIDTH - 2 * PADDING;
  column.setPaddingInPixels(PADDING, 0);
  const sheet = new Rectangle("fluid panel");
  Object.assign(sheet, { widthInPixels: WIDTH, adaptHeightToChildren: true, isPointerBlocker: true });
  Object.assign(sheet, {
    background: COLORS.sheet,
    color: COLORS.key,
    cornerRadius: 12,
    fontFamily: "system-ui, sans-serif",
  });
  sheet.horizontalAlignment =
    side === "left" ? Control.HORIZONTAL_ALIGNMENT_LEFT : Control.HORIZONTAL_ALIGNMENT_RIGHT;
  sheet.verticalAlignment = Control.VERTICAL_ALIGNMENT_TOP;
  sheet.leftInPixels = side === "left" ? MARGIN : -MARGIN;
  sheet.topInPixels = MARGIN;
  return sheet.addControl(column);
}
