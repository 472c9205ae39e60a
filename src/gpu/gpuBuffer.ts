import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../fluidError.js";
import { copyRange } from "./babylonInternals.js";
import { chosen, type Bindable } from "./kernel.js";
import { largestBuffer, Memory } from "./memory.js";
import { queue } from "./queue.js";
import { Readback } from "./readback.js";
import type { Fields, Struct, Values } from "./struct.js";

/** A labelled storage buffer that keeps its identity when it grows or the device is replaced. */
export class GpuBuffer implements Bindable {
  public memory: Memory;
  /** The same memory, for a kernel to work in. The content is then lost, and reading it throws until it is written again. */
  public readonly scratch: Bindable = Object.assign(
    chosen(() => this),
    { use: (kernel: string) => void (this.overwrittenBy = kernel) },
  );
  private overwrittenBy?: string;
  private readonly readback: Readback;

  /** @param content - makes constant content, at the start and after a lost device; otherwise zeros */
  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly label: string,
    public bytes: number,
    private readonly content?: () => ArrayBufferView,
  ) {
    this.memory = this.allocate(bytes);
    this.readback = new Readback(engine, label);
  }

  /** For a mesh, a material or a texture. Take it before a tick uses the buffer, which a batch may then move. */
  public get storage(): StorageBuffer {
    this.memory.isDrawn = true;
    return this.memory.storage;
  }

  public use(kernel: string, isWritten: boolean): void {
    if (!isWritten && this.overwrittenBy !== undefined) {
      throw new TypeError(
        `"${kernel}" reads the ${this.label}, in which "${this.overwrittenBy}" has been working.`,
      );
    }
    this.overwrittenBy = undefined;
  }

  /** Takes effect before every dispatch that has not been submitted, even one recorded earlier. */
  public write(data: ArrayBufferView, byteOffset = 0): void {
    if (data.byteLength > 0) {
      queue.write(this.memory, new Uint8Array(data.buffer, data.byteOffset, data.byteLength), byteOffset);
    }
  }

  /** Writes records from the start, and makes room for them if need be. */
  public upload<F extends Fields>(struct: Struct<F>, records: readonly Partial<Values<F>>[]): void {
    const data = struct.pack(records);
    this.reserve(data.byteLength);
    this.write(data);
  }

  /** Zeroes the buffer, in order with the dispatches. */
  public clear(): void {
    this.overwrittenBy = undefined;
    queue.clear(this.memory);
  }

  /** Records a copy of as much of another's content as fits. Neither may be in a batch. */
  public copyFrom(other: GpuBuffer): void {
    const target = this.memory.data.underlyingResource as GPUBuffer;
    copyRange(this.engine, other.memory, Math.min(this.bytes, other.bytes), target, 0);
  }

  /** Submits all recorded work, and reads what it leaves in the buffer. */
  public readAsync(bytes = this.bytes): Promise<Float32Array> {
    return queue.readAsync(this.memory, bytes, this.readback);
  }

  /** Makes room for at least this many bytes. Growing drops the content. */
  public reserve(bytes: number): void {
    if (bytes > this.bytes) {
      this.replace(Math.max(bytes, Math.min(2 * this.bytes, largestBuffer(this.engine))));
    }
  }

  /** Starts again with new memory. */
  public replace(bytes = this.bytes): void {
    const old = this.memory;
    this.memory = this.allocate(bytes);
    this.bytes = bytes;
    old.dispose();
    this.readback.release();
  }

  /** Trades content with another buffer, at no cost to the GPU. */
  public swap(other: GpuBuffer): void {
    [this.memory, other.memory] = [other.memory, this.memory];
    [this.memory.label, other.memory.label] = [this.label, other.label];
    [this.bytes, other.bytes] = [other.bytes, this.bytes];
    [this.overwrittenBy, other.overwrittenBy] = [other.overwrittenBy, this.overwrittenBy];
  }

  public dispose(): void {
    this.memory.dispose();
    this.readback.release();
  }

  private allocate(bytes: number): Memory {
    if (bytes > largestBuffer(this.engine)) {
      throw new FluidError(
        "GRID_TOO_LARGE",
        `The buffer of ${this.label} needs ${bytes} bytes, and this device allows ${largestBuffer(this.engine)}. ` +
          "Use a coarser grid, or create the engine with setMaximumLimits: true.",
      );
    }
    const memory = new Memory(this.engine, this.label, bytes);
    if (this.content) {
      memory.storage.update(this.content());
    }
    return memory;
  }
}
