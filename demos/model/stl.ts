// Babylon's loaders of STL and OBJ pass over lines that they cannot read, which would leave holes without a word.
import { decodeText, readLines, readPoint } from "./text.js";
import { checkCount, type Triangles } from "./triangles.js";

/** A binary file has a header that ends in a count. Each facet is a normal, three points and two spare bytes. */
const [HEADER_BYTES, FACET_BYTES] = [84, 50];

function readBinary(view: DataView, facets: number): Float32Array {
  checkCount(facets);
  return Float32Array.from({ length: 9 * facets }, (_, index) =>
    view.getFloat32(HEADER_BYTES + FACET_BYTES * Math.floor(index / 9) + 12 + 4 * (index % 9), true),
  );
}

function readAscii(text: string): number[] {
  const positions: number[] = [];
  let corners = 0;
  readLines(text, ([keyword, ...words]) => {
    if (keyword === "vertex") {
      positions.push(...readPoint(words));
      corners++;
    } else if (keyword === "endfacet") {
      if (corners !== 3) {
        throw new Error(`a facet has ${corners} vertices, and needs 3. Export the file again.`);
      }
      corners = 0;
    }
  });
  if (corners > 0 || !/\bend\s?solid/i.test(text.trimEnd().slice(-2000))) {
    throw new Error('It stops short of "endsolid". Copy or export it again.');
  }
  return positions;
}

/** STL has z up. */
export function readStl(bytes: Uint8Array): Triangles {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const facets = bytes.length < HEADER_BYTES ? Infinity : view.getUint32(HEADER_BYTES - 4, true);
  // Some binary files begin with "solid" too.
  const isText = /\bfacet\s+normal\b|\bendsolid\b/i.test(decodeText(bytes.subarray(0, 4000)));
  if (!isText && HEADER_BYTES + FACET_BYTES * facets > bytes.length) {
    throw new Error("It is cut short, or is no STL file. Copy or export it again.");
  }
  const points = isText ? readAscii(decodeText(bytes)) : readBinary(view, facets);
  return {
    positions: Float64Array.from(points, (_, index) => points[index + [0, 1, -1][index % 3]]),
    indices: Uint32Array.from({ length: points.length / 3 }, (_, index) => index),
  };
}
