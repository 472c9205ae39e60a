import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { submit, whenDoneAsync } from "./babylonInternals.js";
import type { Memory, Range } from "./memory.js";
import type { Readback } from "./readback.js";
import type { Shader } from "./shader.js";

/** Takes the commands for the GPU. It keeps none of the arrays that it is given. */
export interface Queue {
  dispatch(shader: Shader, ranges: readonly Range[], groups: number): void;
  /** Takes effect before every dispatch that has not been submitted, even one recorded earlier. */
  write(memory: Memory, data: Uint8Array, offset: number): void;
  clear(memory: Memory): void;
  submit(engine: WebGPUEngine): void;
  /** Submits, and reads what that leaves in the first bytes. */
  readAsync(memory: Memory, bytes: number, readback: Readback): Promise<Float32Array>;
}

/** Hands each command to the engine at once, after any on the same memory that a batch holds back. */
export const directQueue: Queue = {
  dispatch(shader, ranges, groups) {
    for (const range of ranges) {
      range.flush?.();
    }
    shader.dispatch(ranges, groups);
  },
  write(memory, data, offset) {
    memory.flush?.();
    memory.storage.update(data, memory.offset + offset);
  },
  clear(memory) {
    memory.flush?.();
    memory.storage.clear(memory.offset, memory.bytes);
  },
  submit,
  readAsync(memory, bytes, readback) {
    memory.flush?.();
    return readback.readAsync(bytes, (copy) => copy(memory, bytes, 0));
  },
};

/** Where commands go now. */
export let queue = directQueue;

/** The `flush` of each batch that holds commands back. */
export const pendingFlushes = new Set<() => void>();

/** Sends to `other` all the commands that `record` gives. */
export function withQueue<Result>(other: Queue, record: () => Result): Result {
  const outer = queue;
  queue = other;
  try {
    return record();
  } finally {
    queue = outer;
  }
}

/** Submits all commands, and resolves when the GPU has done them, with the time on `performance.now()`. */
export async function timeWhenDoneAsync(engine: WebGPUEngine): Promise<number> {
  pendingFlushes.forEach((flush) => flush());
  submit(engine);
  await whenDoneAsync(engine);
  return performance.now();
}
