import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import { setLocalMatrix } from "../sceneInternals.js";
import type { Surface } from "./surface.js";

/** Returns the function that puts a node back where it is now, within its parent. */
export function snapshotPlacing(node: TransformNode): () => void {
  const [position, rotation] = [node.position.clone(), node.rotation.clone()];
  const quaternion = node.rotationQuaternion?.clone();
  return () => {
    node.position.copyFrom(position);
    node.rotation.copyFrom(rotation);
    node.rotationQuaternion = quaternion?.clone() ?? null;
  };
}

/** Returns the function that puts back all that deforms a body: its children, bones, morph weights and edited vertices. */
export function snapshotDeformation(
  root: TransformNode,
  surfaces: readonly Surface[],
  followsEdits: boolean,
): () => void {
  const nodes = new Set<TransformNode>();
  const restorers: (() => void)[] = [];
  for (const { mesh, owner } of surfaces) {
    for (let node: Node | null = mesh; node && node !== root; node = node.parent) {
      if (node instanceof TransformNode) nodes.add(node);
    }
    for (const bone of owner.skeleton?.bones ?? []) {
      const [linked, matrix] = [bone.getTransformNode(), bone.getLocalMatrix().clone()];
      if (linked) nodes.add(linked);
      else restorers.push(() => setLocalMatrix(bone, matrix));
    }
    const morphs = owner.morphTargetManager;
    for (let index = 0; morphs && index < morphs.numTargets; index++) {
      const target = morphs.getTarget(index);
      const { influence } = target;
      restorers.push(() => (target.influence = influence));
    }
    const positions = followsEdits && owner.getVerticesData(VertexBuffer.PositionKind, false, true);
    if (positions && owner.isVertexBufferUpdatable(VertexBuffer.PositionKind)) {
      restorers.push(() => {
        if (3 * owner.getTotalVertices() === positions.length) {
          owner.updateVerticesData(VertexBuffer.PositionKind, positions.slice());
        }
      });
    }
  }
  nodes.delete(root);
  restorers.push(...[...nodes].map(snapshotPlacing));
  return () => restorers.forEach((restore) => restore());
}
