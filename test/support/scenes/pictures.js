// Pictures of a page's canvas, as RGBA bytes, and measures of them.
import { mean, range } from "./measures.js";

const pauseAsync = () => new Promise((resolve) => setTimeout(resolve, 4));

/** Renders until the views and the materials are ready, and returns what the canvas then shows. */
export async function canvasPictureAsync(scene, effects = []) {
  const engine = scene.getEngine();
  const render = () => {
    engine.beginFrame();
    scene.render();
    engine.endFrame();
  };
  for (let round = 0; round < 2; round++) {
    const deadline = performance.now() + 20_000;
    do {
      if (performance.now() > deadline) throw new Error("The scene does not become ready.");
      render();
      await Promise.all([pauseAsync(), ...effects.map((effect) => effect.whenReadyAsync())]);
    } while (!scene.isReady());
  }
  render();
  const canvas = engine.getRenderingCanvas();
  const context = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", {
    willReadFrequently: true,
  });
  context.drawImage(canvas, 0, 0);
  return context.getImageData(0, 0, canvas.width, canvas.height);
}

/** For each pixel, the largest change of a channel, from 0 to 1. */
export const changesBetween = (a, b) =>
  range(a.width * a.height).map(
    (pixel) =>
      Math.max(
        ...[0, 1, 2].map((channel) => Math.abs(a.data[4 * pixel + channel] - b.data[4 * pixel + channel])),
      ) / 255,
  );

const WINDOW = 8;

/**
 * The structural similarity of Wang, Bovik, Sheikh and Simoncelli (2004), in windows of 8 × 8 pixels of each channel.
 * Only windows in which either picture has some detail count, so that an empty background adds nothing.
 */
export function similarity(a, b) {
  const [c1, c2] = [(0.01 * 255) ** 2, (0.03 * 255) ** 2];
  const scores = [];
  for (let top = 0; top + WINDOW <= a.height; top += WINDOW)
    for (let left = 0; left + WINDOW <= a.width; left += WINDOW)
      for (let channel = 0; channel < 3; channel++) {
        const at = range(WINDOW ** 2).map(
          (index) => 4 * ((top + Math.floor(index / WINDOW)) * a.width + left + (index % WINDOW)) + channel,
        );
        const [x, y] = [a, b].map(({ data }) => at.map((index) => data[index]));
        const covariance = (p, q) => mean(p.map((value, index) => value * q[index])) - mean(p) * mean(q);
        const [mx, my, spread] = [mean(x), mean(y), covariance(x, x) + covariance(y, y)];
        if (spread > 1 || Math.abs(mx - my) > 1)
          scores.push(
            ((2 * mx * my + c1) * (2 * covariance(x, y) + c2)) / ((mx * mx + my * my + c1) * (spread + c2)),
          );
      }
  return mean(scores);
}
