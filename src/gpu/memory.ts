import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";

const USAGE =
  Constants.BUFFER_CREATIONFLAG_READWRITE |
  Constants.BUFFER_CREATIONFLAG_UNIFORM |
  Constants.BUFFER_CREATIONFLAG_VERTEX;

/** Some bytes of one of the device's buffers. */
export interface Range {
  readonly data: DataBuffer;
  readonly offset: number;
  readonly bytes: number;
  /** Sends the commands on it that a batch holds back. */
  flush?: () => void;
}

/** The largest buffer that a kernel can bind on this device, in bytes. */
export function largestBuffer(engine: WebGPUEngine): number {
  const limits = engine.currentLimits as { maxStorageBufferBindingSize: number; maxBufferSize: number };
  return Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
}

/** Zeroed memory: a storage buffer of its own, until a batch moves it into a shared one. */
export class Memory implements Range {
  public storage: StorageBuffer;
  public offset = 0;
  public flush?: () => void;
  /** Set once a mesh or a material binds the whole storage buffer. It must then stay there. */
  public isDrawn = false;
  private release = (): void => this.storage.dispose();

  public constructor(
    engine: WebGPUEngine,
    public label: string,
    public readonly bytes: number,
  ) {
    this.storage = new StorageBuffer(engine, bytes, USAGE, `fluid ${label}`);
  }

  public get data(): DataBuffer {
    return this.storage.getBuffer();
  }

  /** Gives up its place for one into which the content has been copied. `release` will give up that one. */
  public moveTo(storage: StorageBuffer, offset: number, release: () => void): void {
    this.release();
    this.storage = storage;
    this.offset = offset;
    this.release = release;
  }

  public dispose(): void {
    this.flush?.();
    this.release();
    this.release = () => undefined;
  }
}
