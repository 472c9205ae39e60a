import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo.js";
import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import { createSharedVertexBuffer } from "../../engine/presenter.js";
import { holdGeometry } from "../../sceneInternals.js";
import { vertexStruct } from "./kernels.js";
import type { Attribute, MeshData } from "./meshData.js";
import type { Bounds } from "./placement.js";

const COMPUTED_KINDS = ["position", "normal", "tangent"] as const;

/** An attribute that a kernel fills. The CPU, as in `getVerticesData` and picking, sees it at rest. */
function createComputedBuffer(
  engine: AbstractEngine,
  vertices: DataBuffer,
  kind: (typeof COMPUTED_KINDS)[number],
  { size, values }: Attribute,
): VertexBuffer {
  const layout = { stride: vertexStruct.words, offset: vertexStruct.offsetOf(kind), size };
  const buffer = createSharedVertexBuffer(engine, vertices, kind, layout);
  buffer.getFloatData = (_, forceCopy) => (forceCopy ? values.slice() : values);
  return buffer;
}

/** A geometry with GPU-made vertices, which a mesh draws in place of its own until `dispose`. */
export class ProxyGeometry {
  private readonly geometry: Geometry;
  private readonly bounds = new BoundingInfo(Vector3.Zero(), Vector3.Zero());
  private readonly restoreGeometry: (target: Mesh) => void;
  private readonly releaseOwn: () => void;
  private readonly cloning: { remove(): void };

  public constructor(
    private readonly mesh: Mesh,
    { attributes, indices, parts }: MeshData,
    vertices: DataBuffer,
  ) {
    const own = mesh.geometry;
    const vertexCount = attributes.position.values.length / 3;
    this.restoreGeometry = rememberGeometry(mesh);
    const geometry = (this.geometry = new Geometry(Geometry.RandomId(), mesh.getScene()));
    for (const [kind, attribute] of Object.entries(attributes)) {
      const computed = COMPUTED_KINDS.find((name) => name === kind);
      const buffer = computed
        ? createComputedBuffer(mesh.getEngine(), vertices, computed, attribute)
        : new VertexBuffer(mesh.getEngine(), attribute.values, kind, { stride: attribute.size });
      geometry.setVerticesBuffer(buffer, vertexCount);
    }
    if (indices) geometry.setIndices(indices);
    mesh.morphTargetManager = null;
    mesh.isUnIndexed = !indices;
    geometry.applyToMesh(mesh);
    this.releaseOwn = holdGeometry(own, mesh);
    mesh.releaseSubMeshes();
    for (const { materialIndex, start, count } of parts) {
      const [first, used] = indices ? [0, vertexCount] : [start, count];
      new SubMesh(materialIndex, first, used, start, count, mesh, mesh, false).setBoundingInfo(this.bounds);
    }
    // Babylon would refresh the bounds from the vertices at rest.
    this.bounds.isLocked = true;
    mesh.setBoundingInfo(this.bounds);
    this.cloning = mesh.onClonedObservable.add((clone) => {
      if (clone instanceof Mesh && clone.geometry === geometry) this.restoreGeometry(clone);
    });
  }

  /** Takes bounds in the mesh's space, under the world matrix that it last computed. */
  public setBounds({ low, high }: Bounds): void {
    const { mesh, bounds } = this;
    bounds.reConstruct(new Vector3(...low), new Vector3(...high), mesh.worldMatrixFromCache);
    mesh.setBoundingInfo(bounds);
  }

  public dispose(): void {
    const { mesh, geometry } = this;
    this.cloning.remove();
    if (mesh.geometry === geometry) this.restoreGeometry(mesh);
    this.releaseOwn();
    if (!geometry.isDisposed()) geometry.dispose();
  }
}

/** Returns the function that gives a mesh the geometry, sub-meshes and morph targets that this one has now. */
function rememberGeometry({
  geometry,
  subMeshes,
  isUnIndexed,
  morphTargetManager,
}: Mesh): (target: Mesh) => void {
  const parts = [...subMeshes];
  return (target) => {
    target.isUnIndexed = isUnIndexed;
    geometry?.applyToMesh(target);
    target.releaseSubMeshes();
    for (const { materialIndex, verticesStart, verticesCount, indexStart, indexCount } of parts) {
      new SubMesh(materialIndex, verticesStart, verticesCount, indexStart, indexCount, target);
    }
    target.morphTargetManager = morphTargetManager;
  };
}
