import type { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { readAffineToRef, type Affine } from "./affine.js";

/** How many thin instances the node draws: 0 if it has none. */
export function thinInstanceCount(node: Node): number {
  return node instanceof Mesh ? node.thinInstanceCount : 0;
}

/** A vertex buffer forgets its array at the first update, though the mesh goes on using that array. */
const matrixArrays = new WeakMap<VertexBuffer, Float32Array>();

/** The live array of matrices, which unlike `thinInstanceGetWorldMatrices` shows edits made in place. */
function matrixArray(mesh: Mesh): Float32Array | undefined {
  const buffer = mesh.getVertexBuffer("world0");
  if (!buffer) return undefined;
  const data = buffer.getData();
  if (data instanceof Float32Array) matrixArrays.set(buffer, data);
  return matrixArrays.get(buffer);
}

/** A thin instance's matrix, relative to its mesh. All zeros if there is no such instance. */
export function readThinInstanceToRef(node: Node, index: number, result: Affine): Affine {
  if (!(node instanceof Mesh) || index >= node.thinInstanceCount) return result.fill(0);
  const array = matrixArray(node);
  if (array) return readAffineToRef(array, 16 * index, result);
  const matrix = node.thinInstanceGetWorldMatrices().at(index);
  return matrix ? readAffineToRef(matrix.m, 0, result) : result.fill(0);
}
