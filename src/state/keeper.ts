import { FluidError } from "../fluidError.js";
import type { Field } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { Fields, Struct } from "../gpu/struct.js";
import { floats, list, NUMBER, SECTION, TEXT, WrongKind, type Kind } from "./kinds.js";

export type Section = Record<string, unknown>;

/** One body's records in a buffer: how many it has now, how many were saved, and whether they stand for the same points. */
export interface Run {
  readonly count: number;
  readonly savedCount: number;
  readonly isSame: boolean;
  /** If they do not: for each record, the saved one to copy. */
  readonly sources?: () => readonly number[];
}

/** What one walk over a system has left to do. */
interface Walk {
  readonly isLoading: boolean;
  readonly actions: (() => void)[];
  readonly reads: Promise<unknown>[];
}

export function damagedState(cause: string): FluidError {
  return new FluidError("INVALID_STATE", `The saved state ${cause}. Use another copy, or save it again.`);
}

/**
 * Saves and loads by one description: each class with state has a `keep(state)` that names it. Loading only checks
 * and queues, so that a state which is refused anywhere has changed nothing.
 *
 * Every saved name is written out as a string, and is part of the file format. Renaming an identifier changes none.
 */
export class Keeper {
  /** @param cellRatio - set while a state is checked on another grid than its own: the side of a cell here, over that there */
  private constructor(
    private readonly section: Section,
    private readonly path: string,
    private readonly walk: Walk,
    public readonly cellRatio?: number,
  ) {}

  /** All that `keep` names, as it is at the time of the call. */
  public static async SaveAsync(keep: (state: Keeper) => void): Promise<Section> {
    const root = new Keeper({}, "", { isLoading: false, actions: [], reads: [] });
    keep(root);
    await Promise.all(root.walk.reads);
    return root.section;
  }

  /** Checks all that `keep` names, and returns the function that loads it. */
  public static Check(section: Section, keep: (state: Keeper) => void): () => void {
    const root = new Keeper(section, "", { isLoading: true, actions: [], reads: [] });
    keep(root);
    return () => root.walk.actions.forEach((action) => action());
  }

  public get isLoading(): boolean {
    return this.walk.isLoading;
  }

  /** Whether there is anything to keep under a name. A state from before it was added lacks it, and it starts afresh. */
  public has(name: string): boolean {
    return !this.isLoading || name in this.section;
  }

  /** Runs once all of a loaded state has been accepted, in the order of the calls. */
  public onLoad(action: () => void): void {
    this.walk.actions.push(action);
  }

  /** Runs at once in saving, and as `onLoad` does in loading. */
  public onSaveOrLoad(action: () => void): void {
    if (this.isLoading) {
      this.onLoad(action);
    } else {
      action();
    }
  }

  /** Saves a value and returns it, or returns the one that was saved. */
  public value<Value>(name: string, kind: Kind<Value>, value: Value): Value {
    if (this.isLoading) {
      return this.read(name, kind);
    }
    this.section[name] = kind.write(value);
    return value;
  }

  /** Saves a value, or has `set` take the one that was saved. */
  public field<Value>(
    name: string,
    kind: Kind<Value>,
    value: Value,
    set: (saved: NoInfer<Value>) => void,
  ): void {
    const saved = this.value(name, kind, value);
    this.onLoad(() => set(saved));
  }

  /** Keeps the content of an array, in place. */
  public array(name: string, values: Float32Array): void {
    const saved = this.value(name, floats(values.length), values);
    this.onLoad(() => values.set(saved));
  }

  /** Keeps a buffer or a field of plain floats, or its start. */
  public memory(name: string, memory: GpuBuffer | Field, bytes = memory.bytes): void {
    if (this.isLoading) {
      const saved = this.read(name, floats(bytes / 4));
      this.onLoad(() => upload(memory, saved));
    } else {
      this.section[name] = null;
      this.walk.reads.push(downloadAsync(memory, bytes).then((values) => (this.section[name] = values)));
    }
  }

  /**
   * Keeps the first records of a buffer, with one array for each field, so that the file does not depend on their
   * layout.
   * @param runs - how many records there are, or a run for each body
   * @param savedNames - for each field. One that has none is not saved, and is zero after loading.
   * @param convert - gets the saved records of each run, after any copying from `sources`, and returns those to load.
   * It must not throw. Without it, a run that is not the same and has no `sources` stays as the buffer has it.
   */
  public records<F extends Fields>(
    name: string,
    buffer: GpuBuffer,
    struct: Struct<F>,
    runs: number | readonly Run[],
    savedNames: Readonly<Partial<Record<keyof F, string | null>>>,
    convert?: (saved: Float32Array, run: number) => ArrayBufferView,
  ): void {
    const all = typeof runs === "number" ? [{ count: runs, savedCount: runs, isSame: true }] : runs;
    const total = (key: "count" | "savedCount"): number => all.reduce((sum, run) => sum + run[key], 0);
    const section = this.at(name);
    const kept = Object.entries<string | null | undefined>(savedNames).flatMap(([field, saved]) =>
      saved ? { field, saved } : [],
    );
    if (!this.isLoading) {
      const reading = downloadAsync(buffer, total("count") * struct.bytes).then((records) =>
        kept.forEach(({ field, saved }) => (section.section[saved] = struct.gather(records, field))),
      );
      this.walk.reads.push(reading);
      return;
    }
    const columns = kept.map(({ field, saved }) =>
      section.read(saved, floats(total("savedCount") * struct.sizeOf(field))),
    );
    this.onLoad(() => {
      const records = new Float32Array(total("savedCount") * struct.words);
      kept.forEach(({ field }, index) => struct.scatter(columns[index], records, field));
      buffer.reserve(total("count") * struct.bytes);
      let [word, byte] = [0, 0];
      all.forEach(({ count, savedCount, isSame, sources }: Run, run) => {
        const saved = records.subarray(word, (word += savedCount * struct.words));
        const copied = isSame ? saved : sources && struct.select(saved, sources());
        buffer.write(convert?.(copied ?? saved, run) ?? copied ?? new Float32Array(), byte);
        byte += count * struct.bytes;
      });
    });
  }

  /** A section within this one. The same name gives the same section again. */
  public at(name: string): Keeper {
    return new Keeper(
      this.value(name, SECTION, (this.section[name] ?? {}) as Section),
      `${this.path}${name}.`,
      this.walk,
      this.cellRatio,
    );
  }

  /** The same section, to be checked by a volume that has yet to take its grid. It must not be loaded. */
  public onOtherGrid(cellRatio: number): Keeper {
    return new Keeper(this.section, this.path, this.walk, cellRatio);
  }

  /** As many sections as were saved, which in saving is `count`. */
  public sections(name: string, count: number): Keeper[] {
    const sections = this.value(
      name,
      list(SECTION),
      Array.from({ length: count }, () => ({})),
    );
    return sections.map(
      (section, index) => new Keeper(section, `${this.path}${name}[${index}].`, this.walk, this.cellRatio),
    );
  }

  /** A section for each of some things, of which the scene must have as many as were saved. */
  public each<Item>(
    name: string,
    what: string,
    items: readonly Item[],
    keep: (item: Item, state: Keeper) => void,
  ): void {
    const sections = this.sections(name, items.length);
    compare(`the number of ${what}`, String(sections.length), String(items.length));
    items.forEach((item, index) => keep(item, sections[index]));
  }

  /** Something that the scene must have in common with the one that was saved. */
  public same(name: string, what: string, description: string): void {
    compare(what, this.value(name, TEXT, description), description);
  }

  /** A measure that the scene must have in common with the one that was saved, if that state has it. */
  public near(name: string, what: string, value: number, tolerance: number): void {
    const saved =
      this.isLoading && this.section[name] === undefined ? value : this.value(name, NUMBER, value);
    if (!(Math.abs(saved - value) <= tolerance)) {
      compare(what, String(Number(saved.toPrecision(7))), String(Number(value.toPrecision(7))));
    }
  }

  private read<Value>(name: string, kind: Kind<Value>): Value {
    try {
      return kind.read(this.section[name]);
    } catch (error) {
      throw error instanceof WrongKind
        ? damagedState(`is damaged: ${this.path}${name} lacks ${error.message}`)
        : error;
    }
  }
}

function upload(memory: GpuBuffer | Field, values: Float32Array): void {
  if ("reserve" in memory) {
    memory.reserve(values.byteLength);
  }
  memory.write(values);
}

async function downloadAsync(memory: GpuBuffer | Field, bytes: number): Promise<Float32Array> {
  if ("reserve" in memory) {
    memory.reserve(bytes);
  }
  return floats(bytes / 4).read(bytes > 0 ? await memory.readAsync(bytes) : new Float32Array());
}

function compare(what: string, saved: string, here: string): void {
  if (saved !== here) {
    throw new FluidError(
      "STATE_MISMATCH",
      `The saved state is of another scene: ${what} is ${saved.slice(0, 300)} there, and ${here} here. ` +
        "Build the scene the same way, in the same order and with the same resolution or cellSize.",
    );
  }
}
