import type { Bytes } from "../state/deflate.js";
import { COPY_AGAIN, isSpace, quote, type Scanner } from "./scanner.js";
import type { Span } from "./xmlTree.js";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** Each byte's value as a digit of base 64, or −1. */
const DIGITS = new Int8Array(256).map((_, byte) => ALPHABET.indexOf(String.fromCharCode(byte)));
const DIGIT_BITS = 6;
const PADDING = "=".charCodeAt(0);
const ENDS_EARLY = "an array ends before the length in its header";

/** Gives a copy of the next `count` bytes of an array, and leaves the scanner after them. */
export type ByteSource = (count: number) => Bytes;

export function rawSource(scanner: Scanner): ByteSource {
  return (count) => {
    scanner.skipBytes(count, "the rest of an array");
    return scanner.bytes.slice(scanner.mark, scanner.at);
  };
}

/** Padding may come in the middle, as VTK encodes a header and its data one after the other. */
export function base64Source(scanner: Scanner, spans: readonly Span[]): ByteSource {
  const { bytes } = scanner;
  const lastEnd = spans.at(-1)?.[1] ?? 0;
  let [span, at, end, bits, bitCount] = [0, 0, 0, 0, 0];
  return (count) => {
    if (count > lastEnd - scanner.at) throw scanner.error(ENDS_EARLY, COPY_AGAIN);
    const decoded = new Uint8Array(count);
    for (let filled = 0; filled < count;) {
      if (at >= end) {
        if (span === spans.length) throw scanner.error(ENDS_EARLY, COPY_AGAIN);
        [at, end] = spans[span++];
        continue;
      }
      const byte = bytes[at++];
      if (DIGITS[byte] >= 0) {
        bits = (bits << DIGIT_BITS) | DIGITS[byte];
        bitCount += DIGIT_BITS;
        if (bitCount >= 8) decoded[filled++] = bits >> (bitCount -= 8);
      } else if (byte === PADDING) {
        bitCount = 0;
      } else if (!isSpace(byte)) {
        scanner.mark = at - 1;
        throw scanner.error(`${quote(String.fromCharCode(byte))} is no character of base 64`);
      }
    }
    scanner.at = at;
    return decoded;
  };
}
