import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { copyToStaging, createStaging, pollDevice, submit } from "./babylonInternals.js";

/** `GPUMapMode.READ`. */
const MAP_READ = 0x1;
/** A larger staging buffer is for a whole field, which is seldom read, and is not worth its memory. */
const LARGEST_KEPT = 2 ** 20;
/** Firefox looks for finished work only every 100 ms, or at a submit. So it gets an empty one this often, in ms. */
const POLL_INTERVAL = 2;
const needsPolling = (): boolean =>
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent?.includes("Firefox") ?? false;

/** Reads a buffer through staging buffers that it uses again, one for each read that is on its way. */
export class Readback {
  private idle: GPUBuffer[] = [];

  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly label: string,
  ) {}

  /** Submits all recorded work, and reads what it leaves. An engine disposed of meanwhile gives nothing. */
  public async readAsync(source: StorageBuffer, bytes: number): Promise<Float32Array> {
    const { engine } = this;
    if (this.idle.some(({ size }) => size !== bytes)) {
      this.release();
    }
    const { idle } = this;
    const staging = idle.pop() ?? createStaging(engine, `fluid ${this.label}, staged`, bytes);
    copyToStaging(engine, source, staging, bytes);
    submit(engine);
    const poll = needsPolling() ? setInterval(() => pollDevice(engine), POLL_INTERVAL) : undefined;
    try {
      await staging.mapAsync(MAP_READ);
      const data = new Float32Array(staging.getMappedRange().slice(0));
      staging.unmap();
      if (idle === this.idle && bytes <= LARGEST_KEPT) {
        idle.push(staging);
      } else {
        staging.destroy();
      }
      return data;
    } catch (error) {
      staging.destroy();
      if (engine.isDisposed) {
        return new Float32Array();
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
