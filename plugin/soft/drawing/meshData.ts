import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { MorphTarget } from "@babylonjs/core/Morph/morphTarget.js";
import type { FloatArray, IndicesArray } from "@babylonjs/core/types.js";
import { triple } from "../../../src/grid/grid.js";
import { addScaled } from "../../../src/math/vectors.js";
import { AFFINE_LENGTH, createAffine } from "../../mesh/affine.js";
import { isAnimatable, type Surface } from "../../mesh/surface.js";
import { indicesOf } from "../../mesh/triangles.js";
import { mapVector } from "./placement.js";

/** Attributes of bones and morph targets, whose work is baked in. */
const POSING_KINDS = /^(matrices(Indices|Weights)|(position|normal|tangent|uv2?_)\d)/;

export interface Attribute {
  /** Numbers for each vertex. */
  readonly size: number;
  readonly values: Float32Array;
}

/** A sub-mesh: a run of the indices, or of the vertices if there are no indices. */
export interface Part {
  readonly materialIndex: number;
  readonly start: number;
  readonly count: number;
}

/** A geometry on the CPU. */
export interface MeshData {
  /** By Babylon's kinds. There is always a position. */
  readonly attributes: Readonly<Record<string, Attribute>>;
  /** Nothing if the vertices are drawn in order. */
  readonly indices?: IndicesArray;
  readonly parts: readonly Part[];
}

export function readParts(mesh: Mesh): Pick<MeshData, "indices" | "parts"> {
  const indices = indicesOf(mesh)?.slice();
  const parts = mesh.subMeshes.map((part) => ({
    materialIndex: part.materialIndex,
    start: indices ? part.indexStart : part.verticesStart,
    count: indices ? part.indexCount : part.verticesCount,
  }));
  return { indices, parts };
}

/** Copies of a mesh's attributes, in the pose that gave these positions. */
export function readAttributes(surface: Surface, positions: Float64Array): MeshData["attributes"] {
  const { owner, vertexCount } = surface;
  const attributes: Record<string, Attribute> = {};
  for (const kind of owner.getVerticesDataKinds()) {
    const buffer = owner.getVertexBuffer(kind);
    const values = buffer?.getIsInstanced() || POSING_KINDS.test(kind) ? null : owner.getVerticesData(kind);
    if (!buffer || !values) continue;
    const size = buffer.getSize();
    attributes[kind] = { size, values: new Float32Array(values).subarray(0, size * vertexCount) };
  }
  attributes[VertexBuffer.PositionKind] = { size: 3, values: new Float32Array(positions) };
  if (!isAnimatable(owner)) return attributes;
  if (VertexBuffer.NormalKind in attributes) {
    const normals = attributes[VertexBuffer.NormalKind];
    // Skinning on the CPU overwrites the vertex buffer with its result.
    const isOverwritten = surface.matrixCount > 1 && !owner.computeBonesUsingShaders;
    normals.values.set((isOverwritten ? owner.setNormalsForCPUSkinning() : null) ?? normals.values);
    poseDirections(surface, normals, (target) => target.getNormals());
  }
  if (VertexBuffer.TangentKind in attributes) {
    poseDirections(surface, attributes[VertexBuffer.TangentKind], (target) => target.getTangents());
  }
  return attributes;
}

/** Morphs and skins normals or tangents in place, as Babylon's vertex shaders do. */
function poseDirections(
  surface: Surface,
  { size, values }: Attribute,
  directionsOf: (target: MorphTarget) => FloatArray | null,
): void {
  const matrices = new Float64Array(AFFINE_LENGTH * surface.matrixCount);
  surface.readMatrices(createAffine(), matrices, 0);
  const morphs = surface.morphTargets.flatMap((_, index) => {
    const target = surface.owner.morphTargetManager?.getTarget(index);
    const directions = target?.influence ? directionsOf(target) : null;
    return target && directions ? [{ directions, weight: target.influence }] : [];
  });
  for (let vertex = 0; vertex < surface.vertexCount; vertex++) {
    const morphed = triple((axis) => {
      const base = values[size * vertex + axis];
      return morphs.reduce(
        (sum, morph) => sum + morph.weight * (morph.directions[3 * vertex + axis] - base),
        base,
      );
    });
    let posed = triple(() => 0);
    surface.forEachInfluence(vertex, (matrix, weight) => {
      posed = addScaled(posed, mapVector(matrices.subarray(AFFINE_LENGTH * matrix), morphed), weight);
    });
    values.set(posed, size * vertex);
  }
}
