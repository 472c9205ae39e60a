/** Text as editors save it: UTF-8, or UTF-16 with a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  return new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8").decode(bytes);
}

/** Calls `read` with the words of each line, in lower case, and puts the line's number in front of its errors. */
export function readLines(text: string, read: (words: string[]) => void): void {
  let begun = "";
  [...text.split(/\r\n?|\n/), ""].forEach((line, index) => {
    const whole = begun + line.split("#", 1)[0].trim();
    // A backslash carries a line on.
    begun = whole.endsWith("\\") ? `${whole.slice(0, -1)} ` : "";
    try {
      if (!begun && whole) {
        read(whole.trim().toLowerCase().split(/\s+/));
      }
    } catch (error) {
      throw new Error(`Line ${index + 1}: ${(error as Error).message}`, { cause: error });
    }
  });
}

/** The first three words, as coordinates. */
export function readPoint(words: readonly string[]): number[] {
  const point = words.slice(0, 3).map(Number);
  if (point.length < 3 || !point.every(Number.isFinite)) {
    throw new Error(
      `"${words.join(" ").slice(0, 60)}" is no point. Give three numbers, with decimal points.`,
    );
  }
  return point;
}
