import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { submit } from "../babylonInternals.js";
import type { Range } from "../memory.js";
import { directQueue, pendingFlushes, withQueue } from "../queue.js";
import { Readback } from "../readback.js";
import type { Shader } from "../shader.js";
import { MOST_MEMBERS } from "./batchedWgsl.js";
import { MemberQueue, type Command, type Read } from "./memberQueue.js";
import { SharedDispatches } from "./sharedDispatches.js";

/** One volume's place in a batch. */
export interface Member {
  /** Holds back the commands that `record` gives, to send them with those of the other members. */
  record<Result>(record: () => Result): Result;
  leave(): void;
}

/**
 * Volumes of one grid that share their dispatches, their submits and their readback. Each member's commands keep their
 * order, and its results are those that it has alone. They are sent when the running code next awaits, or sooner if
 * another command needs their memory.
 */
export class Batch {
  private readonly queues: (MemberQueue | undefined)[] = [];
  private held: (Range | Shader)[] = [];
  private dispatches?: SharedDispatches;
  private readonly readback: Readback;
  private stopWatching?: () => void;

  public constructor(private readonly engine: WebGPUEngine) {
    this.readback = new Readback(engine, "batch");
  }

  public get hasRoom(): boolean {
    return this.queues.filter(Boolean).length < MOST_MEMBERS;
  }

  public join(): Member {
    const { queues } = this;
    const index = queues.includes(undefined) ? queues.indexOf(undefined) : queues.length;
    const queue = (queues[index] = new MemberQueue(index, this.hold));
    if (!this.stopWatching) {
      const observer = this.engine.onContextLostObservable.add(() => this.release());
      this.stopWatching = () => observer.remove();
    }
    return {
      record: (record) => {
        queue.submit();
        return withQueue(queue, record);
      },
      leave: () => {
        this.flush();
        queues[index] = undefined;
        if (!queues.some(Boolean)) {
          queues.length = 0;
          this.release();
          this.stopWatching?.();
          this.stopWatching = undefined;
        }
      },
    };
  }

  private readonly hold = (used: Range | Shader): void => {
    if (used.flush === this.flush) {
      return;
    }
    used.flush?.();
    used.flush = this.flush;
    if (this.held.push(used) === 1) {
      pendingFlushes.add(this.flush);
      queueMicrotask(this.flush);
    }
  };

  private readonly flush = (): void => {
    if (this.held.length === 0) {
      return;
    }
    this.held.splice(0).forEach((used) => (used.flush = undefined));
    pendingFlushes.delete(this.flush);
    const lists = this.queues.flatMap((queue) => (queue ? [queue.take()] : []));
    const reads = lists.flat().filter((command) => command.kind === "read");
    const offsets = new Map<Read, number>();
    let bytes = 0;
    for (const read of reads) {
      offsets.set(read, bytes);
      bytes += read.bytes;
    }
    if (reads.length === 0) {
      this.send(lists, () => undefined);
      submit(this.engine);
      return;
    }
    const values = this.readback.readAsync(bytes, (copy) =>
      this.send(lists, (read) => copy(read.memory, read.bytes, offsets.get(read) ?? 0)),
    );
    for (const read of reads) {
      const first = (offsets.get(read) ?? 0) / 4;
      read.resolve(values.then((all) => all.slice(first, first + read.bytes / 4)));
    }
  };

  /**
   * Merges the members' lists. The one with the most commands left goes next, with all whose next command is like its own.
   * So a member with an extra step takes it while the others wait, and is then level with them again.
   */
  private send(lists: Command[][], copy: (read: Read) => void): void {
    const dispatches = this.findDispatches();
    const keyOf = (command: Command): unknown =>
      command.kind === "dispatch" ? dispatches.programOf(command.shader) : command.kind;
    const stacks = lists.map((list) => list.reverse());
    let hasRecorded = true;
    for (;;) {
      const leader = stacks.reduce((most, stack) => (stack.length > most.length ? stack : most), []).at(-1);
      if (!leader) {
        return;
      }
      const key = keyOf(leader);
      const commands = stacks.flatMap((stack) =>
        stack.length > 0 && keyOf(stack[stack.length - 1]) === key ? stack.splice(-1) : [],
      );
      if (leader.kind === "dispatch") {
        dispatches.record(commands.filter((command) => command.kind === "dispatch"));
      } else if (leader.kind === "writes" && hasRecorded) {
        submit(this.engine);
      }
      for (const command of commands) {
        if (command.kind === "writes") {
          command.writes.forEach(({ memory, data, offset }) => directQueue.write(memory, data, offset));
        } else if (command.kind === "clear") {
          directQueue.clear(command.memory);
        } else if (command.kind === "read") {
          copy(command);
        }
      }
      hasRecorded = leader.kind !== "writes";
    }
  }

  /** Room for a power of two of members, since more room means new shaders. */
  private findDispatches(): SharedDispatches {
    const members = 2 ** Math.ceil(Math.log2(this.queues.length));
    if (this.dispatches?.members !== members) {
      this.dispatches?.dispose();
      this.dispatches = new SharedDispatches(this.engine, members);
    }
    return this.dispatches;
  }

  private release(): void {
    this.flush();
    this.dispatches?.dispose();
    this.dispatches = undefined;
    this.readback.release();
  }
}
