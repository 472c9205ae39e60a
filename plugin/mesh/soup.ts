import { FluidError } from "../../src/fluidError.js";
import type { TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../src/immersed/shape/slices.js";
import { AFFINE_LENGTH, type Affine } from "./affine.js";
import type { Surface } from "./surface.js";
import { cornerReader } from "./triangles.js";

/** One copy of a mesh within a body. Its vertices and triangles follow those of the piece before it. */
export interface Piece {
  readonly surface: Surface;
  /** Which of the mesh's thin instances it is, if any. */
  readonly thinIndex?: number;
  /** From the mesh's space to the pose's frame, in grid units, when the soup was read. */
  readonly placement: Affine;
  /** The largest size of each coordinate in the mesh's space. Set by `readPieces`. */
  readonly extent: Float64Array;
}

/** What an animation could change between two slices of the reading. */
interface Snapshot {
  readonly positions: ArrayLike<number>;
  readonly matrices: Float64Array;
  readonly morphs: readonly { readonly target: ArrayLike<number>; readonly weight: number }[];
  readonly vertexAt: (triangle: number, corner: number) => number;
}

/** The pieces' triangles, morphed and skinned as they are at the first slice. */
export function* readPieces(pieces: readonly Piece[]): Sliced<TriangleSoup> {
  const copies = new Map<Surface, ArrayLike<number>>();
  const snapshots = pieces.map((piece) => {
    const positions = copies.get(piece.surface) ?? piece.surface.readPositions().slice();
    copies.set(piece.surface, positions);
    return takeSnapshot(piece, positions);
  });
  const positions = new Float64Array(3 * pieces.reduce((sum, { surface }) => sum + surface.vertexCount, 0));
  const indices = new Uint32Array(3 * pieces.reduce((sum, { surface }) => sum + surface.triangleCount, 0));
  let firstVertex = 0;
  let corners = 0;
  for (const [index, piece] of pieces.entries()) {
    const { vertexCount, triangleCount, mesh } = piece.surface;
    const snapshot = snapshots[index];
    yield* placeVertices(piece, snapshot, positions.subarray(3 * firstVertex));
    yield* forEachSliced(triangleCount, LIGHT_ITEMS, (triangle) => {
      for (let corner = 0; corner < 3; corner++) {
        const vertex = snapshot.vertexAt(triangle, corner);
        if (!(vertex >= 0 && vertex < vertexCount)) {
          const cause = `"${mesh.name}" has ${vertexCount} vertices, and an index of ${vertex}`;
          throw new FluidError("INVALID_MESH", `${cause}. Correct its indices.`);
        }
        indices[corners++] = firstVertex + vertex;
      }
    });
    firstVertex += vertexCount;
  }
  return { positions, indices };
}

function takeSnapshot({ surface, placement }: Piece, positions: ArrayLike<number>): Snapshot {
  const matrices = new Float64Array(AFFINE_LENGTH * surface.matrixCount);
  const weights = new Float64Array(surface.morphTargets.length);
  surface.readMatrices(placement, matrices, 0);
  surface.readMorphWeights(weights, 0);
  const morphs = surface.morphTargets.flatMap((target, index) =>
    target && weights[index] !== 0 ? [{ target, weight: weights[index] }] : [],
  );
  return { positions, matrices, morphs, vertexAt: cornerReader(surface.owner) };
}

function* placeVertices({ surface, extent }: Piece, snapshot: Snapshot, result: Float64Array): Sliced {
  const { positions, matrices, morphs } = snapshot;
  const point = new Float64Array(3);
  let start = 0;
  const addInfluence = (matrix: number, weight: number): void => {
    for (let axis = 0; axis < 3; axis++) {
      const at = AFFINE_LENGTH * matrix + axis;
      const turned = point[0] * matrices[at] + point[1] * matrices[at + 3] + point[2] * matrices[at + 6];
      result[start + axis] += weight * (turned + matrices[at + 9]);
    }
  };
  yield* forEachSliced(surface.vertexCount, Math.ceil(LIGHT_ITEMS / (1 + morphs.length)), (vertex) => {
    start = 3 * vertex;
    for (let axis = 0; axis < 3; axis++) {
      const base = positions[start + axis];
      point[axis] = base;
      for (const { target, weight } of morphs) point[axis] += weight * (target[start + axis] - base);
      if (Math.abs(point[axis]) > extent[axis]) extent[axis] = Math.abs(point[axis]);
    }
    surface.forEachInfluence(vertex, addInfluence);
  });
}
