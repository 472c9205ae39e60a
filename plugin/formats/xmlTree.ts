// As much of XML as VTK's files need. It works on bytes, because raw appended data are neither text nor XML.
import { COPY_AGAIN, quote, type Scanner } from "./scanner.js";

/** Far more elements, attributes and runs of text than the pieces of a mesh have. */
const MAX_PARTS = 1_000_000;
const MAX_TAG_BYTES = 2 ** 16;
const NAME = /^<\/?(?:[\w.-]+:)?([\w.-]+)/;
const ATTRIBUTE = /\s+([\w.:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/gy;
const TAG_END = /^\s*\/?>$/;
/** Comments, processing instructions and declarations, each by its two ends. */
const IGNORED = [
  ["<!--", "-->"],
  ["<?", "?>"],
  ["<!DOCTYPE", ">"],
];
const CDATA = "<![CDATA[";
const QUOTES = ['"', "'"].map((mark) => mark.charCodeAt(0));
const OPEN = "<".charCodeAt(0);
const CLOSE = ">".charCodeAt(0);
const decoder = new TextDecoder();

/** A first byte, and the one after the last. */
export type Span = readonly [number, number];

export interface XmlElement {
  readonly name: string;
  /** The byte at which its tag begins. */
  readonly start: number;
  readonly attributes: ReadonlyMap<string, string>;
  readonly children: XmlElement[];
  /** Its own text, which children and comments may break up. */
  readonly texts: Span[];
}

function readTag(scanner: Scanner): string {
  const { bytes, at: start } = scanner;
  const end = Math.min(bytes.length, start + MAX_TAG_BYTES);
  let openQuote = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (openQuote !== 0) {
      if (byte === openQuote) openQuote = 0;
    } else if (QUOTES.includes(byte)) {
      openQuote = byte;
    } else if (byte === CLOSE) {
      scanner.at = at + 1;
      return decoder.decode(bytes.slice(start, scanner.at));
    }
  }
  throw scanner.error("a tag, or a quotation in it, does not end", COPY_AGAIN);
}

function parseTag(scanner: Scanner, tag: string): XmlElement {
  const [opening, name] = NAME.exec(tag) ?? ["", ""];
  const attributes = new Map<string, string>();
  let length = opening.length;
  for (const match of tag.slice(length).matchAll(ATTRIBUTE)) {
    attributes.set(match[1], (match.at(2) ?? match[3]).trim());
    length += match[0].length;
  }
  const rest = tag.slice(length);
  if (!TAG_END.test(rest)) throw scanner.unexpected(rest.trim(), 'name="value" or the end of a tag');
  return { name, start: scanner.mark, attributes, children: [], texts: [] };
}

/** Reads the root element. At the opening tag of `lastName` it stops, with the scanner just past it. */
export function readXmlTree(scanner: Scanner, lastName: string): XmlElement {
  const open: XmlElement[] = [];
  let parts = 0;
  while (scanner.hasMore()) {
    scanner.mark = scanner.at;
    scanner.checkLimit(++parts, "parts of XML", MAX_PARTS, "Save it with fewer arrays or pieces.");
    const parent = open.at(-1);
    const ignored = IGNORED.find(([opening]) => scanner.startsWith(opening));
    if (ignored) {
      scanner.skipPast(ignored[1]);
    } else if (scanner.startsWith(CDATA)) {
      const end = scanner.skipPast("]]>");
      parent?.texts.push([scanner.mark + CDATA.length, end]);
    } else if (scanner.bytes[scanner.at] !== OPEN) {
      const next = scanner.bytes.indexOf(OPEN, scanner.at);
      scanner.at = next < 0 ? scanner.end : next;
      parent?.texts.push([scanner.mark, scanner.at]);
    } else {
      const tag = readTag(scanner);
      const element = parseTag(scanner, tag);
      parts += element.attributes.size;
      if (tag.startsWith("</")) {
        if (parent?.name !== element.name) {
          throw scanner.unexpected(tag, parent ? `the end of ${quote(parent.name)}` : "an opening tag");
        }
      } else {
        parent?.children.push(element);
        open.push(element);
        if (element.name === lastName) return open[0];
        if (!tag.endsWith("/>")) continue;
      }
      if (open.length === 1) return open[0];
      open.pop();
    }
  }
  scanner.mark = scanner.at;
  throw scanner.unexpected("", `the end of ${quote(open.at(-1)?.name ?? "VTKFile")}`);
}

export function childrenOf({ children }: XmlElement, name: string): XmlElement[] {
  return children.filter((child) => child.name === name);
}
