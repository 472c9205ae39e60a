import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { STENCIL_SIZE } from "../../../src/loads/surface/vertexStencils.js";
import { toSpaceOf } from "../../soft/drawing/placement.js";
import type { PassContext } from "../flowReader.js";
import { PaintedBody, PaintedVertex, RefinedVertex } from "./paintKernels.js";
import type { PaintMesh } from "./paintMesh.js";
import type { RefinedSurface } from "./refinedSurface.js";
import { deformedPositions, RefinementCache } from "./refinementCache.js";
import type { ShownBody } from "./shownBodies.js";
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
    private readonly context: PassContext,
    private readonly mesh: PaintMesh,
  ) {
    const { gpu } = context;
    this.buffers = {
      bodies: gpu.buffer("painted bodies", PaintedBody.bytes),
      refined: gpu.buffer("refined vertices", RefinedVertex.bytes),
      sides: gpu.buffer("refined markers", STENCIL_BYTES),
      weights: gpu.buffer("refined weights", STENCIL_BYTES),
      vertices: gpu.buffer("painted vertices", PaintedVertex.bytes),
    };
    this.follower = new SoftFollower(gpu, this.buffers.refined);
  }

  /** Reads the meshes themselves, which may be ahead of the fluid, so that the paint never comes off them. Returns the bodies that have their paint. */
  public follow(bodies: readonly ShownBody[]): readonly ShownBody[] {
    const { grid, origin } = this.context.source;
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
    const toWorld = Float64Array.of(unit, 0, 0, 0, unit, 0, 0, 0, unit, ...origin.asArray());
    const records = PaintedBody.allocate(shown.length);
    const followed: FollowedSurface[] = [];
    shown.forEach((one, body) => {
      const { refined, firstMarker, endMarker } = one;
      PaintedBody.write(records, body, {
        rotation: [0, 0, 0, 1],
        firstStress: 2 * firstMarker,
        endStress: 2 * endMarker,
      });
      if ("vertices" in one) {
        const placement = toSpaceOf(toWorld, one.world);
        followed.push({ refined, firstVertex: this.firstVertices[body], vertices: one.vertices, placement });
        return;
      }
      const { pose, bound } = one;
      const position = pose.position.subtract(origin).scaleInPlace(1 / unit);
      PaintedBody.write(records, body, { position: position.asArray(), rotation: pose.rotation.asArray() });
      const positions = bound.rig && deformedPositions(bound, refined);
      if (positions) {
        this.writePositions(body, positions, true);
      }
    });
    this.buffers.bodies.write(records);
    this.mesh.setPoses(records, origin);
    this.follower.follow(followed);
    return shown;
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
      buffers.sides.write(refined.sides, first * STENCIL_BYTES);
      buffers.weights.write(refined.weights, first * STENCIL_BYTES);
      for (const vertex of refined.indices) indices[corner++] = first + vertex;
    });
    mesh.setGeometry(buffers.vertices, vertexCount, indices);
    shown.forEach((one, body) => this.writePositions(body, one.refined.positions, "pose" in one));
    this.surfaces = surfaces;
    this.vertexCount = vertexCount;
  }

  private writePositions(body: number, positions: Float64Array, hasPose: boolean): void {
    const floats = new Float32Array((RefinedVertex.words * positions.length) / 3);
    const integers = new Uint32Array(floats.buffer);
    const [positionAt, bodyAt] = [RefinedVertex.offsetOf("position"), RefinedVertex.offsetOf("body")];
    for (let from = 0, to = 0; from < positions.length; to += RefinedVertex.words) {
      for (let axis = 0; axis < 3; axis++) floats[to + positionAt + axis] = positions[from++];
      integers[to + bodyAt] = body;
    }
    this.buffers.refined.write(floats, this.firstVertices[body] * RefinedVertex.bytes);
    if (hasPose) {
      this.mesh.setPositions(this.firstVertices[body], body, positions);
    }
  }
}
