import { largestBuffer, type GpuBuffer } from "./gpuBuffer.js";
import type { GpuContext } from "./gpuContext.js";
import { reads, writes, type Binding } from "./kernel.js";

/** A buffer that holds the floats of a field from `first` on. */
export interface Bank {
  readonly buffer: GpuBuffer;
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

type Banks = Pick<Field, "banks">;
type Bindings = Record<string, Binding>;

/** A function's signature, and its one statement, given the element that it reaches. */
type Accessor = readonly [signature: string, statement: (element: string) => string];

function bind(
  name: string,
  { banks }: Banks,
  binding: (buffer: GpuBuffer) => Binding,
  accessors: readonly Accessor[],
): Bindings {
  const floats = binding(banks[0].buffer).type.includes("vec4") ? 4 : 1;
  const functions = accessors.map(([signature, statement]) => {
    const branches = banks.map(({ first }, bank) => {
      const body = `{ ${statement(`${name}Bank${bank}[index - ${first / floats}]`)} }`;
      return bank < banks.length - 1 ? `if (index < ${banks[bank + 1].first / floats}) ${body} else` : body;
    });
    return `fn ${signature} { ${branches.join(" ")} }`;
  });
  return Object.fromEntries(
    banks.map(({ buffer }, bank) => [
      `${name}Bank${bank}`,
      { ...binding(buffer), functions: bank === 0 ? functions.join("\n") : undefined },
    ]),
  );
}

const capitalized = (name: string): string => name[0].toUpperCase() + name.slice(1);

const getter = (name: string, type: string): Accessor => [
  `${name}(index: i32) -> ${type}`,
  (element) => `return ${element};`,
];

/** Declares `<name>(index)`, which reads one element. */
export function readsField(name: string, field: Banks, type: "f32" | "vec4f" | "i32"): Bindings {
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
  const float = `fn ${name}Float(index: i32) -> f32 { return ${name}(index >> 2u)[index & 3]; }`;
  return { ...quads, [`${name}Bank0`]: { ...first, functions: [first.functions, float].join("\n") } };
}
