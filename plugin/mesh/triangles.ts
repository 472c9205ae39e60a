import { Constants } from "@babylonjs/core/Engines/constants.js";
import { InstancedMesh } from "@babylonjs/core/Meshes/instancedMesh.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Node } from "@babylonjs/core/node.js";
import type { IndicesArray } from "@babylonjs/core/types.js";

/** Classes whose indices do not describe a surface, whatever their material. */
const NOT_SURFACES = /LinesMesh|GreasedLine|GaussianSplatting/;

export type SurfaceMesh = Mesh | InstancedMesh;

/** The mesh that owns the vertices, skeleton and morph targets. */
export function ownerOf(mesh: SurfaceMesh): Mesh {
  return mesh instanceof InstancedMesh ? mesh.sourceMesh : mesh;
}

/** The indices, or nothing if the vertices are drawn in order. */
export function indicesOf(owner: Mesh): IndicesArray | undefined {
  const indices = owner.isUnIndexed ? null : owner.getIndices();
  return indices?.length ? indices : undefined;
}

function fillModeOf(owner: Mesh): number {
  return owner.overrideRenderingFillMode ?? owner.material?.fillMode ?? Constants.MATERIAL_TriangleFillMode;
}

/** The triangles in one copy of a mesh: none if it draws points or lines. */
export function triangleCount(owner: Mesh): number {
  if (NOT_SURFACES.test(owner.getClassName()) || owner.getTotalVertices() === 0) return 0;
  const corners = indicesOf(owner)?.length ?? owner.getTotalVertices();
  switch (fillModeOf(owner)) {
    case Constants.MATERIAL_TriangleFillMode:
    case Constants.MATERIAL_WireFrameFillMode:
      return Math.floor(corners / 3);
    case Constants.MATERIAL_TriangleStripDrawMode:
    case Constants.MATERIAL_TriangleFanDrawMode:
      return Math.max(0, corners - 2);
    default:
      return 0;
  }
}

/** Returns a function that gives the vertex at a corner of a triangle. */
export function cornerReader(owner: Mesh): (triangle: number, corner: number) => number {
  const indices = indicesOf(owner);
  const vertexAt = (place: number): number => (indices ? indices[place] : place);
  switch (fillModeOf(owner)) {
    case Constants.MATERIAL_TriangleStripDrawMode:
      return (triangle, corner) => vertexAt(triangle + (triangle % 2 === 0 ? corner : 2 - corner));
    case Constants.MATERIAL_TriangleFanDrawMode:
      return (triangle, corner) => vertexAt(corner === 0 ? 0 : triangle + corner);
    default:
      return (triangle, corner) => vertexAt(3 * triangle + corner);
  }
}

/** The meshes that are soft bodies in any volume. They are no part of the rigid body of an ancestor. */
export const softMeshes = new WeakSet<Node>();

/** The node and its enabled descendants, where they have rigid triangles. The node counts even if disabled. */
export function listSurfaces(node: Node, surfaces: SurfaceMesh[] = []): SurfaceMesh[] {
  if (node.isDisposed()) return surfaces;
  const isMesh = node instanceof Mesh || node instanceof InstancedMesh;
  if (isMesh && !softMeshes.has(node) && triangleCount(ownerOf(node)) > 0) {
    surfaces.push(node);
  }
  for (const child of node.getChildren()) {
    if (child.isEnabled(false)) listSurfaces(child, surfaces);
  }
  return surfaces;
}
