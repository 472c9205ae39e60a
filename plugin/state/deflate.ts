export type Bytes = Uint8Array<ArrayBuffer>;

/** Parts, end to end. */
export function joinBytes(parts: readonly ArrayBufferView[]): Bytes {
  const whole = new Uint8Array(parts.reduce((sum, { byteLength }) => sum + byteLength, 0));
  parts.reduce((offset, { buffer, byteOffset, byteLength }) => {
    whole.set(new Uint8Array(buffer, byteOffset, byteLength), offset);
    return offset + byteLength;
  }, 0);
  return whole;
}

/** A zlib stream. */
export async function deflateAsync(bytes: Bytes): Promise<Bytes> {
  const stream = new Blob([bytes]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** Nothing, unless the stream is sound and holds exactly `length` bytes. It stops at the first byte too many. */
export async function inflateAsync(bytes: Bytes, length: number): Promise<Bytes | undefined> {
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const whole = new Uint8Array(length);
  let filled = 0;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      whole.set(chunk.value, filled);
      filled += chunk.value.length;
    }
    return filled === length ? whole : undefined;
  } catch {
    await reader.cancel().catch(() => undefined);
    return undefined;
  }
}
