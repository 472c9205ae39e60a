// How much a demo asks of the device.
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { timeCopyAsync } from "../benchmark/copy.js";

/** The times to copy a float at which the detail is 0 and 1, in ns: a fast software GPU's, and an estimate for a discrete one. */
const [SLOW_COPY, FAST_COPY] = [5, 0.03];
const NAMED: Partial<Record<string, number>> = { low: 0, high: 1 };
const MOST_DETAIL = 2;

let detail = 0;

/** In quarters, so that one device gets the same grid each time. */
const detailOf = (copyTime: number): number =>
  Math.round(4 * Math.min(1, Math.max(0, Math.log(SLOW_COPY / copyTime) / Math.log(SLOW_COPY / FAST_COPY)))) /
  4;

/** Times the device. `?detail=` in the address overrides that, with `low`, `high` or a number from 0 to 2. */
export async function measureDeviceAsync({ info }: GPUAdapter): Promise<void> {
  const text = new URLSearchParams(location.search).get("detail") ?? "";
  const asked = NAMED[text] ?? parseFloat(text);
  if (asked >= 0) {
    detail = Math.min(asked, MOST_DETAIL);
  } else if (!info.isFallbackAdapter) {
    const engine = new WebGPUEngine(document.createElement("canvas"), {
      powerPreference: "high-performance",
    });
    await engine.initAsync();
    detail = detailOf(await timeCopyAsync(engine));
    engine.dispose();
  }
}

/** Whether the device is as slow as a software GPU. */
export const isSlowDevice = (): boolean => detail === 0;

/** From the value for a software GPU to that for a fast one, geometrically. It is whole if both are. */
export function byDevice(slow: number, fast: number): number {
  const value = slow * (fast / slow) ** detail;
  return Number.isInteger(slow) && Number.isInteger(fast) ? Math.round(value) : value;
}
