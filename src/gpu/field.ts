import type { GpuBuffer } from "./gpuBuffer.js";
import type { GpuContext } from "./gpuContext.js";
import { reads, writes, type Bindable, type Binding, type Bindings } from "./kernel.js";
import { largestBuffer } from "./memory.js";

/** A buffer that holds the floats of a field from `first` on. */
interface Bank<Memory extends Bindable = GpuBuffer> {
  readonly buffer: Memory;
  readonly first: number;
}

/** The prediction binds three fields and two scalars, and a kernel may bind eight buffers. */
export const MOST_BANKS = 2;

/**
 * An array of floats that may be larger than a device can bind, and then lies in two banks. Kernels reach it
 * through functions, which with one bank are plain reads and writes.
 */
export class Field {
  public readonly banks: readonly Bank[];

  public constructor(
    gpu: GpuContext,
    label: string,
    public readonly bytes: number,
  ) {
    const count = bytes > largestBuffer(gpu.engine) ? MOST_BANKS : 1;
    const bankBytes = 16 * Math.ceil(bytes / 16 / count);
    this.banks = Array.from({ length: count }, (_, bank) => ({
      buffer: gpu.buffer(label, bankBytes),
      first: (bank * bankBytes) / 4,
    }));
  }

  public get isSplit(): boolean {
    return this.banks.length > 1;
  }

  /** The same memory, for kernels to work in: see `GpuBuffer.scratch`. */
  public get scratch(): Banks {
    return { banks: this.banks.map(({ buffer, first }) => ({ buffer: buffer.scratch, first })) };
  }

  public write(values: Float32Array): void {
    for (const { buffer, first } of this.banks) {
      buffer.write(values.subarray(first, first + buffer.bytes / 4));
    }
  }

  public async readAsync(): Promise<Float32Array> {
    const parts = await Promise.all(this.banks.map(({ buffer }) => buffer.readAsync()));
    const values = new Float32Array(parts.reduce((sum, { length }) => sum + length, 0));
    parts.forEach((part, bank) => values.set(part, this.banks[bank].first));
    return values.subarray(0, this.bytes / 4);
  }

  public clear(): void {
    for (const { buffer } of this.banks) {
      buffer.clear();
    }
  }

  /** Trades content with a field of the same size, at no cost to the GPU. */
  public swap(other: Field): void {
    this.banks.forEach(({ buffer }, bank) => buffer.swap(other.banks[bank].buffer));
  }
}

export interface Banks {
  readonly banks: readonly Bank<Bindable>[];
}

/** A function's signature, and its one statement, given the element that it reaches. */
type Accessor = readonly [signature: string, statement: (element: string) => string];

/** Binds each bank as `<name>Bank<number>`, and declares functions that reach the bank in which an index lies. */
function bind(
  name: string,
  { banks }: Banks,
  binding: (buffer: Bindable) => Binding,
  accessors: readonly Accessor[],
): Bindings {
  const floats = binding(banks[0].buffer).type.includes("vec4") ? 4 : 1;
  const starts = banks.map(({ first }) => first / floats);
  function fromBank(bank: number, statement: Accessor[1]): string {
    const own = statement(`${name}Bank${bank}[index - ${starts[bank]}]`);
    return bank === banks.length - 1
      ? own
      : `if (index < ${starts[bank + 1]}) { ${own} } else { ${fromBank(bank + 1, statement)} }`;
  }
  const code = accessors
    .map(([signature, statement]) => `fn ${signature} { ${fromBank(0, statement)} }`)
    .join("\n");
  const imports = [{ code, provides: [name] }];
  return Object.fromEntries(
    banks.map(({ buffer }, bank) => [`${name}Bank${bank}`, { ...binding(buffer), imports }]),
  );
}

const capitalized = (name: string): string => name[0].toUpperCase() + name.slice(1);

const getter = (name: string, type: string): Accessor => [
  `${name}(index: i32) -> ${type}`,
  (element) => `return ${element};`,
];

/** Declares `<name>(index)`, which reads one element. */
export function readsField(name: string, field: Banks, type: "f32" | "vec4f" | "i32" | "vec4i"): Bindings {
  return bind(name, field, (buffer) => reads(buffer, type), [getter(name, type)]);
}

/** Declares `<name>(index)` and `set<Name>(index, value)`. */
export function writesField(name: string, field: Banks, type: "f32" | "vec4f"): Bindings {
  return bind(name, field, (buffer) => writes(buffer, type), [
    getter(name, type),
    [`set${capitalized(name)}(index: i32, value: ${type})`, (element) => `${element} = value;`],
  ]);
}

/** Declares the atomic `clear<Name>(index)`, `addTo<Name>(index, amount)`, and `take<Name>(index)`, which clears too. */
export function sumsInField(name: string, field: Banks): Bindings {
  return bind(name, field, (buffer) => writes(buffer, "atomic<i32>"), [
    [`clear${capitalized(name)}(index: i32)`, (element) => `atomicStore(&${element}, 0);`],
    [`addTo${capitalized(name)}(index: i32, amount: i32)`, (element) => `atomicAdd(&${element}, amount);`],
    [`take${capitalized(name)}(index: i32) -> i32`, (element) => `return atomicExchange(&${element}, 0);`],
  ]);
}

/**
 * Declares `<name>(index)`, which reads a quad, and `<name>Float(index)`, which reads one float.
 * @param bindsTwice - spends a binding so that reading one float does not fetch four
 */
export function readsQuads(name: string, field: Banks | GpuBuffer, bindsTwice: boolean): Bindings {
  const banks = "banks" in field ? field : { banks: [{ buffer: field, first: 0 }] };
  const quads = readsField(name, banks, "vec4f");
  if (bindsTwice) {
    return { ...quads, ...readsField(`${name}Float`, banks, "f32") };
  }
  const first = quads[`${name}Bank0`];
  const code = `fn ${name}Float(index: i32) -> f32 { return ${name}(index >> 2u)[index & 3]; }`;
  const imports = [...first.imports, { code, provides: [`${name}Float`] }];
  return { ...quads, [`${name}Bank0`]: { ...first, imports } };
}
