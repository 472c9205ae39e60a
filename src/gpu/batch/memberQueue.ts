import type { Memory, Range } from "../memory.js";
import type { Queue } from "../queue.js";
import type { Shader } from "../shader.js";
import type { Dispatch } from "./sharedDispatches.js";

export interface Write {
  readonly memory: Memory;
  readonly data: Uint8Array;
  readonly offset: number;
}

export interface Read {
  readonly memory: Memory;
  readonly bytes: number;
  readonly resolve: (values: Promise<Float32Array>) => void;
}

/** `writes` must land after the member's commands before them have been submitted, and before those after them. */
export type Command =
  | ({ readonly kind: "dispatch" } & Dispatch)
  | { readonly kind: "writes"; readonly writes: Write[] }
  | { readonly kind: "clear"; readonly memory: Memory }
  | ({ readonly kind: "read" } & Read);

/** Holds back the commands of one member of a batch. */
export class MemberQueue implements Queue {
  private commands: Command[] = [];
  /** The count of `commands` at the member's last submit. */
  private submitted = 0;

  /** @param hold - is told of all that a command uses */
  public constructor(
    private readonly member: number,
    private readonly hold: (used: Range | Shader) => void,
  ) {}

  public dispatch(shader: Shader, ranges: readonly Range[], groups: number): void {
    this.hold(shader);
    ranges.forEach(this.hold);
    this.commands.push({ kind: "dispatch", member: this.member, shader, ranges: [...ranges], groups });
  }

  public write(memory: Memory, data: Uint8Array, offset: number): void {
    this.hold(memory);
    const write = { memory, data: data.slice(), offset };
    const first = this.commands.at(this.submitted);
    if (first?.kind === "writes") {
      first.writes.push(write);
    } else {
      this.commands.splice(this.submitted, 0, { kind: "writes", writes: [write] });
    }
  }

  public clear(memory: Memory): void {
    this.hold(memory);
    this.commands.push({ kind: "clear", memory });
  }

  public submit(): void {
    this.submitted = this.commands.length;
  }

  public readAsync(memory: Memory, bytes: number): Promise<Float32Array> {
    this.hold(memory);
    return new Promise((resolve) => {
      this.commands.push({ kind: "read", memory, bytes, resolve });
      this.submit();
    });
  }

  /** Empties it. */
  public take(): Command[] {
    const { commands } = this;
    this.commands = [];
    this.submitted = 0;
    return commands;
  }
}
