import { FluidError } from "../../src/fluidError.js";
import { describeValue } from "../options/checks.js";
import { COARSEN, MAX_FILE_BYTES, MEBIBYTE } from "./limits.js";

const UTF16_BY_MARK = new Map([
  [0xfffe, "utf-16le"],
  [0xfeff, "utf-16be"],
]);
/** The first two bytes of gzip and of zip. */
const ARCHIVE_MARKS = [0x1f8b, 0x504b];

function checkSize(length: number): void {
  if (length <= MAX_FILE_BYTES) return;
  const sizes = `${Math.ceil(length / MEBIBYTE)} MiB, and the limit is ${MAX_FILE_BYTES / MEBIBYTE} MiB`;
  throw new FluidError("MESH_TOO_LARGE", `Mesh file: it has ${sizes}. ${COARSEN}`);
}

/** Unlike `instanceof`, this knows the buffers of other frames and sandboxes. */
function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return Object.prototype.toString.call(value) === "[object ArrayBuffer]";
}

function viewOf(file: unknown): Uint8Array {
  if (typeof file === "string") {
    checkSize(file.length);
    return new TextEncoder().encode(file);
  }
  if (!ArrayBuffer.isView(file) && !isArrayBuffer(file)) {
    const cure = "Give its content as a string, an ArrayBuffer or a Uint8Array: await file.arrayBuffer().";
    throw new FluidError("INVALID_MESH", `Mesh file: it is ${describeValue(file)}. ${cure}`);
  }
  // A buffer that was transferred to a worker is empty, and throws when viewed.
  if (file.byteLength === 0) return new Uint8Array();
  return isArrayBuffer(file)
    ? new Uint8Array(file)
    : new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
}

/** A file's content, with its text in UTF-8. */
export function fileBytes(file: unknown): Uint8Array {
  const bytes = viewOf(file);
  checkSize(bytes.length);
  const mark = (bytes[0] << 8) | bytes[1];
  if (ARCHIVE_MARKS.includes(mark)) {
    throw new FluidError("INVALID_MESH", "Mesh file, byte 0: it is a gzip or zip archive. Unpack it first.");
  }
  const encoding = UTF16_BY_MARK.get(mark);
  return encoding ? new TextEncoder().encode(new TextDecoder(encoding).decode(bytes)) : bytes;
}
