import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { FloatArray } from "@babylonjs/core/types.js";
import { AFFINE_LENGTH, composeToRef, createAffine, readAffineToRef, type Affine } from "./affine.js";
import { indicesOf, ownerOf, triangleCount, type SurfaceMesh } from "./triangles.js";

/** Vertices of an updatable mesh that are watched for edits. */
const PROBE_COUNT = 128;
const INFLUENCES_PER_BUFFER = 4;
const SKIN_KINDS = [
  [VertexBuffer.MatricesIndicesKind, VertexBuffer.MatricesWeightsKind],
  [VertexBuffer.MatricesIndicesExtraKind, VertexBuffer.MatricesWeightsExtraKind],
];

const bone = createAffine();

/** Whether bones or morph targets can move the mesh's vertices. */
export function isAnimatable(owner: Mesh): boolean {
  return isSkinned(owner) || (owner.morphTargetManager?.numTargets ?? 0) > 0;
}

function isSkinned(owner: Mesh): boolean {
  return owner.skeleton !== null && SKIN_KINDS[0].every((kind) => owner.isVerticesDataPresent(kind));
}

/** The vertex data of one mesh, with the structure that it had when it was read. */
export class Surface {
  public readonly owner: Mesh;
  public readonly vertexCount: number;
  public readonly triangleCount: number;
  /** The matrices that place its vertices: one for the mesh itself, then one for each bone. */
  public readonly matrixCount: number;
  /** The positions of each morph target, or null for one that moves none. */
  public readonly morphTargets: readonly (FloatArray | null)[];
  private readonly skin: { bones: FloatArray; weights: FloatArray }[] = [];
  private readonly structure: readonly unknown[];
  private readonly positionBuffer: VertexBuffer | null;
  private readonly probes: number[] = [];

  public constructor(public readonly mesh: SurfaceMesh) {
    const owner = (this.owner = ownerOf(mesh));
    const morphs = owner.morphTargetManager;
    this.vertexCount = owner.getTotalVertices();
    this.triangleCount = triangleCount(owner);
    this.matrixCount = 1 + (isSkinned(owner) ? (owner.skeleton?.bones.length ?? 0) : 0);
    this.morphTargets = Array.from(
      { length: morphs?.numTargets ?? 0 },
      (_, target) => morphs?.getTarget(target).getPositions() ?? null,
    );
    for (const kinds of this.matrixCount > 1 ? SKIN_KINDS : []) {
      const [bones, weights] = kinds.map((kind) => owner.getVerticesData(kind));
      if (bones && weights) this.skin.push({ bones, weights });
    }
    const positions = this.readPositions();
    this.positionBuffer = owner.getVertexBuffer(VertexBuffer.PositionKind);
    this.structure = this.readStructure();
    if (this.positionBuffer?.isUpdatable()) this.forEachProbe((at) => this.probes.push(positions[at]));
  }

  /** The live positions, before morphing and skinning. */
  public readPositions(): FloatArray {
    const { owner } = this;
    // Skinning on the CPU overwrites the vertex buffer with its result.
    const isOverwritten = this.matrixCount > 1 && !owner.computeBonesUsingShaders;
    const original = isOverwritten ? owner.setPositionsForCPUSkinning() : null;
    return original ?? owner.getVerticesData(VertexBuffer.PositionKind) ?? [];
  }

  /** Writes `matrixCount` maps from the vertices' space, given the one that places the mesh. */
  public readMatrices(placement: Affine, target: Float32Array | Float64Array, offset: number): void {
    target.set(placement, offset);
    const { skeleton } = this.owner;
    if (this.matrixCount === 1 || !skeleton) return;
    // Forced, because with no render loop the frame never changes. It also copies in linked nodes.
    skeleton.prepare(true);
    const matrices = skeleton.getTransformMatrices(this.owner);
    for (let index = 1; index < this.matrixCount; index++) {
      composeToRef(readAffineToRef(matrices, 16 * (index - 1), bone), placement, bone);
      target.set(bone, offset + AFFINE_LENGTH * index);
    }
  }

  /** Writes the weight of each morph target. */
  public readMorphWeights(target: Float32Array | Float64Array, offset: number): void {
    const morphs = this.owner.morphTargetManager;
    const count = Math.min(this.morphTargets.length, morphs?.numTargets ?? 0);
    for (let index = 0; index < count; index++)
      target[offset + index] = morphs?.getTarget(index).influence ?? 0;
  }

  /** Visits the matrices that place a vertex. Their weights are positive and sum to one. */
  public forEachInfluence(vertex: number, visit: (matrix: number, weight: number) => void): void {
    const count = Math.min(this.owner.numBoneInfluencers, INFLUENCES_PER_BUFFER * this.skin.length);
    let total = 0;
    for (let pass = 0; pass < 2; pass++) {
      for (let slot = 0; slot < count; slot++) {
        const { bones, weights } = this.skin[Math.floor(slot / INFLUENCES_PER_BUFFER)];
        const at = INFLUENCES_PER_BUFFER * vertex + (slot % INFLUENCES_PER_BUFFER);
        if (!(weights[at] > 0)) continue;
        if (pass === 0) total += weights[at];
        else visit(bones[at] + 1 < this.matrixCount ? bones[at] + 1 : 0, weights[at] / total);
      }
    }
    if (total === 0) visit(0, 1);
  }

  /** Whether its geometry, indices, skeleton or morph targets were replaced. */
  public isRestructured(): boolean {
    return this.readStructure().some((item, index) => item !== this.structure[index]);
  }

  /** Whether the positions were replaced, or a watched one moved further than `tolerance`, in their space. */
  public isEdited(tolerance: number): boolean {
    if (this.owner.getVertexBuffer(VertexBuffer.PositionKind) !== this.positionBuffer) return true;
    if (this.probes.length === 0) return false;
    const positions = this.readPositions();
    let probe = 0;
    let largest = 0;
    this.forEachProbe((at) => (largest = Math.max(largest, Math.abs(positions[at] - this.probes[probe++]))));
    return largest > tolerance;
  }

  private forEachProbe(visit: (coordinate: number) => void): void {
    const stride = Math.ceil(this.vertexCount / PROBE_COUNT);
    for (let vertex = 0; vertex < this.vertexCount; vertex += stride) {
      for (let axis = 0; axis < 3; axis++) visit(3 * vertex + axis);
    }
  }

  private readStructure(): unknown[] {
    const { owner } = this;
    const { geometry, skeleton, morphTargetManager } = owner;
    const counts = [owner.getTotalVertices(), skeleton?.bones.length, morphTargetManager?.numTargets];
    return [geometry, indicesOf(owner), skeleton, morphTargetManager, ...counts];
  }
}
