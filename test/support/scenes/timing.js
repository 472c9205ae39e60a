import { stepAsync } from "./world.js";

/** Wall time, in ns for each cell, while a stream of 1 m/s crosses one cell. The start-up is left out. */
export async function timePerCellCrossingAsync(volume) {
  const dt = 0.5;
  const steps = 4;
  await stepAsync(volume, 2, dt);
  await volume.getDiagnosticsAsync();
  const start = performance.now();
  await stepAsync(volume, steps, dt);
  await volume.getDiagnosticsAsync();
  const nanoseconds = 1e6 * (performance.now() - start);
  const { x, y, z } = volume.cells;
  return nanoseconds / (x * y * z) / ((steps * dt) / volume.cellSize.x);
}
