// Loaded when a legend is first asked for, so that other scenes do not bundle Babylon's layers.
import { Layer } from "@babylonjs/core/Layers/layer.js";
import "@babylonjs/core/Layers/layerSceneComponent.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { formatNumber } from "../formatNumber.js";
import { createTextTexture, hasCanvas, paintText, TEXT_REFRESH, themeOf, THEMES } from "./drawing/canvas.js";
import type { LegendPlace } from "./optionChecks.js";
import type { IFluidLegendScale, IFluidView } from "./viewOptions.js";

type PlacedView = IFluidView & { readonly legendPlace: LegendPlace };
type Row = IFluidLegendScale & { readonly theme: keyof typeof THEMES };

/** In CSS pixels. */
const [WIDTH, ROW, PADDING, MARGIN] = [156, 46, 8, 10];

function paintRow(context: CanvasRenderingContext2D, { title, unit, low, high, colors, theme }: Row): void {
  const width = WIDTH - 2 * PADDING;
  const gradient = context.createLinearGradient(0, 0, width, 0);
  colors.forEach((color, stop) =>
    gradient.addColorStop(
      stop / Math.max(1, colors.length - 1),
      color.clampToRef(0, 1, color.clone()).toHexString(),
    ),
  );
  context.fillStyle = gradient;
  context.fillRect(0, 17, width, 8);
  context.fillStyle = THEMES[theme].text;
  context.textAlign = "left";
  context.fillText(unit ? `${title}, ${unit}` : title, 0, 12, width);
  context.fillText(formatNumber(low), 0, 38);
  context.textAlign = "right";
  context.fillText(formatNumber(high), width, 38);
}

/** The legends in one corner of a camera's picture, or of every camera's, one above another. */
class Sheet {
  private readonly layer: Layer;
  private readonly texture;
  private painted = "";

  public constructor(
    private readonly scene: Scene,
    private readonly place: LegendPlace,
  ) {
    this.texture = createTextTexture(scene, "fluid legends");
    this.layer = new Layer("fluid legends", null, scene, false);
    Object.assign(this.layer, { texture: this.texture, isEnabled: false, applyPostProcess: false });
    this.layer.onBeforeRenderObservable.add(() => this.fit());
  }

  /** The first row's theme is that of all. */
  public show(scales: readonly Row[]): void {
    // Views that share a scale, as tracers and streamlines do, share a row.
    const rows = new Map(
      scales.map((scale) => [
        [scale.title, formatNumber(scale.low), formatNumber(scale.high), ...scale.colors].join(),
        scale,
      ]),
    );
    const [{ theme }] = scales;
    const content = [this.scene.getEngine().getHardwareScalingLevel(), theme, ...rows.keys()].join();
    this.layer.isEnabled = true;
    if (content !== this.painted) {
      this.painted = content;
      const height = ROW * rows.size + PADDING;
      paintText(this.texture, WIDTH, height, (context) => {
        context.fillStyle = THEMES[theme].sheet;
        context.beginPath();
        context.roundRect(0, 0, WIDTH, height, PADDING);
        context.fill();
        context.translate(PADDING, PADDING / 2);
        for (const row of rows.values()) {
          paintRow(context, { ...row, theme });
          context.translate(0, ROW);
        }
      });
    }
  }

  public dispose(): void {
    this.layer.dispose();
  }

  /** A layer maps its texture over the whole viewport, however small its quad is. */
  private fit(): void {
    const { layer, texture, scene } = this;
    const { corner = "bottomLeft", camera = scene.activeCamera } = this.place;
    const engine = scene.getEngine();
    const viewport = engine.currentViewport ?? { width: 1, height: 1 };
    const [width, height] = [
      viewport.width * engine.getRenderWidth(),
      viewport.height * engine.getRenderHeight(),
    ];
    const margin = Math.round(MARGIN / engine.getHardwareScalingLevel());
    const size = texture.getSize();
    const left = corner.endsWith("Left") ? margin : Math.round(width) - size.width - margin;
    const bottom = corner.startsWith("bottom") ? margin : Math.round(height) - size.height - margin;
    layer.scale
      .set(size.width / width, size.height / height)
      .scaleInPlace(Number(camera === scene.activeCamera));
    layer.offset.set((2 * left + size.width) / width - 1, (2 * bottom + size.height) / height - 1);
    Object.assign(texture, {
      uScale: width / size.width,
      vScale: height / size.height,
      uOffset: -left / size.width,
      vOffset: -bottom / size.height,
    });
  }
}

/** The legends of a scene's views. */
class Legends {
  private readonly views = new Set<PlacedView>();
  private sheets = new Map<string, Sheet>();
  private readonly observer;
  private due = 0;

  public constructor(private readonly scene: Scene) {
    this.observer = scene.onAfterRenderObservable.add(() => {
      if (performance.now() >= this.due) {
        void this.refreshAsync();
      }
    });
  }

  public add(view: PlacedView): void {
    const hurry = (): void => void (this.due = this.due < Infinity ? 0 : Infinity);
    if (!this.views.has(view)) {
      this.views.add(view);
      view.onDisposeObservable.add(hurry);
    }
    hurry();
  }

  private async refreshAsync(): Promise<void> {
    const { scene, views } = this;
    this.due = Infinity;
    const wanted = [...views].filter(({ isLegendVisible }) => isLegendVisible);
    const scales = await Promise.all(wanted.map((view) => view.getLegendAsync()));
    views.forEach((view) => view.isLegendVisible || views.delete(view));
    const groups = new Map<string, { place: LegendPlace; rows: Row[] }>();
    wanted.forEach((view, index) => {
      const { legendPlace: place } = view;
      const key = [place.corner ?? "bottomLeft", place.camera?.uniqueId].join();
      const rows = scales[index].map((scale) => ({ ...scale, theme: place.theme ?? themeOf(scene) }));
      if (rows.length > 0 && views.has(view) && !scene.isDisposed) {
        groups.set(key, { place, rows: [...(groups.get(key)?.rows ?? []), ...rows] });
      }
    });
    const old = this.sheets;
    old.forEach((sheet, key) => groups.has(key) || sheet.dispose());
    this.sheets = new Map(
      [...groups].map(([key, { place }]) => [key, old.get(key) ?? new Sheet(scene, place)]),
    );
    groups.forEach(({ rows }, key) => this.sheets.get(key)?.show(rows));
    if (views.size > 0 && !scene.isDisposed) {
      this.due = performance.now() + TEXT_REFRESH;
    } else {
      legendsOfScene.delete(scene);
      this.observer.remove();
    }
  }
}

const legendsOfScene = new WeakMap<Scene, Legends>();

/** Draws a view's legend for as long as it `isLegendVisible`. */
export function showLegend(scene: Scene, view: PlacedView): void {
  if (view.isLegendVisible && hasCanvas()) {
    const legends = legendsOfScene.get(scene) ?? new Legends(scene);
    legendsOfScene.set(scene, legends);
    legends.add(view);
  }
}
