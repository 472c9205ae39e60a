// The types of a legacy VTK file's arrays, and the blocks that may stand between those that make the mesh.
import { SCALARS, UINT8, type Scalar } from "./scalars.js";
import type { Scanner } from "./scanner.js";

/** The names that are not "vtktype" and a sized name. VTK writes a vtkIdType in 32 bits. */
const SIZED_NAMES = new Map([
  ["char", "int8"],
  ["signed_char", "int8"],
  ["unsigned_char", "uint8"],
  ["short", "int16"],
  ["unsigned_short", "uint16"],
  ["int", "int32"],
  ["unsigned_int", "uint32"],
  ["vtkidtype", "int32"],
  ["long", "int64"],
  ["unsigned_long", "uint64"],
  ["float", "float32"],
  ["double", "float64"],
]);
/** A section's first line, or a field array's: name, components, tuples and type. */
const HEADING =
  /^((points|cells|cell_types)\s+\d|(connectivity|field)\s+\w|\S+\s+\d+\s+\d+\s+[a-z]|null_array)/i;
/** The top two bits of a binary string's length choose how many bytes the length has. */
const LENGTH_SIZES = [8, 4, 2, 1];
const LENGTH_BITS = 6;

/** Reads the type that ends a heading, and moves to the data. */
export function readType(scanner: Scanner): Scalar {
  const word = scanner.word();
  const name = word.toLowerCase();
  const scalar = SCALARS.get(SIZED_NAMES.get(name) ?? name.replace(/^vtktype/, ""));
  if (!scalar) throw scanner.unexpected(word, "a type such as float or int");
  startData(scanner);
  return scalar;
}

/** Binary data begin on the next line, and text anywhere. */
export function startData(scanner: Scanner): void {
  if (scanner.isBinary) scanner.line();
}

/** VTK ends a block at a blank line, but editors add and remove those. */
function skipToHeading(scanner: Scanner): void {
  while (scanner.hasMore()) {
    const start = scanner.at;
    if (!HEADING.test(scanner.line())) continue;
    scanner.at = start;
    return;
  }
}

export function skipMetadata(scanner: Scanner): void {
  if (scanner.peekWord().toUpperCase() !== "METADATA") return;
  scanner.word();
  skipToHeading(scanner);
}

function skipBinaryString(scanner: Scanner): void {
  const first = scanner.value(UINT8, "a string");
  let length = first % 2 ** LENGTH_BITS;
  for (let byte = 1; byte < LENGTH_SIZES[first >> LENGTH_BITS]; byte++) {
    length = 256 * length + scanner.value(UINT8, "a string");
  }
  scanner.skipBytes(length, "a string");
}

function skipFieldArray(scanner: Scanner): void {
  if (scanner.word().toUpperCase() === "NULL_ARRAY") return;
  const count = scanner.whole("the number of components") * scanner.whole("the number of tuples");
  const type = scanner.peekWord().toLowerCase();
  if (!/^(bit|(utf8_)?string|variant)$/.test(type)) {
    scanner.skipValues(count, readType(scanner), "a field's value");
    return;
  }
  scanner.word();
  scanner.line();
  if (!scanner.isBinary || type === "variant") skipToHeading(scanner);
  else if (type === "bit") scanner.skipBytes(Math.ceil(count / 8), "a field's value");
  else for (let index = 0; index < count; index++) skipBinaryString(scanner);
}

/** Passes over what follows the word FIELD. */
export function skipField(scanner: Scanner): void {
  scanner.word();
  const count = scanner.count("field arrays");
  for (let array = 0; array < count; array++) {
    skipFieldArray(scanner);
    skipMetadata(scanner);
  }
}
