import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { isSoftware } from "./adapter.js";
import { GpuBuffer } from "./gpuBuffer.js";
import { Kernel, type KernelSource } from "./kernel.js";
import { queue } from "./queue.js";

/** About the fewest threads that keep a mid-range GPU busy: 32 multiprocessors, with 16 warps of 32 each. */
export const THREADS_TO_FILL_GPU = 16_000;

/** The one owner of a set of buffers and kernels. */
export class GpuContext {
  /**
   * Whether a kernel should take its wide variant, which spends barriers and arithmetic to have more threads.
   * True on hardware. A software device has a few cores, on which barriers are slow.
   */
  public readonly isWide: boolean;
  private readonly buffers: GpuBuffer[] = [];
  private readonly kernels: Kernel[] = [];
  private compilations: Promise<void>[] = [];

  public constructor(public readonly engine: WebGPUEngine) {
    this.isWide = !isSoftware(engine);
  }

  /** GPU memory held, in bytes. */
  public get bytes(): number {
    return this.buffers.reduce((sum, buffer) => sum + buffer.bytes, 0);
  }

  /** A zeroed buffer, or one with constant content. */
  public buffer(label: string, bytes: number, content?: () => ArrayBufferView): GpuBuffer {
    const buffer = new GpuBuffer(this.engine, label, bytes, content);
    this.buffers.push(buffer);
    return buffer;
  }

  /** A kernel that can run once `compileAsync` has finished. */
  public kernel(source: KernelSource): Kernel {
    const kernel = new Kernel(this.engine, source);
    this.kernels.push(kernel);
    return kernel;
  }

  /** Compiles the kernels that are new since the last call. */
  public async compileAsync(): Promise<void> {
    this.compilations.push(
      ...this.kernels.slice(this.compilations.length).map((kernel) => kernel.compileAsync()),
    );
    await Promise.all(this.compilations);
  }

  /** Makes everything again on a new device. Only constant buffers get their content back. */
  public async restoreAsync(): Promise<void> {
    for (const buffer of this.buffers) {
      buffer.replace();
    }
    for (const kernel of this.kernels) {
      kernel.dispose();
    }
    this.compilations = [];
    await this.compileAsync();
  }

  /** Sends the recorded work to the GPU, so that later writes come after it. */
  public submit(): void {
    queue.submit(this.engine);
  }

  public dispose(): void {
    for (const resource of [...this.kernels.splice(0), ...this.buffers.splice(0)]) {
      resource.dispose();
    }
    this.compilations = [];
    this.submit();
  }
}
