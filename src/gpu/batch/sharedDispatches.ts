import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { submit } from "../babylonInternals.js";
import { Memory, type Range } from "../memory.js";
import { Shader } from "../shader.js";
import { Arenas, BINDING_ALIGNMENT, type Arena } from "./arenas.js";
import { batchedWgsl, findMeasuredSlots, MOST_MEMBERS } from "./batchedWgsl.js";

/** One member's dispatch. */
export interface Dispatch {
  readonly member: number;
  readonly shader: Shader;
  readonly ranges: readonly Range[];
  readonly groups: number;
}

/** All the shaders with one source. */
export interface Program {
  /** The bindings whose length it asks for. Members share a dispatch only where those are equal. */
  readonly measuredSlots: readonly number[];
  /** Its batched shaders, by their layout. */
  readonly variants: Map<string, Shader>;
}

/** How many different tables of the members' workgroups stay on the GPU. */
const KEPT_TABLES = 256;

/** Runs one kernel of several members in one dispatch. */
export class SharedDispatches {
  private readonly arenas: Arenas;
  private readonly programsBySource = new Map<string, Program>();
  private readonly programs = new WeakMap<Shader, Program>();
  private readonly tableMemory: Memory;
  private readonly tables = new Map<string, Range>();

  public constructor(
    private readonly engine: WebGPUEngine,
    public readonly members: number,
  ) {
    this.arenas = new Arenas(engine, members);
    this.tableMemory = new Memory(engine, "workgroups of a batch", KEPT_TABLES * BINDING_ALIGNMENT);
  }

  public programOf(shader: Shader): Program {
    let program = this.programs.get(shader);
    if (!program) {
      const { source } = shader;
      program = this.programsBySource.get(source) ?? {
        measuredSlots: findMeasuredSlots(source),
        variants: new Map(),
      };
      this.programsBySource.set(source, program);
      this.programs.set(shader, program);
    }
    return program;
  }

  /** Records dispatches of one program, by different members in rising order, in as few as their memory allows. */
  public record(dispatches: readonly Dispatch[]): void {
    const program = this.programOf(dispatches[0].shader);
    if (dispatches.length > 1) {
      this.gather(dispatches);
    }
    for (let rest = dispatches; rest.length > 0;) {
      const { shader, ranges, groups } = rest[0];
      const arenas = ranges.flatMap((range) => this.arenas.of(range) ?? []);
      const isAlike = (other: Dispatch): boolean =>
        other.ranges.every((range, slot) => this.arenas.of(range) === arenas[slot]) &&
        program.measuredSlots.every((slot) => other.ranges[slot].bytes === ranges[slot].bytes);
      const alike = this.canBind(shader, arenas) ? rest.filter(isAlike) : [rest[0]];
      if (alike.length > 1) {
        this.recordBatched(program, alike, arenas);
      } else {
        shader.dispatch(ranges, groups);
      }
      rest = alike.length === rest.length ? [] : rest.filter((other) => !alike.includes(other));
    }
  }

  /** The arenas last as long as the memories in them. */
  public dispose(): void {
    this.programsBySource.forEach(({ variants }) => variants.forEach((shader) => shader.dispose()));
    this.tableMemory.dispose();
  }

  private gather(dispatches: readonly Dispatch[]): void {
    let hasMoved = false;
    for (const { member, ranges } of dispatches) {
      for (let slot = 0; slot < ranges.length; slot++) {
        if (!this.arenas.of(ranges[slot])) {
          const bytes = Math.max(...dispatches.map((other) => other.ranges[slot].bytes));
          hasMoved = this.arenas.admit(ranges[slot], member, bytes) || hasMoved;
        }
      }
    }
    if (hasMoved) {
      submit(this.engine);
    }
  }

  private canBind({ elementBytes }: Shader, arenas: readonly Arena[]): boolean {
    const limits = this.engine.currentLimits as { maxUniformBufferBindingSize: number };
    return (
      arenas.length === elementBytes.length &&
      arenas.every(
        ({ whole }, slot) => elementBytes[slot] > 0 || whole.bytes <= limits.maxUniformBufferBindingSize,
      )
    );
  }

  private recordBatched(program: Program, dispatches: readonly Dispatch[], arenas: readonly Arena[]): void {
    const { shader, ranges } = dispatches[0];
    const layouts = arenas.map(({ stride }, slot) => {
      const bytes = program.measuredSlots.includes(slot) ? ranges[slot].bytes : stride;
      return { stride, length: shader.elementBytes[slot] && Math.floor(bytes / shader.elementBytes[slot]) };
    });
    const key = layouts.map(({ stride, length }) => `${stride}/${length}`).join();
    const batched =
      program.variants.get(key) ??
      new Shader(this.engine, shader.label, batchedWgsl(shader.source, layouts, this.members));
    program.variants.set(key, batched);
    const groups = new Uint32Array(MOST_MEMBERS);
    dispatches.forEach((one) => (groups[one.member] = one.groups));
    batched.dispatch(
      [...arenas.map(({ whole }) => whole), this.tableOf(groups)],
      Math.max(...groups),
      dispatches[dispatches.length - 1].member + 1,
    );
  }

  private tableOf(groups: Uint32Array): Range {
    const { tables, tableMemory } = this;
    const key = groups.join();
    let table = tables.get(key);
    if (!table) {
      if (tables.size === KEPT_TABLES) {
        submit(this.engine);
        tables.clear();
      }
      table = { data: tableMemory.data, offset: tables.size * BINDING_ALIGNMENT, bytes: groups.byteLength };
      tableMemory.storage.update(groups, table.offset);
      tables.set(key, table);
    }
    return table;
  }
}
