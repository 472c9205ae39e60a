// The kinds of value that a saved state holds. What they write is plain data and arrays of floats.

/** Thrown by `read`. The keeper adds where it was. */
export class WrongKind extends Error {}

export interface Kind<Value> {
  write(value: Value): unknown;
  /** Returns a new value, or throws a `WrongKind`. */
  read(saved: unknown): Value;
}

function plain<Value>(wanted: string, isOne: (saved: unknown) => boolean): Kind<Value> {
  return {
    write: (value) => value,
    read(saved) {
      if (!isOne(saved)) {
        throw new WrongKind(wanted);
      }
      return saved as Value;
    },
  };
}

/** Any number, since limits that nothing has set yet are infinite. */
export const NUMBER = plain<number>("a number", (saved) => typeof saved === "number");
export const FLAG = plain<boolean>("true or false", (saved) => typeof saved === "boolean");
export const TEXT = plain<string>("text", (saved) => typeof saved === "string");
export const SECTION = plain<Record<string, unknown>>(
  "a section",
  (saved) => typeof saved === "object" && saved !== null && Object.getPrototypeOf(saved) === Object.prototype,
);

export const within = (least: number, most: number, isWhole = false): Kind<number> =>
  plain(
    `a ${isWhole ? "whole " : ""}number from ${least} to ${most}`,
    (saved) =>
      typeof saved === "number" && saved >= least && saved <= most && (!isWhole || Number.isInteger(saved)),
  );

/** A duration that later steps are bounded by. Zero would stop the clock. */
export const LIMIT = within(Number.MIN_VALUE, Infinity);

function floatsThat(wanted: string, isOne: (saved: Float32Array) => boolean): Kind<Float32Array> {
  const kind = plain<Float32Array>(wanted, (saved) => saved instanceof Float32Array && isOne(saved));
  return { ...kind, write: (values) => values.slice() };
}

export const floats = (length?: number): Kind<Float32Array> =>
  floatsThat(`${length ?? "some"} floats`, (saved) => saved.length === (length ?? saved.length));

export const finiteFloats = (length: number): Kind<Float32Array> =>
  floatsThat(`${length} finite floats`, (saved) => saved.length === length && saved.every(Number.isFinite));

/** One or more groups of whole numbers under `end`, such as the nodes of cells. */
export function indices(end: number, groupSize: number): Kind<Uint32Array> {
  const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0 && value < end;
  const kind = floatsThat(
    `indices under ${end}`,
    (saved) => saved.length > 0 && saved.length % groupSize === 0 && saved.every(isIndex),
  );
  return converted(
    kind,
    (values) => Float32Array.from(values),
    (saved) => Uint32Array.from(saved),
  );
}

export function list<Item>(item: Kind<Item>, length?: number): Kind<readonly Item[]> {
  const array = plain<unknown[]>(
    length === undefined ? "a list" : `a list of ${length}`,
    (saved) => Array.isArray(saved) && saved.length === (length ?? saved.length),
  );
  return {
    write: (items) => Array.from(items, (one) => item.write(one)),
    read: (saved) => array.read(saved).map((one) => item.read(one)),
  };
}

export function optional<Value>(kind: Kind<Value>): Kind<Value | undefined> {
  return {
    write: (value) => (value === undefined ? null : kind.write(value)),
    read: (saved) => (saved === null ? undefined : kind.read(saved)),
  };
}

/** A value that older states lack, and that then starts as `fallback`. */
export function withDefault<Value>(kind: Kind<Value>, fallback: Value): Kind<Value> {
  return { ...kind, read: (saved) => (saved === undefined ? fallback : kind.read(saved)) };
}

/** An object, with the saved name and the kind of each of its properties. */
export function record<Value extends object>(properties: {
  readonly [Key in keyof Value]-?: readonly [savedName: string, kind: Kind<Value[Key]>];
}): Kind<Value> {
  const entries: [string, readonly [string, Kind<unknown>]][] = Object.entries(properties);
  return {
    write: (value) =>
      Object.fromEntries(entries.map(([key, [name, kind]]) => [name, kind.write(value[key as keyof Value])])),
    read: (saved) =>
      Object.fromEntries(
        entries.map(([key, [name, kind]]) => [key, kind.read(SECTION.read(saved)[name])]),
      ) as Value,
  };
}

/** A value that is saved as another. */
export function converted<Value, Saved>(
  kind: Kind<Saved>,
  to: (value: Value) => Saved,
  from: (saved: Saved) => Value,
): Kind<Value> {
  return { write: (value) => kind.write(to(value)), read: (saved) => from(kind.read(saved)) };
}

export const triples = (item: Kind<number>) => list(item, 3) as Kind<readonly [number, number, number]>;
export const TRIPLE = triples(NUMBER);

/** A vector of a GPU record. */
export const numbers = (length: number): Kind<ArrayLike<number>> => list(NUMBER, length);
