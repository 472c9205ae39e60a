import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { STENCIL_SIZE } from "../../../src/loads/surface/vertexStencils.js";
import { toSpaceOf } from "../../soft/drawing/placement.js";
import type { ViewSource } from "../viewSource.js";
import { PaintedBody, PaintedVertex, SkinVertex } from "./paintKernels.js";
import { setPaintGeometry } from "./paintMesh.js";
import type { Skin } from "./skin.js";
import { deformedPositions, SkinCache } from "./skinCache.js";
import { SkinCarrier, type CarriedSkin } from "./skinCarrier.js";
import { listWearers, type Wearer } from "./wearers.js";

const STENCIL_BYTES = 4 * STENCIL_SIZE;

/** The skins of all of a volume's bodies, end to end on the GPU, where their meshes are now. */
export class Coat {
  public readonly buffers: Record<"bodies" | "skin" | "sides" | "weights" | "vertices", GpuBuffer>;
  public vertexCount = 0;
  private readonly cache = new SkinCache();
  private readonly carrier: SkinCarrier;
  private skins: readonly Skin[] = [];
  private firstVertices: readonly number[] = [];

  public constructor(
    private readonly source: ViewSource,
    gpu: GpuContext,
    private readonly mesh: Mesh,
  ) {
    this.buffers = {
      bodies: gpu.buffer("painted bodies", PaintedBody.bytes),
      skin: gpu.buffer("skin vertices", SkinVertex.bytes),
      sides: gpu.buffer("skin markers", STENCIL_BYTES),
      weights: gpu.buffer("skin weights", STENCIL_BYTES),
      vertices: gpu.buffer("painted vertices", PaintedVertex.bytes),
    };
    this.carrier = new SkinCarrier(gpu, this.buffers.skin);
  }

  /** Reads the meshes themselves, which may be ahead of the fluid, so that the paint never comes off them. */
  public follow(): void {
    const { grid } = this.source;
    const wearers = listWearers(this.source, grid.dimensions);
    const built = this.cache.skinsOf(wearers);
    const shown = wearers.flatMap((wearer, index) => {
      const skin = built[index];
      return skin ? { ...wearer, skin } : [];
    });
    if (shown.length !== this.skins.length || shown.some(({ skin }, body) => skin !== this.skins[body])) {
      this.setSkins(shown);
    }

    const { unit } = grid;
    const toWorld = Float64Array.of(unit, 0, 0, 0, unit, 0, 0, 0, unit, ...this.mesh.position.asArray());
    const records = PaintedBody.allocate(shown.length);
    const carried: CarriedSkin[] = [];
    shown.forEach((wearer, body) => {
      const { skin, firstMarker } = wearer;
      PaintedBody.write(records, body, { rotation: [0, 0, 0, 1], firstStress: 2 * firstMarker });
      if ("vertices" in wearer) {
        const placement = toSpaceOf(toWorld, wearer.world);
        carried.push({ skin, firstVertex: this.firstVertices[body], vertices: wearer.vertices, placement });
        return;
      }
      const { pose, bound } = wearer;
      const position = pose.position.subtract(this.mesh.position).scaleInPlace(1 / unit);
      PaintedBody.write(records, body, { position: position.asArray(), rotation: pose.rotation.asArray() });
      const positions = bound.rig && deformedPositions(bound, skin);
      if (positions) {
        this.writePositions(body, positions);
      }
    });
    this.buffers.bodies.write(records);
    this.carrier.carry(carried);
  }

  private setSkins(shown: readonly (Wearer & { skin: Skin })[]): void {
    const skins = shown.map(({ skin }) => skin);
    const { buffers, mesh } = this;
    let vertexCount = 0;
    this.firstVertices = skins.map(
      ({ positions }) => (vertexCount += positions.length / 3) - positions.length / 3,
    );
    buffers.bodies.reserve(skins.length * PaintedBody.bytes);
    buffers.skin.reserve(vertexCount * SkinVertex.bytes);
    buffers.sides.reserve(vertexCount * STENCIL_BYTES);
    buffers.weights.reserve(vertexCount * STENCIL_BYTES);
    buffers.vertices.reserve(vertexCount * PaintedVertex.bytes);
    this.carrier.setSkins(
      shown.flatMap((wearer, body) =>
        "vertices" in wearer ? { skin: wearer.skin, firstVertex: this.firstVertices[body] } : [],
      ),
    );

    const indices = new Uint32Array(skins.reduce((sum, skin) => sum + skin.indices.length, 0));
    let corner = 0;
    skins.forEach((skin, body) => {
      const first = this.firstVertices[body];
      this.writePositions(body, skin.positions);
      buffers.sides.write(skin.sides, first * STENCIL_BYTES);
      buffers.weights.write(skin.weights, first * STENCIL_BYTES);
      for (const vertex of skin.indices) indices[corner++] = first + vertex;
    });
    setPaintGeometry(this.source, mesh, buffers.vertices, vertexCount, indices);
    this.skins = skins;
    this.vertexCount = vertexCount;
  }

  private writePositions(body: number, positions: Float64Array): void {
    const floats = new Float32Array((SkinVertex.words * positions.length) / 3);
    const integers = new Uint32Array(floats.buffer);
    const [positionAt, bodyAt] = [SkinVertex.offsetOf("position"), SkinVertex.offsetOf("body")];
    for (let from = 0, to = 0; from < positions.length; to += SkinVertex.words) {
      for (let axis = 0; axis < 3; axis++) floats[to + positionAt + axis] = positions[from++];
      integers[to + bodyAt] = body;
    }
    this.buffers.skin.write(floats, this.firstVertices[body] * SkinVertex.bytes);
  }
}
