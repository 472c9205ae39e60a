import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { chosen, reads, uniform, writes, type Kernel } from "../../../src/gpu/kernel.js";
import { Struct } from "../../../src/gpu/struct.js";
import type { Affine } from "../../mesh/affine.js";
import { vertexStruct } from "../../soft/drawing/kernels.js";
import { RefinedVertex } from "./paintKernels.js";
import type { RefinedSurface } from "./refinedSurface.js";

/** One refined surface's run of vertices, and the map from its mesh's space to the view's. */
const Placement = new Struct("Placement", {
  x: "vec3f",
  firstVertex: "u32",
  y: "vec3f",
  vertexCount: "u32",
  z: "vec3f",
  origin: "vec3f",
});

/** Where a vertex of a refined surface lies in a drawn triangle: the corners, and their barycentric weights. */
const Barycentric = new Struct("Barycentric", { corners: "vec3u", weights: "vec3f" });

const followWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index >= placement.vertexCount) {
    return;
  }
  let barycentric = barycentrics[placement.firstVertex + index];
  let corners = mat3x3f(drawn[barycentric.corners.x].position, drawn[barycentric.corners.y].position, drawn[barycentric.corners.z].position);
  refined[placement.firstVertex + index].position = placement.origin + mat3x3f(placement.x, placement.y, placement.z) * (corners * barycentric.weights);
}
`;

interface PlacedSurface {
  readonly refined: RefinedSurface;
  readonly firstVertex: number;
}

export interface FollowedSurface extends PlacedSurface {
  /** Those that its body draws, and the map from their space to the view's. */
  readonly vertices: GpuBuffer;
  readonly placement: Affine;
}

function barycentricsOf({ positions, parents }: RefinedSurface): DataView {
  const barycentrics = Barycentric.allocate(positions.length / 3);
  const ownCount = positions.length / 3 - parents.length / 2;
  const added: Map<number, number>[] = [];
  const sharesOf = (vertex: number): Map<number, number> =>
    vertex < ownCount ? new Map([[vertex, 1]]) : added[vertex - ownCount];
  for (let pair = 0; pair < parents.length; pair += 2) {
    const shares = new Map<number, number>();
    for (const [corner, share] of [...sharesOf(parents[pair]), ...sharesOf(parents[pair + 1])]) {
      shares.set(corner, (shares.get(corner) ?? 0) + share / 2);
    }
    added.push(shares);
  }
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    const shares = sharesOf(vertex);
    Barycentric.write(barycentrics, vertex, {
      corners: [...shares.keys(), 0, 0],
      weights: [...shares.values(), 0, 0],
    });
  }
  return barycentrics;
}

/** Moves the refined surfaces of soft bodies with the triangles that those draw, with no readback. */
export class SoftFollower {
  private readonly barycentrics: GpuBuffer;
  private readonly packed = new WeakMap<RefinedSurface, DataView>();
  /** One for each refined surface, since a write would reach the dispatches that were recorded before it. */
  private readonly parameters: GpuBuffer[] = [];
  private readonly kernel: Kernel;
  /** What the next dispatch binds. */
  private readonly next: { placement: GpuBuffer; drawn: GpuBuffer };

  /** @param refined - the vertices of all refined surfaces */
  public constructor(
    private readonly gpu: GpuContext,
    refined: GpuBuffer,
  ) {
    const barycentrics = (this.barycentrics = gpu.buffer("refined barycentrics", Barycentric.bytes));
    const next = (this.next = { placement: barycentrics, drawn: barycentrics });
    this.kernel = gpu.kernel({
      label: "follow soft surface",
      bindings: {
        placement: uniform(
          chosen(() => next.placement),
          Placement,
        ),
        drawn: reads(
          chosen(() => next.drawn),
          vertexStruct,
        ),
        barycentrics: reads(barycentrics, Barycentric),
        refined: writes(refined, RefinedVertex),
      },
      code: followWgsl,
    });
  }

  /** Takes them in the order of those vertices. */
  public setSurfaces(surfaces: readonly PlacedSurface[]): void {
    const last = surfaces.at(-1);
    this.barycentrics.reserve(
      last ? (last.firstVertex + last.refined.positions.length / 3) * Barycentric.bytes : 0,
    );
    for (const { refined, firstVertex } of surfaces) {
      const barycentrics = this.packed.get(refined) ?? barycentricsOf(refined);
      this.packed.set(refined, barycentrics);
      this.barycentrics.write(barycentrics, firstVertex * Barycentric.bytes);
    }
  }

  /** Records one dispatch for each. Submit between two calls. */
  public follow(surfaces: readonly FollowedSurface[]): void {
    const record = Placement.allocate(1);
    surfaces.forEach(({ refined, firstVertex, vertices, placement }, index) => {
      const [x, y, z, origin] = [0, 3, 6, 9].map((start) => placement.subarray(start));
      const vertexCount = refined.positions.length / 3;
      Placement.write(record, 0, { x, y, z, origin, firstVertex, vertexCount });
      this.next.placement = this.parameters[index] ??= this.gpu.buffer("refined parameters", Placement.bytes);
      this.next.placement.write(record);
      this.next.drawn = vertices;
      this.kernel.dispatch(vertexCount);
    });
  }
}
