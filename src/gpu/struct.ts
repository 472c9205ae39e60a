import type { WgslModule } from "./module.js";

/** Size and alignment of each field type, in 4-byte words. */
const FIELD_TYPES = {
  f32: { size: 1, alignment: 1 },
  u32: { size: 1, alignment: 1 },
  vec2f: { size: 2, alignment: 2 },
  vec3f: { size: 3, alignment: 4 },
  vec3i: { size: 3, alignment: 4 },
  vec3u: { size: 3, alignment: 4 },
  vec4f: { size: 4, alignment: 4 },
  vec4u: { size: 4, alignment: 4 },
  /** Each column takes four words, of which the last is padding. */
  mat2x3f: { size: 8, alignment: 4 },
  mat3x3f: { size: 12, alignment: 4 },
  "array<mat2x3f, 3>": { size: 24, alignment: 4 },
  "array<mat2x3f, 6>": { size: 48, alignment: 4 },
  "array<u32, 8>": { size: 8, alignment: 1 },
  "array<atomic<i32>, 3>": { size: 3, alignment: 1 },
  "atomic<u32>": { size: 1, alignment: 1 },
} as const;

type FieldType = keyof typeof FIELD_TYPES;

export type Fields = Record<string, FieldType>;

/** The values of one record. */
export type Values<F extends Fields> = {
  readonly [Name in keyof F]: F[Name] extends "f32" | "u32" ? number : ArrayLike<number>;
};

/** A record of floats that has come back from the GPU. */
export type Unpacked<F extends Fields> = {
  readonly [Name in keyof F]: F[Name] extends "f32" ? number : Float32Array;
};

/** Where a field lies in its record, in words. */
interface Place {
  readonly offset: number;
  readonly size: number;
  readonly isInteger: boolean;
}

const bitsOf = ({ buffer, byteOffset, length }: Float32Array): Uint32Array =>
  new Uint32Array(buffer, byteOffset, length);

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** A record type declared once, for both WGSL and the CPU. */
export class Struct<F extends Fields> implements WgslModule {
  /** The WGSL declaration. */
  public readonly code: string;
  /** Words from one record to the next. */
  public readonly words: number;
  private readonly layout: Record<string, Place> = {};

  public constructor(
    public readonly name: string,
    fields: F,
  ) {
    let end = 0;
    let alignment = 1;
    for (const [field, type] of Object.entries(fields)) {
      const { size } = FIELD_TYPES[type];
      const offset = roundUp(end, FIELD_TYPES[type].alignment);
      this.layout[field] = { offset, size, isInteger: /u|i$|i32/.test(type) };
      end = offset + size;
      alignment = Math.max(alignment, FIELD_TYPES[type].alignment);
    }
    this.words = roundUp(end, alignment);
    const members = Object.entries(fields).map(([field, type]) => `${field}: ${type}`);
    this.code = `struct ${name} { ${members.join(", ")} }`;
  }

  public get bytes(): number {
    return 4 * this.words;
  }

  public get names(): (keyof F & string)[] {
    return Object.keys(this.layout);
  }

  /** The word of a record at which a field starts. */
  public offsetOf(field: keyof F & string): number {
    return this.layout[field].offset;
  }

  /** The words that a field takes. */
  public sizeOf(field: keyof F & string): number {
    return this.layout[field].size;
  }

  /** Zeroed room for some records. */
  public allocate(count: number): DataView {
    return new DataView(new ArrayBuffer(count * this.bytes));
  }

  public pack(records: readonly Partial<Values<F>>[]): DataView {
    const data = this.allocate(records.length);
    records.forEach((record, index) => this.write(data, index, record));
    return data;
  }

  public write(target: DataView, index: number, values: Partial<Values<F>>): void {
    for (const field in values) {
      const value: number | ArrayLike<number> | undefined = values[field];
      const place = this.layout[field] as Place | undefined;
      for (let word = 0; place && value !== undefined && word < place.size; word++) {
        const at = 4 * (index * this.words + place.offset + word);
        const number = typeof value === "number" ? value : value[word];
        if (place.isInteger) {
          target.setUint32(at, number, true);
        } else {
          target.setFloat32(at, number, true);
        }
      }
    }
  }

  /** One field of a record that `write` has written. */
  public get(source: DataView, index: number, field: keyof F & string): number[] {
    const { offset, size, isInteger } = this.layout[field];
    const start = 4 * (index * this.words + offset);
    const words: number[] = [];
    for (let at = start; words.length < size; at += 4) {
      words.push(isInteger ? source.getUint32(at, true) : source.getFloat32(at, true));
    }
    return words;
  }

  /** One field of every record, end to end, with its bits unchanged. */
  public gather(records: Float32Array, field: keyof F & string): Float32Array {
    const { offset, size } = this.layout[field];
    const words = bitsOf(records);
    const column = new Uint32Array((words.length / this.words) * size);
    column.forEach(
      (_, at) => (column[at] = words[Math.floor(at / size) * this.words + offset + (at % size)]),
    );
    return new Float32Array(column.buffer);
  }

  /** Copies of some records, with their bits unchanged. */
  public select(records: Float32Array, indices: readonly number[]): Float32Array {
    const { words } = this;
    const copies = new Float32Array(indices.length * words);
    indices.forEach((index, at) =>
      copies.set(records.subarray(index * words, (index + 1) * words), at * words),
    );
    return copies;
  }

  /** Puts what `gather` gave into records. */
  public scatter(column: Float32Array, records: Float32Array, field: keyof F & string): void {
    const { offset, size } = this.layout[field];
    const words = bitsOf(records);
    bitsOf(column).forEach(
      (word, at) => (words[Math.floor(at / size) * this.words + offset + (at % size)] = word),
    );
  }

  /** Every field of a record of floats. Its vectors are views of `source`. */
  public unpack(source: Float32Array, index: number): Unpacked<F> {
    const values: Record<string, number | Float32Array> = {};
    for (const field in this.layout) {
      const { offset, size } = this.layout[field];
      values[field] = size === 1 ? source[index * this.words + offset] : this.read(source, index, field);
    }
    return values as Unpacked<F>;
  }

  /** The words of one field of floats. */
  public read(source: Float32Array, index: number, field: keyof F & string): Float32Array {
    const { offset, size } = this.layout[field];
    const start = index * this.words + offset;
    return source.subarray(start, start + size);
  }
}
