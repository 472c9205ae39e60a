import { inflateAsync, joinBytes, type Bytes } from "../state/deflate.js";
import { base64Source, rawSource, type ByteSource } from "./byteSources.js";
import { MAX_BLOCKS, MAX_UNPACKED_BYTES } from "./limits.js";
import { dataViewOf, SCALARS, type Scalar } from "./scalars.js";
import { COPY_AGAIN, quote, type Scanner } from "./scanner.js";
import { childrenOf, type XmlElement } from "./xmlTree.js";

export const APPENDED = "AppendedData";
const ZLIB = "vtkZLibDataCompressor";
const USE_ZLIB = "Save it with the Compressor Type set to ZLib or None.";
/** Deflate's best: 258 bytes in two bits. */
const MAX_RATIO = 1032;

type Visit = (value: number) => void;

/** Reads the DataArrays of one file, in any of their encodings. */
export class VtuArrays {
  private readonly appended?: { readonly start: number; readonly isRaw: boolean };
  private readonly headerType: Scalar;
  private readonly compressor: string;
  private unpackedBytes = 0;
  private packedBytes = 0;
  private blockCount = 0;

  /** The scanner is where `readXmlTree` left it. */
  public constructor(
    private readonly scanner: Scanner,
    root: XmlElement,
  ) {
    const appended = childrenOf(root, APPENDED).at(0);
    if (appended) {
      const start = scanner.skipPast("_") + 1;
      this.appended = { start, isRaw: this.choice(appended, "encoding", ["raw", "base64"]) === "raw" };
    }
    const byteOrder = this.choice(root, "byte_order", ["LittleEndian", "BigEndian"], "LittleEndian");
    scanner.isLittleEndian = byteOrder === "LittleEndian";
    this.headerType = this.scalar(root, "header_type", "UInt32");
    this.compressor = root.attributes.get("compressor") ?? "";
  }

  /** An attribute that is a whole number. */
  public whole(element: XmlElement, name: string, fallback = ""): number {
    const text = this.attribute(element, name, fallback);
    if (!/^\+?\d+$/.test(text)) throw this.scanner.unexpected(text, `a whole number for ${name}`);
    return Number(text);
  }

  /** Visits an array that must have `count` values. An error in `visit` points at the value, or at the array. */
  public async readAsync(array: XmlElement, count: number, visit: Visit): Promise<void> {
    const { scanner } = this;
    const format = this.choice(array, "format", ["ascii", "binary", "appended"]);
    if (format === "ascii") {
      this.readText(array, count, visit);
      return;
    }
    const { size, read } = this.scalar(array, "type");
    this.unpackedBytes += count * size;
    scanner.checkLimit(this.unpackedBytes, "bytes of arrays", MAX_UNPACKED_BYTES);
    const source = format === "binary" ? base64Source(scanner, array.texts) : this.openAppended(array);
    const start = scanner.at;
    const view = dataViewOf(await this.unpackAsync(source, count * size));
    if (format === "appended") this.packedBytes += scanner.at - start;
    // Else a small file could have the same bytes decoded without end.
    if (this.packedBytes > scanner.end) throw scanner.error("the offsets of appended arrays overlap");
    const isInPlace = scanner.isBinary && !this.compressor;
    for (let at = 0; at < view.byteLength; at += size) {
      if (isInPlace) scanner.mark = start + this.headerType.size + at;
      visit(read(view, at, scanner.isLittleEndian));
    }
    scanner.isBinary = false;
  }

  private attribute(element: XmlElement, name: string, fallback: string): string {
    this.scanner.at = this.scanner.mark = element.start;
    return element.attributes.get(name) ?? fallback;
  }

  private choice(element: XmlElement, name: string, choices: readonly string[], fallback = ""): string {
    const text = this.attribute(element, name, fallback);
    const choice = choices.find((one) => one.toLowerCase() === text.toLowerCase());
    if (choice === undefined) throw this.scanner.unexpected(text, `the ${name} (${choices.join(", ")})`);
    return choice;
  }

  private scalar(element: XmlElement, name: string, fallback = ""): Scalar {
    const text = this.attribute(element, name, fallback);
    const scalar = SCALARS.get(text.toLowerCase());
    if (!scalar) throw this.scanner.unexpected(text, `a ${name} such as UInt32`);
    return scalar;
  }

  private readText(array: XmlElement, count: number, visit: Visit): void {
    const { scanner } = this;
    let found = 0;
    for (const span of array.texts) {
      [scanner.at, scanner.end] = span;
      while (found <= count && scanner.hasMore()) {
        const value = scanner.decimal("a number");
        if (found++ < count) visit(value);
      }
    }
    scanner.end = scanner.bytes.length;
    if (found === count) return;
    scanner.mark = array.start;
    throw scanner.error(`an array should have ${count} values, but has ${found > count ? "more" : found}`);
  }

  private openAppended(array: XmlElement): ByteSource {
    const { scanner, appended } = this;
    if (!appended) throw scanner.error(`an array is appended, but there is no ${APPENDED}`, COPY_AGAIN);
    const start = appended.start + this.whole(array, "offset");
    if (start >= scanner.end)
      throw scanner.error("an array's offset is past the end of the file", COPY_AGAIN);
    if (appended.isRaw) scanner.beginBinary();
    scanner.at = start;
    return appended.isRaw ? rawSource(scanner) : base64Source(scanner, [[start, scanner.end]]);
  }

  private readHeaderValue(source: ByteSource): number {
    const { scanner, headerType } = this;
    const value = headerType.read(dataViewOf(source(headerType.size)), 0, scanner.isLittleEndian);
    return scanner.checkWhole(value, "a size in an array's header");
  }

  private checkLength(announced: number, length: number): void {
    if (announced === length) return;
    const cure = "Check the piece's counts and the array's type, or save the mesh again.";
    throw this.scanner.error(`an array should have ${length} bytes, but its header says ${announced}`, cure);
  }

  private async unpackAsync(source: ByteSource, length: number): Promise<Bytes> {
    const { scanner, compressor } = this;
    const next = (): number => this.readHeaderValue(source);
    if (!compressor) {
      this.checkLength(next(), length);
      return source(length);
    }
    if (compressor !== ZLIB) throw scanner.error(`${quote(compressor)} cannot be unpacked`, USE_ZLIB);
    const [count, blockLength, remainder] = [next(), next(), next()];
    const lastLength = remainder || blockLength;
    this.checkLength(count && (count - 1) * blockLength + lastLength, length);
    this.blockCount += count;
    scanner.checkLimit(this.blockCount, "zlib blocks", MAX_BLOCKS, "Save it with larger blocks.");
    const blocks: Bytes[] = [];
    for (const packedLength of Array.from({ length: count }, next)) {
      const wanted = blocks.length < count - 1 ? blockLength : lastLength;
      const packed = source(packedLength);
      const block = wanted <= MAX_RATIO * packedLength ? await inflateAsync(packed, wanted) : undefined;
      if (!block)
        throw scanner.error("a zlib block is damaged", "Copy the file as binary data, or save it again.");
      blocks.push(block);
    }
    return joinBytes(blocks);
  }
}
