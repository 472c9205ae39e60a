import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { copyRange, createStaging, pollDevice, submit } from "./babylonInternals.js";
import type { Range } from "./memory.js";

/** `GPUMapMode.READ`. */
const MAP_READ = 0x1;
/** A larger staging buffer is for a whole field, which is seldom read, and is not worth its memory. */
const LARGEST_KEPT = 2 ** 20;
/** Firefox looks for finished work only every 100 ms, or at a submit. So it gets an empty one this often, in ms. */
const POLL_INTERVAL = 2;
const needsPolling = (): boolean =>
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent?.includes("Firefox") ?? false;

/** Records a copy of a range's first bytes, to an offset in what is read. */
type CopyToStaging = (source: Range, bytes: number, offset: number) => void;

/** Reads through staging buffers that it uses again, one for each read that is on its way. Babylon's own reads make a new one each time. */
export class Readback {
  private idle: GPUBuffer[] = [];

  /** @param largestKept - in bytes: a larger staging buffer serves once */
  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly label: string,
    private readonly largestKept = LARGEST_KEPT,
  ) {}

  /** Submits all recorded work, with the copies that `fill` asks for, and reads those. An engine disposed of meanwhile gives nothing. */
  public async readAsync(bytes: number, fill: (copy: CopyToStaging) => void): Promise<Float32Array> {
    return (
      (await this.viewAsync(bytes, fill, (data) => new Float32Array(data.slice(0)))) ?? new Float32Array()
    );
  }

  /** The same with no copy on the CPU: the data lasts only while `use` runs. */
  public async viewAsync<Result>(
    bytes: number,
    fill: (copy: CopyToStaging) => void,
    use: (data: ArrayBuffer) => Result,
  ): Promise<Result | undefined> {
    const { engine } = this;
    if (this.idle.some(({ size }) => size !== bytes)) {
      this.release();
    }
    const { idle } = this;
    const staging = idle.pop() ?? createStaging(engine, `fluid ${this.label}, staged`, bytes);
    fill((source, size, offset) => copyRange(engine, source, size, staging, offset));
    submit(engine);
    const poll = needsPolling() ? setInterval(() => pollDevice(engine), POLL_INTERVAL) : undefined;
    try {
      await staging.mapAsync(MAP_READ);
      const result = use(staging.getMappedRange());
      staging.unmap();
      if (idle === this.idle && bytes <= this.largestKept) {
        idle.push(staging);
      } else {
        staging.destroy();
      }
      return result;
    } catch (error) {
      staging.destroy();
      if (engine.isDisposed) {
        return undefined;
      }
      throw error;
    } finally {
      clearInterval(poll);
    }
  }

  /** Frees the idle buffers now, and the others when their reads end. */
  public release(): void {
    this.idle.forEach((staging) => staging.destroy());
    this.idle = [];
  }
}
