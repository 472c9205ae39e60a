import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { largestBuffer } from "./memory.js";
import { GpuContext } from "./gpuContext.js";
import { writes } from "./kernel.js";

/** Twice what the fields of a mid-range card's grid take, so that a cache helps the probe no more than it does them. */
const PROBE_BYTES = 2 ** 26;
const QUAD_BYTES = 16;

/** Work is timed once it lasts this long, in ms, and this many latencies. Jitter of 10 ms then moves it by two fifths at most. */
const SHORTEST_WORK = 25;
const LEAST_LATENCIES = 2;
/** The next round aims this much above that, and has at most this many times the passes of the last. */
const OVERSHOOT = 1.3;
const MOST_GROWTH = 8;
/** These take 20 ms at 1,700 GB/s. */
const MOST_PASSES = 256;
/** No GPU moves this many bytes a second, even within its cache. */
const IMPOSSIBLE_BANDWIDTH = 2e13;

/**
 * The time of one pass, in ms: that of a readback after many passes, less that of one after none. A busy frame, a slow
 * clock rate or a late readback can only add time, so each counts by its shortest. NaN if the clock stands still.
 * @param timeAsync - runs so many passes and a readback, and gives their time in ms
 */
export async function timePassAsync(timeAsync: (passes: number) => Promise<number>): Promise<number> {
  let latency = await timeAsync(0);
  const wanted = (): number => Math.max(SHORTEST_WORK, LEAST_LATENCIES * latency);
  for (let passes = 1; ;) {
    let total = await timeAsync(passes);
    const isEnough = (): boolean => passes === MOST_PASSES || total - latency >= wanted();
    if (isEnough()) {
      latency = Math.min(latency, await timeAsync(0));
      total = Math.min(total, await timeAsync(passes));
      if (isEnough()) {
        return (total - latency) / passes;
      }
    }
    if (!(total > 0) && passes > 1) {
      return NaN;
    }
    latency = Math.min(latency, total);
    const growth = Math.min(MOST_GROWTH, (OVERSHOOT * wanted()) / (total - latency));
    passes = Math.min(MOST_PASSES, Math.ceil(passes * growth));
  }
}

async function measureAsync(gpu: GpuContext): Promise<number | undefined> {
  const quads = Math.floor(Math.min(PROBE_BYTES, largestBuffer(gpu.engine)) / QUAD_BYTES);
  const counts = gpu.buffer("bandwidth probe", quads * QUAD_BYTES);
  const countPass = gpu.kernel({
    label: "measure bandwidth",
    bindings: { counts: writes(counts, "vec4f") },
    code: /* wgsl */ `
fn run(quad: u32) {
  if (quad < arrayLength(&counts)) {
    counts[quad] += vec4f(1.0);
  }
}`,
  });
  await gpu.compileAsync();
  let [sent, done] = [0, 0];
  const milliseconds = await timePassAsync(async (passes) => {
    const start = performance.now();
    for (let pass = 0; pass < passes; pass++) {
      countPass.dispatch(quads);
    }
    sent += passes;
    [done] = await counts.readAsync(QUAD_BYTES);
    return performance.now() - start;
  });
  // A pass reads each byte and writes it.
  const bandwidth = (1000 * 2 * counts.bytes) / milliseconds;
  return done === sent && bandwidth > 0 && bandwidth < IMPOSSIBLE_BANDWIDTH ? bandwidth : undefined;
}

const bandwidths = new WeakMap<WebGPUEngine, Promise<number | undefined>>();

/** The bytes that a kernel reads and writes in a second, measured once for each engine. None if that failed, or made no sense. */
export function measureBandwidthAsync(engine: WebGPUEngine): Promise<number | undefined> {
  let bandwidth = bandwidths.get(engine);
  if (!bandwidth) {
    const gpu = new GpuContext(engine);
    bandwidth = measureAsync(gpu)
      .finally(() => gpu.dispose())
      .catch(() => undefined);
    bandwidths.set(engine, bandwidth);
  }
  return bandwidth;
}
