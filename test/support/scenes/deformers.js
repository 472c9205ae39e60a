import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget.js";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { range } from "./measures.js";

export const positionsOf = (mesh) => Float32Array.from(mesh.getVerticesData(VertexBuffer.PositionKind));

/** Gives the mesh one morph target, and returns it. */
export function addMorphTarget(mesh, positions) {
  const target = new MorphTarget("target", 0, mesh.getScene());
  target.setPositions(positions);
  const manager = new MorphTargetManager(mesh.getScene());
  manager.addTarget(target);
  mesh.morphTargetManager = manager;
  return target;
}

/** Binds every vertex of the mesh to one bone, and returns it. */
export function addBone(mesh) {
  const skeleton = new Skeleton("skeleton", "skeleton", mesh.getScene());
  const bone = new Bone("bone", skeleton, null, Matrix.Identity());
  const perVertex = (values) => range(mesh.getTotalVertices()).flatMap(() => values);
  mesh.setVerticesData(VertexBuffer.MatricesIndicesKind, perVertex([0, 0, 0, 0]));
  mesh.setVerticesData(VertexBuffer.MatricesWeightsKind, perVertex([1, 0, 0, 0]));
  mesh.skeleton = skeleton;
  return bone;
}
