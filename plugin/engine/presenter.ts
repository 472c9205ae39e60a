import { Buffer, VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { RawTexture3D } from "@babylonjs/core/Materials/Textures/rawTexture3D.js";
import { copyToTexture } from "../../src/gpu/babylonInternals.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import { Readback } from "../../src/gpu/readback.js";

/** Brings what kernels have written to the engine that draws. */
export interface Presenter {
  /** A texture's rows must start at multiples of this many bytes. */
  readonly rowAlignment: number;
  /** Resolves when all that has been presented so far can be drawn. */
  readonly shown: Promise<unknown>;
  /** The memory from which a mesh draws the first bytes of a buffer. Ask again when their count changes. */
  vertices(source: GpuBuffer, bytes: number): DataBuffer;
  /** Has a buffer of half floats fill a texture, from rows that start every `rowBytes`. */
  texture(source: GpuBuffer, rowBytes: number, target: RawTexture3D): void;
  /** Hands over what the recorded kernels leave in all those buffers. `onShown` runs when it is there to be drawn. */
  present(onShown?: () => void): void;
  dispose(): void;
}

/** On WebGPU, meshes draw straight from the kernels' buffers. */
class DirectPresenter implements Presenter {
  public readonly rowAlignment = 256;
  public readonly shown = Promise.resolve();
  private readonly copies: (() => void)[] = [];

  public constructor(private readonly engine: WebGPUEngine) {}

  public vertices(source: GpuBuffer): DataBuffer {
    return source.storage.getBuffer();
  }

  /** A storage texture would save the copy, but Babylon makes it again without that use after a lost device. */
  public texture(source: GpuBuffer, rowBytes: number, target: RawTexture3D): void {
    this.copies.push(() => {
      const texture = target.getInternalTexture();
      if (texture) {
        copyToTexture(this.engine, source.storage, rowBytes, texture);
      }
    });
  }

  public present(onShown?: () => void): void {
    this.copies.forEach((copy) => copy());
    onShown?.();
  }

  public dispose(): void {
    this.copies.length = 0;
  }
}

/** A readback takes up to this many frames. Beyond that, only the latest picture waits its turn. */
const MOST_READS = 3;

interface Target {
  readonly bytes: number;
  readonly buffer?: Buffer;
  upload(data: Uint8Array): void;
}

/** On WebGL, all buffers come back in one read, for which no frame waits, and are uploaded together. */
class ReadbackPresenter implements Presenter {
  public readonly rowAlignment = 8;
  public shown: Promise<unknown> = Promise.resolve();
  private readonly targets = new Map<GpuBuffer, Target>();
  private readonly readback: Readback;
  private reads = 0;
  private waiting?: { onShown?: () => void };

  public constructor(
    private readonly engine: AbstractEngine,
    compute: WebGPUEngine,
  ) {
    this.readback = new Readback(compute, "picture", Infinity);
  }

  public vertices(source: GpuBuffer, bytes: number): DataBuffer {
    const buffer = new Buffer(this.engine, new Float32Array(bytes / 4), true);
    const data = buffer.getBuffer() as DataBuffer;
    this.targets.get(source)?.buffer?.dispose();
    this.targets.set(source, {
      bytes,
      buffer,
      upload: (all) => this.engine.updateDynamicVertexBuffer(data, all),
    });
    return data;
  }

  public texture(source: GpuBuffer, _: number, target: RawTexture3D): void {
    // Babylon keeps what it is given, to restore a lost context from.
    const kept = new Uint16Array(source.bytes / 2);
    this.targets.set(source, {
      bytes: source.bytes,
      upload(data) {
        new Uint8Array(kept.buffer).set(data);
        target.update(kept);
      },
    });
  }

  public present(onShown?: () => void): void {
    if (this.targets.size === 0) {
      onShown?.();
    } else if (this.reads < MOST_READS) {
      this.shown = Promise.all([this.shown, this.readAsync(onShown)]).then(() => undefined);
    } else {
      this.waiting = { onShown };
    }
  }

  public dispose(): void {
    this.targets.forEach(({ buffer }) => buffer?.dispose());
    this.targets.clear();
    this.waiting = undefined;
    this.readback.release();
  }

  private async readAsync(onShown?: () => void): Promise<void> {
    let total = 0;
    const parts = [...this.targets].map(([source, target]) => ({
      source,
      target,
      offset: (total += target.bytes) - target.bytes,
    }));
    this.reads++;
    await this.readback
      .viewAsync(
        total,
        (copy) => parts.forEach(({ source, target, offset }) => copy(source.memory, target.bytes, offset)),
        (data) => {
          // Vertices that were laid out for another mesh are of no use.
          if (parts.every(({ source, target }) => this.targets.get(source) === target)) {
            parts.forEach(({ target, offset }) => target.upload(new Uint8Array(data, offset, target.bytes)));
            onShown?.();
          }
        },
      )
      // A read fails only when the device has gone, which is reported elsewhere.
      .catch(() => undefined);
    this.reads--;
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) {
      await this.readAsync(waiting.onShown);
    }
  }
}

export function createPresenter(engine: AbstractEngine, compute: WebGPUEngine): Presenter {
  return engine === compute ? new DirectPresenter(compute) : new ReadbackPresenter(engine, compute);
}

/** One attribute of memory that others draw from too. `layout` counts in floats. */
export function createSharedVertexBuffer(
  engine: AbstractEngine,
  data: DataBuffer | Buffer,
  kind: string,
  layout: { stride: number; offset: number; size: number; instanced?: boolean },
): VertexBuffer {
  if (!(data instanceof Buffer)) {
    // Each vertex buffer releases the memory once.
    data.references++;
  }
  return new VertexBuffer(engine, data, kind, layout);
}
