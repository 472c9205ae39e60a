import "@babylonjs/core/Engines/Extensions/engine.dynamicTexture.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.dynamicTexture.js";
import { DynamicTexture } from "@babylonjs/core/Materials/Textures/dynamicTexture.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** Numbers that change faster than this, in ms, cannot be read. */
export const TEXT_REFRESH = 400;

export const THEMES = {
  dark: { sheet: "#0a0f1acc", text: "#e6edf7" },
  light: { sheet: "#ffffffd9", text: "#1c2430" },
};

/** The theme that suits the scene's background. */
export function themeOf({ clearColor: { r, g, b } }: Scene): keyof typeof THEMES {
  return 0.3 * r + 0.6 * g + 0.1 * b > 0.6 ? "light" : "dark";
}

/** A headless engine has no canvas to write on. */
export const hasCanvas = (): boolean => "document" in globalThis || "OffscreenCanvas" in globalThis;

export function createTextTexture(scene: Scene, name: string): DynamicTexture {
  const texture = new DynamicTexture(name, { width: 1, height: 1 }, scene, false);
  texture.hasAlpha = true;
  // Until its first upload the texture would hold up `scene.whenReadyAsync`.
  texture.update();
  return texture;
}

/** Has `paint` fill a cleared texture, in CSS pixels, and uploads it. */
export function paintText(
  texture: DynamicTexture,
  width: number,
  height: number,
  paint: (context: CanvasRenderingContext2D) => void,
): void {
  const pixelRatio = 1 / (texture.getScene()?.getEngine().getHardwareScalingLevel() ?? 1);
  const pixels = [width, height].map((length) => Math.ceil(pixelRatio * length));
  if (pixels.join() !== [texture.getSize().width, texture.getSize().height].join()) {
    texture.scaleTo(pixels[0], pixels[1]);
  }
  const context = texture.getContext() as unknown as CanvasRenderingContext2D;
  context.setTransform(pixelRatio, 0, 0, pixelRatio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  context.font = "12px system-ui, sans-serif";
  paint(context);
  texture.update();
}
