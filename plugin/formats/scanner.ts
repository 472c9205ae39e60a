import { FluidError } from "../../src/fluidError.js";
import { fileBytes } from "./fileBytes.js";
import { COARSEN, MAX_ITEMS } from "./limits.js";
import { dataViewOf, type Scalar } from "./scalars.js";

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
/** DOS programs end a file with it. */
const CONTROL_Z = 0x1a;
const SPACE = 0x20;
const ZERO = 0x30;
const UTF8_MARK = [0xef, 0xbb, 0xbf];
/** No keyword, number or heading is longer, in bytes. */
const MAX_TEXT = 256;
/** The most characters of a file that a message shows. */
const MAX_QUOTED = 40;
/** Whole numbers of so many digits are exact. */
const EXACT_DIGITS = 15;
/** Fortran writes D for the exponent of a double. */
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
/** In UTF-8. Text pasted from a web page has them, and they cannot be seen. */
const NO_BREAK_SPACE = "\xc2\xa0";

const USE_PLAIN_SPACES = "Replace its no-break spaces with plain ones.";
const SAVE_AGAIN = "Correct it, or save the mesh again.";
export const COPY_AGAIN = "If the file was cut short, copy or save it again.";

export function isSpace(byte: number): boolean {
  return byte === SPACE || (byte >= TAB && byte <= RETURN) || byte === CONTROL_Z;
}

function isBreak(byte: number): boolean {
  return byte === LINE_FEED || byte === RETURN;
}

/** A piece of a file as a message shows it. */
export function quote(text: string): string {
  const shown = text.slice(0, MAX_QUOTED).replace(/[^ -~]/g, "?");
  return `"${shown}${text.length > MAX_QUOTED ? "…" : ""}"`;
}

/** Reads words and binary numbers in turn, and makes errors that say where. */
export class Scanner {
  public readonly bytes: Uint8Array;
  /** The next byte to read. */
  public at: number;
  /** The byte at which reading stops. */
  public end: number;
  /** The start of what was read last, at which errors point. */
  public mark = 0;
  /** Whether values are binary. Errors then give a byte, as lines mean nothing. */
  public isBinary = false;
  public isLittleEndian = false;
  /** The format, as messages name it. */
  public owner = "Mesh file";
  /** Bytes that make a comment of the rest of a line. */
  public commentMarks: readonly number[] = [];
  private readonly view: DataView;
  private readonly wasString: boolean;
  /** While set, a value must be on the current line. */
  private isInRow = false;

  /** @param file - as the user gave it */
  public constructor(file: unknown) {
    const bytes = fileBytes(file);
    this.bytes = bytes;
    this.wasString = typeof file === "string";
    this.view = dataViewOf(bytes);
    this.at = UTF8_MARK.every((byte, at) => bytes[at] === byte) ? UTF8_MARK.length : 0;
    this.end = bytes.length;
  }

  public error(cause: string, cure = SAVE_AGAIN): FluidError {
    const isPasted = !this.isBinary && this.text(this.mark, this.at).includes(NO_BREAK_SPACE);
    return new FluidError("INVALID_MESH", `${this.place()}: ${cause}. ${isPasted ? USE_PLAIN_SPACES : cure}`);
  }

  public unexpected(word: string, wanted: string, cure = SAVE_AGAIN): FluidError {
    if (word) return this.error(`${quote(word)} stands where ${wanted} should be`, cure);
    return this.at >= this.bytes.length
      ? this.error(`the file ends where ${wanted} should be`, COPY_AGAIN)
      : this.error(`${wanted} is missing`, cure);
  }

  /** @throws `MESH_TOO_LARGE` */
  public checkLimit(count: number, items: string, limit = MAX_ITEMS, cure = COARSEN): void {
    if (count <= limit) return;
    const cause = `it has ${count} ${items}, and the limit is ${limit}`;
    throw new FluidError("MESH_TOO_LARGE", `${this.place()}: ${cause}. ${cure}`);
  }

  /** Decoding as text replaces bytes, and so changes numbers. */
  public beginBinary(): void {
    if (this.wasString) {
      throw this.error("it is binary, but came as a string", "Give its bytes: await file.arrayBuffer().");
    }
    this.isBinary = true;
  }

  /** Passes over space and comments, and says whether anything follows. */
  public hasMore(): boolean {
    const { bytes, end, commentMarks } = this;
    while (this.at < end) {
      const byte = bytes[this.at];
      if (this.isInRow && isBreak(byte)) return false;
      if (isSpace(byte)) this.at++;
      else if (commentMarks.includes(byte)) this.skipToBreak();
      else return true;
    }
    return false;
  }

  /** The next word, or "". */
  public word(): string {
    this.skipWord();
    return this.text(this.mark, this.at);
  }

  public peekWord(): string {
    const { at, mark } = this;
    const word = this.word();
    Object.assign(this, { at, mark });
    return word;
  }

  /** Takes a keyword in either case. */
  public expect(keyword: string, cure = "Check the counts above it, or save the mesh again."): void {
    const word = this.word();
    if (word.toLowerCase() !== keyword.toLowerCase()) throw this.unexpected(word, keyword, cure);
  }

  /** The rest of the line. Just one line break is taken, because binary data may follow. */
  public line(): string {
    const start = this.at;
    this.skipToBreak();
    const text = this.text(start, this.at);
    if (this.bytes[this.at] === RETURN) this.at++;
    if (this.bytes[this.at] === LINE_FEED) this.at++;
    return text.trim();
  }

  /** Holds `read` to one whole line of text, so that a value too few or too many is found where it is. */
  public row<Result>(read: () => Result): Result {
    if (this.isBinary) return read();
    this.isInRow = this.hasMore();
    const result = read();
    if (this.hasMore()) throw this.unexpected(this.word(), "the end of the line");
    this.isInRow = false;
    return result;
  }

  public skipToBreak(): void {
    while (this.at < this.end && !isBreak(this.bytes[this.at])) this.at++;
  }

  /** The next word as a number, even in a binary file. */
  public decimal(wanted: string): number {
    this.skipWord();
    const whole = this.digits();
    if (whole >= 0) return whole;
    const word = this.text(this.mark, this.at);
    if (word.length < MAX_TEXT && DECIMAL.test(word)) return Number(word.replace(/d/i, "e"));
    const cure = word.includes(",") ? "Write decimal points, and spaces between numbers." : SAVE_AGAIN;
    throw this.unexpected(word, wanted, cure);
  }

  /** @param scalar - its type if the file is binary */
  public value(scalar: Scalar, wanted: string): number {
    if (!this.isBinary) return this.decimal(wanted);
    this.skipBytes(scalar.size, wanted);
    return scalar.read(this.view, this.mark, this.isLittleEndian);
  }

  /** Passes over values that need not be finite. */
  public skipValues(count: number, scalar: Scalar, wanted: string): void {
    if (this.isBinary) {
      this.skipBytes(count * scalar.size, wanted);
      return;
    }
    for (let index = 0; index < count; index++) {
      this.skipWord();
      if (this.at === this.mark) throw this.unexpected("", wanted);
    }
  }

  public skipBytes(count: number, wanted: string): void {
    this.mark = this.at;
    if (count > this.end - this.at) throw this.error(`the file ends where ${wanted} should be`, COPY_AGAIN);
    this.at += count;
  }

  /** A whole number from 0. It is text unless a `scalar` is given and the file is binary. */
  public whole(wanted: string, scalar?: Scalar): number {
    return this.checkWhole(scalar ? this.value(scalar, wanted) : this.decimal(wanted), wanted);
  }

  public checkWhole(value: number, wanted: string): number {
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.error(`${wanted} is ${value}, and must be a whole number from 0`);
  }

  /** The number of items that follow, each of a byte at least. */
  public count(items: string, scalar?: Scalar, limit = MAX_ITEMS): number {
    const count = this.whole(`the number of ${items}`, scalar);
    this.checkLimit(count, items, limit);
    const left = this.end - this.at;
    if (count > left)
      throw this.error(`it announces ${count} ${items}, but ${left} bytes remain`, COPY_AGAIN);
    return count;
  }

  public checkCoordinate(value: number): number {
    if (Number.isFinite(Math.fround(value))) return value;
    throw this.error(`a coordinate is ${value}, and must be finite in single precision`);
  }

  public coordinate(scalar: Scalar): number {
    return this.checkCoordinate(this.value(scalar, "a coordinate"));
  }

  public startsWith(text: string, at = this.at): boolean {
    for (let index = 0; index < text.length; index++) {
      if (this.bytes[at + index] !== text.charCodeAt(index)) return false;
    }
    return true;
  }

  /** Moves past the next `text`, and returns where that began. */
  public skipPast(text: string): number {
    const first = text.charCodeAt(0);
    for (let at = this.at; at < this.end; at++) {
      if (this.bytes[at] !== first || !this.startsWith(text, at)) continue;
      this.at = at + text.length;
      return at;
    }
    throw this.error(`what begins here has no ${quote(text)} to end it`, COPY_AGAIN);
  }

  /** A character a byte, and `MAX_TEXT` of them at most. */
  public text(start: number, end: number): string {
    const stop = Math.min(end, start + MAX_TEXT);
    let text = "";
    for (let at = start; at < stop; at++) text += String.fromCharCode(this.bytes[at]);
    return text;
  }

  private skipWord(): void {
    const { bytes, end, commentMarks } = this;
    this.hasMore();
    let at = (this.mark = this.at);
    while (at < end && !isSpace(bytes[at]) && !commentMarks.includes(bytes[at])) at++;
    this.at = at;
  }

  /** The last word's value if it is all digits, or −1. Most words are, and need no string. */
  private digits(): number {
    const { bytes, mark, at: end } = this;
    if (end === mark || end - mark > EXACT_DIGITS) return -1;
    let value = 0;
    for (let at = mark; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) return -1;
      value = 10 * value + digit;
    }
    return value;
  }

  /** Lines are counted only here, so that sound files do not pay for it. */
  private place(): string {
    const { bytes, mark, owner } = this;
    if (this.isBinary) return `${owner}, byte ${mark}`;
    let line = 1;
    for (let at = 0; at < mark; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) line++;
    }
    return `${owner}, line ${line}`;
  }
}
