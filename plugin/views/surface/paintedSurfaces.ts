import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { STENCIL_SIZE } from "../../../src/loads/surface/vertexStencils.js";
import { toSpaceOf } from "../../soft/drawing/placement.js";
import type { ViewSource } from "../viewSource.js";
import { PaintedBody, PaintedVertex, RefinedVertex } from "./paintKernels.js";
import { setPaintGeometry } from "./paintMesh.js";
import type { RefinedSurface } from "./refinedSurface.js";
import { deformedPositions, RefinementCache } from "./refinementCache.js";
import { listShownBodies, type ShownBody } from "./shownBodies.js";
import { SoftFollower, type FollowedSurface } from "./softFollower.js";

const STENCIL_BYTES = 4 * STENCIL_SIZE;

/** The refined surfaces of all of a volume's bodies, end to end on the GPU, where their meshes are now. */
export class PaintedSurfaces {
  public readonly buffers: Record<"bodies" | "refined" | "sides" | "weights" | "vertices", GpuBuffer>;
  public vertexCount = 0;
  private readonly cache = new RefinementCache();
  private readonly follower: SoftFollower;
  private surfaces: readonly RefinedSurface[] = [];
  private firstVertices: readonly number[] = [];

  public constructor(
    private readonly source: ViewSource,
    gpu: GpuContext,
    private readonly mesh: Mesh,
  ) {
    this.buffers = {
      bodies: gpu.buffer("painted bodies", PaintedBody.bytes),
      refined: gpu.buffer("refined vertices", RefinedVertex.bytes),
      sides: gpu.buffer("refined markers", STENCIL_BYTES),
      weights: gpu.buffer("refined weights", STENCIL_BYTES),
      vertices: gpu.buffer("painted vertices", PaintedVertex.bytes),
    };
    this.follower = new SoftFollower(gpu, this.buffers.refined);
  }

  /** Reads the meshes themselves, which may be ahead of the fluid, so that the paint never comes off them. */
  public follow(): void {
    const { grid } = this.source;
    const bodies = listShownBodies(this.source, grid.dimensions);
    const built = this.cache.surfacesOf(bodies);
    const shown = bodies.flatMap((one, index) => {
      const refined = built[index];
      return refined ? { ...one, refined } : [];
    });
    if (
      shown.length !== this.surfaces.length ||
      shown.some(({ refined }, body) => refined !== this.surfaces[body])
    ) {
      this.setSurfaces(shown);
    }

    const { unit } = grid;
    const toWorld = Float64Array.of(unit, 0, 0, 0, unit, 0, 0, 0, unit, ...this.mesh.position.asArray());
    const records = PaintedBody.allocate(shown.length);
    const followed: FollowedSurface[] = [];
    shown.forEach((one, body) => {
      const { refined, firstMarker } = one;
      PaintedBody.write(records, body, { rotation: [0, 0, 0, 1], firstStress: 2 * firstMarker });
      if ("vertices" in one) {
        const placement = toSpaceOf(toWorld, one.world);
        followed.push({ refined, firstVertex: this.firstVertices[body], vertices: one.vertices, placement });
        return;
      }
      const { pose, bound } = one;
      const position = pose.position.subtract(this.mesh.position).scaleInPlace(1 / unit);
      PaintedBody.write(records, body, { position: position.asArray(), rotation: pose.rotation.asArray() });
      const positions = bound.rig && deformedPositions(bound, refined);
      if (positions) {
        this.writePositions(body, positions);
      }
    });
    this.buffers.bodies.write(records);
    this.follower.follow(followed);
  }

  private setSurfaces(shown: readonly (ShownBody & { refined: RefinedSurface })[]): void {
    const surfaces = shown.map(({ refined }) => refined);
    const { buffers, mesh } = this;
    let vertexCount = 0;
    this.firstVertices = surfaces.map(
      ({ positions }) => (vertexCount += positions.length / 3) - positions.length / 3,
    );
    buffers.bodies.reserve(surfaces.length * PaintedBody.bytes);
    buffers.refined.reserve(vertexCount * RefinedVertex.bytes);
    buffers.sides.reserve(vertexCount * STENCIL_BYTES);
    buffers.weights.reserve(vertexCount * STENCIL_BYTES);
    buffers.vertices.reserve(vertexCount * PaintedVertex.bytes);
    this.follower.setSurfaces(
      shown.flatMap((one, body) =>
        "vertices" in one ? { refined: one.refined, firstVertex: this.firstVertices[body] } : [],
      ),
    );

    const indices = new Uint32Array(surfaces.reduce((sum, refined) => sum + refined.indices.length, 0));
    let corner = 0;
    surfaces.forEach((refined, body) => {
      const first = this.firstVertices[body];
      this.writePositions(body, refined.positions);
      buffers.sides.write(refined.sides, first * STENCIL_BYTES);
      buffers.weights.write(refined.weights, first * STENCIL_BYTES);
      for (const vertex of refined.indices) indices[corner++] = first + vertex;
    });
    setPaintGeometry(this.source, mesh, buffers.vertices, vertexCount, indices);
    this.surfaces = surfaces;
    this.vertexCount = vertexCount;
  }

  private writePositions(body: number, positions: Float64Array): void {
    const floats = new Float32Array((RefinedVertex.words * positions.length) / 3);
    const integers = new Uint32Array(floats.buffer);
    const [positionAt, bodyAt] = [RefinedVertex.offsetOf("position"), RefinedVertex.offsetOf("body")];
    for (let from = 0, to = 0; from < positions.length; to += RefinedVertex.words) {
      for (let axis = 0; axis < 3; axis++) floats[to + positionAt + axis] = positions[from++];
      integers[to + bodyAt] = body;
    }
    this.buffers.refined.write(floats, this.firstVertices[body] * RefinedVertex.bytes);
  }
}
