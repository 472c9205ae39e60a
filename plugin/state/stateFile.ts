// The container of a saved state. docs/files.md describes it.
import { FluidError } from "../../src/fluidError.js";
import { damagedState, type Section } from "../../src/state/keeper.js";
import { SECTION } from "../../src/state/kinds.js";
import { invalidValue } from "../options/checks.js";
import { deflateAsync, inflateAsync, joinBytes, type Bytes } from "./deflate.js";
import { FORMAT_VERSION, migrate } from "./migrations.js";

const MAGIC = new TextEncoder().encode("BIFSTATE");
/** The magic, and three words: the version, and the content's length before and after compression. */
const HEADER_BYTES = MAGIC.length + 12;
const DIGEST_BYTES = 32;
/** No section is nested half as deep. */
const DEEPEST = 32;

const digestAsync = async (bytes: Bytes): Promise<Bytes> =>
  new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));

/** JSON, in which `{ $: [first, count] }` stands for floats that follow it, and `{ $: "NaN" }` for a number that JSON lacks. */
function pack(state: Section): Bytes {
  const arrays: Float32Array[] = [];
  let count = 0;
  const json = JSON.stringify(state, (_, value: unknown) => {
    if (value instanceof Float32Array) {
      arrays.push(value);
      return { $: [(count += value.length) - value.length, value.length] };
    }
    const isOdd = typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0));
    return isOdd ? { $: value === 0 ? "-0" : String(value) } : value;
  });
  const text = new TextEncoder().encode(json);
  return joinBytes([Uint32Array.of(text.length), text, new Uint8Array(-text.length & 3), ...arrays]);
}

function unpack(content: Bytes): Section {
  const [length] = new Uint32Array(content.buffer, 0, 1);
  const floats = new Float32Array(content.buffer, 4 + length + (-length & 3));
  function revive(value: unknown, depth: number): unknown {
    if (typeof value !== "object" || value === null) {
      return value;
    }
    if (depth > DEEPEST) {
      throw new RangeError("too deep");
    }
    if (Array.isArray(value)) {
      return value.map((item) => revive(item, depth + 1));
    }
    if ("$" in value) {
      const [first, count] = [value.$].flat().map(Number);
      return typeof value.$ === "string" ? first : floats.subarray(first, first + count);
    }
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item, depth + 1)]));
  }
  return SECTION.read(revive(JSON.parse(new TextDecoder().decode(content.subarray(4, 4 + length))), 0));
}

export async function writeStateAsync(state: Section): Promise<Bytes> {
  const content = pack(state);
  const compressed = await deflateAsync(content);
  const sealed = joinBytes([
    MAGIC,
    Uint32Array.of(FORMAT_VERSION, content.length, compressed.length),
    compressed,
  ]);
  return joinBytes([sealed, await digestAsync(sealed)]);
}

/** Checks all that the header tells, and returns a copy of the file, which the caller is then free to change. */
export function takeStateFile(given: unknown, mostBytes: number): Bytes {
  const view = given instanceof ArrayBuffer ? new Uint8Array(given) : given;
  if (!ArrayBuffer.isView(view)) {
    throw invalidValue(
      "Fluid system",
      "the state",
      given,
      "the Uint8Array from saveStateAsync, or its ArrayBuffer",
    );
  }
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  if (bytes.subarray(0, MAGIC.length).some((byte, index) => byte !== MAGIC[index])) {
    throw new FluidError(
      "INVALID_STATE",
      "This is no saved state: it does not begin with BIFSTATE. Give the bytes from saveStateAsync.",
    );
  }
  if (bytes.length < HEADER_BYTES) {
    throw damagedState(`is cut short, at ${bytes.length} bytes`);
  }
  const [version, length, compressed] = new Uint32Array(
    joinBytes([bytes.subarray(MAGIC.length, HEADER_BYTES)]).buffer,
  );
  if (version > FORMAT_VERSION) {
    throw new FluidError(
      "INVALID_STATE",
      `The saved state is of format version ${version}, and this release reads up to ${FORMAT_VERSION}. Update babylon-immersed-fluid.`,
    );
  }
  const largest = Math.max(length, bytes.length);
  if (largest > mostBytes) {
    throw new FluidError(
      "INVALID_STATE",
      `The saved state is too large: it holds ${largest} bytes, and this scene takes ${mostBytes}. Load it into the scene that it is of.`,
    );
  }
  const expected = HEADER_BYTES + compressed + DIGEST_BYTES;
  if (bytes.length !== expected) {
    throw damagedState(
      `is ${bytes.length < expected ? "cut short" : "too long"}: it has ${bytes.length} bytes, and should have ${expected}`,
    );
  }
  return joinBytes([bytes]);
}

/** Takes what `takeStateFile` gave. */
export async function readStateAsync(file: Bytes): Promise<Section> {
  const sealed = file.subarray(0, -DIGEST_BYTES);
  if ((await digestAsync(sealed)).some((byte, index) => byte !== file[sealed.length + index])) {
    throw damagedState("has been altered: its checksum is wrong");
  }
  const [version, length] = new Uint32Array(file.buffer, MAGIC.length, 2);
  const content = version > 0 ? await inflateAsync(sealed.subarray(HEADER_BYTES), length) : undefined;
  try {
    return migrate(unpack(content ?? new Uint8Array()), version);
  } catch {
    throw damagedState("is damaged: its content cannot be unpacked");
  }
}
