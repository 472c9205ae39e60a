import { formatNumber } from "../formatNumber.js";
import type { FluidBody } from "../measure/fluidBody.js";
import type { FluidVolume } from "../volume/fluidVolume.js";

/** The peak speed is read this often, in ms, since it takes a pass over the grid. */
const SURVEY_PERIOD = 1000;

/** In m: the longest side of the body's bounds, or with no body the box's shortest. A 2D volume's depth does not count. */
function lengthOf(volume: FluidVolume, body: FluidBody | undefined): number {
  const dimensions = volume.cells.z > 1 ? 3 : 2;
  const bounds = body?.mesh.getHierarchyBoundingVectors();
  const sides = (bounds ? bounds.max.subtract(bounds.min) : volume.size).asArray().slice(0, dimensions);
  return bounds ? Math.max(...sides) : Math.min(...sides);
}

/** Returns the function that gives the Reynolds number and the real-time ratio, as a line of text. */
export function createStatus(volume: FluidVolume): (body: FluidBody | undefined) => string {
  let [peakSpeed, due] = [0, 0];
  async function surveyAsync(): Promise<void> {
    due = Infinity;
    // A read fails only when the volume or the device has gone.
    peakSpeed = (await volume.getDiagnosticsAsync().catch(() => undefined))?.maxSpeed ?? 0;
    due = performance.now() + SURVEY_PERIOD;
  }
  // Bounds change as a body turns, so each is measured once.
  const lengths = new WeakMap<object, number>();
  return (body) => {
    const { system, flow, fluid } = volume;
    if (flow.length() === 0 && performance.now() >= due) {
      void surveyAsync();
    }
    const length = lengths.get(body ?? volume) ?? lengthOf(volume, body);
    lengths.set(body ?? volume, length);
    const reynolds = ((flow.length() || peakSpeed) * length) / fluid.kinematicViscosity;
    const rate = system.autoStep ? `${Math.round(100 * system.realTimeRatio)}% of real time` : "paused";
    return `Re ${formatNumber(reynolds)}  ·  ${system.time.toFixed(2)} s  ·  ${rate}`;
  };
}
