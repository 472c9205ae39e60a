// VTK's XML, with its arrays inline: compressed, and in base 64.
import { deflateAsync, joinBytes } from "../state/deflate.js";

const TYPES = new Map<unknown, string>([
  [Float32Array, "Float32"],
  [Float64Array, "Float64"],
  [Int32Array, "Int32"],
]);
/** Arrays are compressed in blocks of this many bytes. */
const BLOCK_BYTES = 2 ** 20;
/** A multiple of 3, so that the pieces join with no padding between them. */
const BASE64_PIECE = 3 * 2 ** 12;

export type Numbers = Float32Array | Float64Array | Int32Array;

/** Any text as an attribute's value. XML has no way to write most control characters, so U+FFFD stands for them. */
function escaped(value: string | number): string {
  return String(value)
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[<>&"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function element(
  name: string,
  attributes: Record<string, string | number>,
  ...children: string[]
): string {
  const written = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return [`<${name}${written.join("")}>`, ...children, `</${name}>`].join("\n");
}

export function vtkFile(type: string, attributes: Record<string, string>, ...children: string[]): string {
  const header = {
    type,
    version: "1.0",
    byte_order: "LittleEndian",
    header_type: "UInt32",
    compressor: "vtkZLibDataCompressor",
  };
  return `<?xml version="1.0"?>\n${element("VTKFile", header, element(type, attributes, ...children))}\n`;
}

function toBase64(bytes: Uint8Array): string {
  return Array.from({ length: Math.ceil(bytes.length / BASE64_PIECE) }, (_, piece) =>
    btoa(String.fromCharCode(...bytes.subarray(piece * BASE64_PIECE, (piece + 1) * BASE64_PIECE))),
  ).join("");
}

async function encodeAsync(values: ArrayBufferView): Promise<string> {
  const bytes = joinBytes([values]);
  const blocks = await Promise.all(
    Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, block) =>
      deflateAsync(bytes.subarray(block * BLOCK_BYTES, (block + 1) * BLOCK_BYTES)),
    ),
  );
  const header = Uint32Array.of(
    blocks.length,
    BLOCK_BYTES,
    bytes.length % BLOCK_BYTES,
    ...blocks.map(({ length }) => length),
  );
  return toBase64(joinBytes([header])) + toBase64(joinBytes(blocks));
}

export async function dataArrayAsync(name: string, values: Numbers, components = 1): Promise<string> {
  const type = TYPES.get(values.constructor) ?? "";
  const sizes = { NumberOfComponents: components, NumberOfTuples: values.length / components };
  return element("DataArray", { type, Name: name, ...sizes, format: "binary" }, await encodeAsync(values));
}

/** The simulated time, under the name that ParaView knows, and a list of names. */
export async function fieldDataAsync(time: number, label: string, names: readonly string[]): Promise<string> {
  // Each is UTF-8 that ends in a zero, and so none of it is markup.
  const text = new TextEncoder().encode(names.map((name) => `${name.replaceAll("\0", "\ufffd")}\0`).join(""));
  return element(
    "FieldData",
    {},
    await dataArrayAsync("TimeValue", Float64Array.of(time)),
    element(
      "Array",
      { type: "String", Name: label, NumberOfTuples: names.length, format: "binary" },
      await encodeAsync(text),
    ),
  );
}
