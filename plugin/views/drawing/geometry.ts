import type { Buffer } from "@babylonjs/core/Buffers/buffer.js";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { Fields, Struct } from "../../../src/gpu/struct.js";
import { createSharedVertexBuffer } from "../../engine/presenter.js";
import type { PassContext } from "../flowReader.js";
import type { ViewSource } from "../viewSource.js";

/** The two triangles of a quad whose corners come row by row. */
export const QUAD_CORNERS = [0, 1, 2, 2, 1, 3];

/**
 * Babylon sorts what is transparent by its centre, so a view and a glass tank round it would trade places as the camera
 * orbits. This counts as lying at its box's far side, and behind the views of the layers in front of its own.
 */
class FarSideSubMesh extends SubMesh {
  private readonly farSide = new BoundingInfo(Vector3.Zero(), Vector3.Zero());

  public override getBoundingInfo(): BoundingInfo {
    const mesh = this.getMesh();
    const { centerWorld, radiusWorld } = mesh.getBoundingInfo().boundingSphere;
    const eye = mesh.getScene().activeCamera?.globalPosition ?? centerWorld;
    const reach = radiusWorld * (1 + 0.001 * (mesh.material?.zOffsetUnits ?? 0));
    const distance = Vector3.Distance(eye, centerWorld) + reach;
    this.farSide.boundingSphere.centerWorld.copyFrom(eye).addInPlaceFromFloats(distance, 0, 0);
    return this.farSide;
  }
}

/** Gives a mesh one sub-mesh for all its triangles. */
export function sortAtFarSide(mesh: Mesh): void {
  const indexCount = mesh.getTotalIndices();
  mesh.releaseSubMeshes();
  if (indexCount > 0) {
    // What is always drawn lies on the bodies, or over everything, and is sorted as they are.
    const Part = mesh.alwaysSelectAsActiveMesh ? SubMesh : FarSideSubMesh;
    new Part(0, 0, mesh.getTotalVertices(), 0, indexCount, mesh, mesh, false);
  }
}

/** Draws triangles from records, each of whose fields is an attribute. The CPU may not know them, so the bounds are the box's. */
export function setGeometry<F extends Fields>(
  source: ViewSource,
  mesh: Mesh,
  { data, struct, count }: { data: DataBuffer | Buffer; struct: Struct<F>; count: number },
  indices: Uint32Array,
): void {
  mesh.geometry?.dispose();
  if (indices.length > 0) {
    mesh.setIndices(indices, count);
    for (const kind of struct.names) {
      const layout = { stride: struct.words, offset: struct.offsetOf(kind), size: struct.sizeOf(kind) };
      mesh.setVerticesBuffer(createSharedVertexBuffer(mesh.getEngine(), data, kind, layout), true, count);
    }
  }
  sortAtFarSide(mesh);
  mesh.setBoundingInfo(
    new BoundingInfo(Vector3.Zero(), new Vector3(...source.grid.extent), mesh.computeWorldMatrix(true)),
  );
}

/** Draws triangles from the first `count` records that a kernel writes. */
export function setGpuGeometry<F extends Fields>(
  { source, presenter }: PassContext,
  mesh: Mesh,
  { vertices, struct, count }: { vertices: GpuBuffer; struct: Struct<F>; count: number },
  indices: Uint32Array,
): void {
  const data = presenter.vertices(vertices, Math.max(1, count) * struct.bytes);
  setGeometry(source, mesh, { data, struct, count }, indices);
}

/** The triangles of `count` strips of so many quads each. A strip's vertices come in pairs, from one end to the other. */
export function stripIndices(count: number, quads: number): Uint32Array {
  const corners = QUAD_CORNERS.length;
  return new Uint32Array(count * quads * corners).map((_, index) => {
    const quad = Math.floor(index / corners);
    return 2 * (quad + Math.floor(quad / quads)) + QUAD_CORNERS[index % corners];
  });
}
