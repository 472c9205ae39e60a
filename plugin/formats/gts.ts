import type { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { MAX_ITEMS } from "./limits.js";
import { FLOAT64 } from "./scalars.js";
import type { Scanner } from "./scanner.js";
import { surfaceData } from "./surfaceData.js";

const COMMENT_MARKS = ["#", "!"].map((mark) => mark.charCodeAt(0));
/** Loose triangles have three edges each. */
const MAX_EDGES = 3 * MAX_ITEMS;

function readHeader(scanner: Scanner): number[] {
  scanner.hasMore();
  if (!/^\+?\d/.test(scanner.peekWord())) {
    const cure = "Give the content of a .gts file, not its name or URL.";
    throw scanner.unexpected(scanner.word(), "the number of vertices", cure);
  }
  return scanner.row(() => {
    const counts = [
      scanner.count("vertices"),
      scanner.count("edges", undefined, MAX_EDGES),
      scanner.count("faces"),
    ];
    if (counts[2] === 0) throw scanner.error("it has no faces", "Give a surface of triangles.");
    while (scanner.hasMore()) {
      if (!scanner.word().endsWith("Binary")) continue;
      throw scanner.error("its vertices are binary", "Save it with plain GtsVertex vertices, as text.");
    }
    return counts;
  });
}

/** Subclasses of vertices, edges and faces add columns of their own. */
function readRows(scanner: Scanner, count: number, read: () => void): void {
  for (let row = 0; row < count; row++) {
    scanner.row(() => {
      read();
      scanner.skipToBreak();
    });
  }
}

/** From 0, though the file counts from 1. */
function readIndex(scanner: Scanner, item: string, count: number): number {
  const number = scanner.whole(`the number of ${item}`);
  if (number >= 1 && number <= count) return number - 1;
  throw scanner.error(`the number of ${item} is ${number}, and must be from 1 to ${count}`);
}

/** A face runs along its first edge towards its second, whichever way the edges themselves point. */
function readFace(scanner: Scanner, ends: readonly number[]): number[] {
  const [first, second, third] = [0, 1, 2].map(() => {
    const edge = readIndex(scanner, "an edge", ends.length / 2);
    return ends.slice(2 * edge, 2 * edge + 2);
  });
  const [a, b] = second.includes(first[1]) ? first : first.reverse();
  const c = second[0] === b ? second[1] : second[0];
  if (second.includes(b) && a !== c && third.includes(a) && third.includes(c)) return [a, b, c];
  throw scanner.error("the three edges of a face do not make a triangle");
}

export function readGtsSurface(scanner: Scanner): VertexData {
  scanner.owner = "GTS file";
  scanner.commentMarks = COMMENT_MARKS;
  const [vertexCount, edgeCount, faceCount] = readHeader(scanner);
  const positions: number[] = [];
  const ends: number[] = [];
  const triangles: number[] = [];
  readRows(scanner, vertexCount, () => {
    for (let axis = 0; axis < 3; axis++) positions.push(scanner.coordinate(FLOAT64));
  });
  readRows(scanner, edgeCount, () => {
    const [from, to] = [0, 1].map(() => readIndex(scanner, "a vertex", vertexCount));
    if (from === to) throw scanner.error(`an edge joins vertex ${from + 1} to itself`);
    ends.push(from, to);
  });
  readRows(scanner, faceCount, () => triangles.push(...readFace(scanner, ends)));
  if (scanner.hasMore()) {
    throw scanner.unexpected(scanner.word(), "the end of the file", "Check the counts in its first line.");
  }
  return surfaceData(positions, triangles);
}
