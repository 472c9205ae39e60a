import { decodeText, readLines, readPoint } from "./text.js";
import type { Triangles } from "./triangles.js";
import { triangulate } from "./triangulate.js";

/** Reads points and faces, and passes over materials and all else. OBJ is right-handed, and the scene is not. */
export function readObj(bytes: Uint8Array): Triangles {
  const positions: number[] = [];
  const indices: number[] = [];
  function readCorner(word: string): number {
    const number = Number(word.split("/", 1)[0]);
    const count = positions.length / 3;
    if (!Number.isInteger(number) || number === 0 || Math.abs(number) > count) {
      throw new Error(
        `a face names point "${word.slice(0, 20)}", of ${count} so far. Export the file again.`,
      );
    }
    return number > 0 ? number - 1 : count + number;
  }
  readLines(decodeText(bytes), ([keyword, ...words]) => {
    if (keyword === "v") {
      const [x, y, z] = readPoint(words);
      positions.push(x, y, -z);
    } else if (keyword === "f") {
      if (words.length < 3) {
        throw new Error(`a face has ${words.length} corners, and needs 3. Copy or export the file again.`);
      }
      triangulate(positions, words.map(readCorner)).forEach((corner) => indices.push(corner));
    }
  });
  return { positions, indices };
}
