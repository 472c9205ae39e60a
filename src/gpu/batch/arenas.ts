import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { copyRange } from "../babylonInternals.js";
import { largestBuffer, Memory, type Range } from "../memory.js";

/** WebGPU binds a buffer only from a multiple of this many bytes. */
export const BINDING_ALIGNMENT = 256;

/** A buffer that holds one memory of each member of a batch, at `stride` times the member's index. */
export interface Arena {
  readonly whole: Memory;
  readonly stride: number;
  readonly occupants: Map<number, Memory>;
}

/** The shared buffers of a batch. A memory moves into one when a dispatch first needs it there, and stays. */
export class Arenas {
  private readonly all = new Set<Arena>();
  private readonly homes = new WeakMap<Range, Arena>();

  /** @param members - how many an arena has room for */
  public constructor(
    private readonly engine: WebGPUEngine,
    public readonly members: number,
  ) {}

  public of(range: Range): Arena | undefined {
    return this.homes.get(range);
  }

  /**
   * Records the move of a member's memory into the arena of those with its label, and returns whether it can be moved.
   * Submit before the next write to it, which would land under the copy.
   * @param bytes - the room that a new arena gives each member
   */
  public admit(memory: Range, member: number, bytes: number): boolean {
    const stride = BINDING_ALIGNMENT * Math.ceil(bytes / BINDING_ALIGNMENT);
    if (!(memory instanceof Memory) || memory.isDrawn || stride * this.members > largestBuffer(this.engine)) {
      return false;
    }
    const label = `${memory.label}, batched`;
    const arena = [...this.all].find(
      (other) => other.whole.label === label && other.stride >= stride && !other.occupants.has(member),
    ) ?? { whole: new Memory(this.engine, label, stride * this.members), stride, occupants: new Map() };
    const { whole, occupants } = arena;
    const offset = member * arena.stride;
    this.all.add(arena);
    this.homes.set(memory, arena);
    occupants.set(member, memory);
    copyRange(this.engine, memory, memory.bytes, whole.data.underlyingResource as GPUBuffer, offset);
    memory.moveTo(whole.storage, offset, () => {
      occupants.delete(member);
      this.homes.delete(memory);
      if (occupants.size === 0) {
        this.all.delete(arena);
        whole.dispose();
      }
    });
    return true;
  }
}
