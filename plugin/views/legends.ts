// Loaded when a legend is first asked for, so that other scenes do not bundle Babylon's layers.
import { Layer } from "@babylonjs/core/Layers/layer.js";
import "@babylonjs/core/Layers/layerSceneComponent.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.dynamicTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { formatNumber } from "../formatNumber.js";
import type { IFluidLegendScale, IFluidView } from "./viewOptions.js";

/** In CSS pixels. */
const [WIDTH, ROW, PADDING, MARGIN] = [156, 46, 8, 10];
/** Numbers that change faster than this, in ms, cannot be read. */
const REFRESH = 400;

function paintScale(
  context: CanvasRenderingContext2D,
  { title, unit, low, high, colors }: IFluidLegendScale,
): void {
  const width = WIDTH - 2 * PADDING;
  const gradient = context.createLinearGradient(0, 0, width, 0);
  colors.forEach((color, stop) =>
    gradient.addColorStop(stop / Math.max(1, colors.length - 1), color.toHexString()),
  );
  context.fillStyle = gradient;
  context.fillRect(0, 17, width, 8);
  context.fillStyle = "#e6edf7";
  context.textAlign = "left";
  context.fillText(unit ? `${title}, ${unit}` : title, 0, 12, width);
  context.fillText(formatNumber(low), 0, 38);
  context.textAlign = "right";
  context.fillText(formatNumber(high), width, 38);
}

/** The legends of a scene's views, one above another, in a corner of each camera's picture. */
class Legends {
  public readonly views = new Set<IFluidView>();
  private readonly layer: Layer;
  private readonly texture: DynamicTexture;
  private readonly observer;
  private painted = "";
  private due = 0;

  public constructor(private readonly scene: Scene) {
    this.texture = new DynamicTexture("fluid legends", { width: 1, height: 1 }, scene, false);
    this.texture.hasAlpha = true;
    // Until its first upload the texture would hold up `scene.whenReadyAsync`.
    this.texture.update();
    this.layer = new Layer("fluid legends", null, scene, false);
    Object.assign(this.layer, { texture: this.texture, isEnabled: false, applyPostProcess: false });
    this.layer.onBeforeRenderObservable.add(() => this.place());
    this.observer = scene.onAfterRenderObservable.add(() => {
      if (performance.now() >= this.due) {
        void this.refreshAsync();
      }
    });
  }

  private async refreshAsync(): Promise<void> {
    this.due = Infinity;
    const wanted = [...this.views].filter(({ isLegendVisible }) => isLegendVisible);
    const scales = (await Promise.all(wanted.map((view) => view.getLegendAsync()))).flat();
    this.views.forEach((view) => view.isLegendVisible || this.views.delete(view));
    if (this.views.size > 0 && !this.scene.isDisposed) {
      this.paint(scales);
      this.due = performance.now() + REFRESH;
    } else {
      legendsOfScene.delete(this.scene);
      this.observer.remove();
      this.layer.dispose();
    }
  }

  private paint(scales: readonly IFluidLegendScale[]): void {
    const pixelRatio = 1 / this.scene.getEngine().getHardwareScalingLevel();
    // Views that share a scale, as tracers and streamlines do, share a row.
    const rows = new Map(
      scales.map((scale) => [
        [scale.title, formatNumber(scale.low), formatNumber(scale.high), ...scale.colors].join(),
        scale,
      ]),
    );
    const content = [pixelRatio, ...rows.keys()].join();
    this.layer.isEnabled = rows.size > 0;
    if (rows.size === 0 || content === this.painted) {
      return;
    }
    this.painted = content;
    const height = ROW * rows.size + PADDING;
    const pixels = [WIDTH, height].map((length) => Math.ceil(pixelRatio * length));
    if (pixels.join() !== [this.texture.getSize().width, this.texture.getSize().height].join()) {
      this.texture.scaleTo(pixels[0], pixels[1]);
    }
    const context = this.texture.getContext() as unknown as CanvasRenderingContext2D;
    context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
    context.clearRect(0, 0, WIDTH + 1, height + 1);
    context.fillStyle = "#0a0f1acc";
    context.beginPath();
    context.roundRect(0, 0, WIDTH, height, PADDING);
    context.fill();
    context.font = "12px system-ui, sans-serif";
    context.translate(PADDING, PADDING / 2);
    for (const scale of rows.values()) {
      paintScale(context, scale);
      context.translate(0, ROW);
    }
    this.texture.update();
  }

  /** A layer maps its texture over the whole viewport, however small its quad is. */
  private place(): void {
    const { layer, texture } = this;
    const engine = this.scene.getEngine();
    const viewport = engine.currentViewport ?? { width: 1, height: 1 };
    const [width, height] = [
      viewport.width * engine.getRenderWidth(),
      viewport.height * engine.getRenderHeight(),
    ];
    const margin = Math.round(MARGIN / engine.getHardwareScalingLevel());
    const size = texture.getSize();
    layer.scale.set(size.width / width, size.height / height);
    layer.offset.set((2 * margin + size.width) / width - 1, (2 * margin + size.height) / height - 1);
    Object.assign(texture, {
      uScale: width / size.width,
      vScale: height / size.height,
      uOffset: -margin / size.width,
      vOffset: -margin / size.height,
    });
  }
}

const legendsOfScene = new WeakMap<Scene, Legends>();

/** Draws a view's legend for as long as it `isLegendVisible`. */
export function showLegend(scene: Scene, view: IFluidView): void {
  // A headless engine has no canvas to write on.
  if (view.isLegendVisible && ("document" in globalThis || "OffscreenCanvas" in globalThis)) {
    const legends = legendsOfScene.get(scene) ?? new Legends(scene);
    legendsOfScene.set(scene, legends);
    legends.views.add(view);
  }
}
