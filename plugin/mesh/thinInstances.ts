import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import type { Node } from "@babylonjs/core/node.js";
import { thinInstanceMatrices } from "../sceneInternals.js";
import { readAffineToRef, type Affine } from "./affine.js";

/** How many thin instances the node draws: 0 if it has none. */
export function thinInstanceCount(node: Node): number {
  return node instanceof Mesh ? node.thinInstanceCount : 0;
}

/** A thin instance's matrix, relative to its mesh. All zeros if there is no such instance. */
export function readThinInstanceToRef(node: Node, index: number, result: Affine): Affine {
  if (!(node instanceof Mesh) || index >= node.thinInstanceCount) return result.fill(0);
  const array = thinInstanceMatrices(node);
  return array ? readAffineToRef(array, 16 * index, result) : result.fill(0);
}
