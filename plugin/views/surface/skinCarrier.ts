import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { chosen, reads, uniform, writes, type Kernel } from "../../../src/gpu/kernel.js";
import { Struct } from "../../../src/gpu/struct.js";
import type { Affine } from "../../mesh/affine.js";
import { vertexStruct } from "../../soft/drawing/kernels.js";
import { SkinVertex } from "./paintKernels.js";
import type { Skin } from "./skin.js";

/** One skin's run of vertices, and the map from its mesh's space to the view's. */
const Carry = new Struct("Carry", {
  x: "vec3f",
  firstVertex: "u32",
  y: "vec3f",
  vertexCount: "u32",
  z: "vec3f",
  origin: "vec3f",
});

/** Where a vertex of a skin lies in a drawn triangle. */
const Seat = new Struct("Seat", { corners: "vec3u", weights: "vec3f" });

const carryWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index >= carry.vertexCount) {
    return;
  }
  let seat = seats[carry.firstVertex + index];
  let corners = mat3x3f(drawn[seat.corners.x].position, drawn[seat.corners.y].position, drawn[seat.corners.z].position);
  skin[carry.firstVertex + index].position = carry.origin + mat3x3f(carry.x, carry.y, carry.z) * (corners * seat.weights);
}
`;

interface PlacedSkin {
  readonly skin: Skin;
  readonly firstVertex: number;
}

export interface CarriedSkin extends PlacedSkin {
  /** Those that its body draws, and the map from their space to the view's. */
  readonly vertices: GpuBuffer;
  readonly placement: Affine;
}

function seatsOf({ positions, parents }: Skin): DataView {
  const seats = Seat.allocate(positions.length / 3);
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
    Seat.write(seats, vertex, { corners: [...shares.keys(), 0, 0], weights: [...shares.values(), 0, 0] });
  }
  return seats;
}

/** Lays the skins of soft bodies on the triangles that those draw, with no readback. */
export class SkinCarrier {
  private readonly seats: GpuBuffer;
  private readonly packed = new WeakMap<Skin, DataView>();
  /** One for each skin, since a write would reach the dispatches that were recorded before it. */
  private readonly parameters: GpuBuffer[] = [];
  private readonly kernel: Kernel;
  /** What the next dispatch binds. */
  private readonly next: { carry: GpuBuffer; drawn: GpuBuffer };

  /** @param skin - the coat's vertices */
  public constructor(
    private readonly gpu: GpuContext,
    skin: GpuBuffer,
  ) {
    const seats = (this.seats = gpu.buffer("skin seats", Seat.bytes));
    const next = (this.next = { carry: seats, drawn: seats });
    this.kernel = gpu.kernel({
      label: "carry skin",
      bindings: {
        carry: uniform(
          chosen(() => next.carry),
          Carry,
        ),
        drawn: reads(
          chosen(() => next.drawn),
          vertexStruct,
        ),
        seats: reads(seats, Seat),
        skin: writes(skin, SkinVertex),
      },
      code: carryWgsl,
    });
  }

  /** Takes them in the order of the coat. */
  public setSkins(skins: readonly PlacedSkin[]): void {
    const last = skins.at(-1);
    this.seats.reserve(last ? (last.firstVertex + last.skin.positions.length / 3) * Seat.bytes : 0);
    for (const { skin, firstVertex } of skins) {
      const seats = this.packed.get(skin) ?? seatsOf(skin);
      this.packed.set(skin, seats);
      this.seats.write(seats, firstVertex * Seat.bytes);
    }
  }

  /** Records one dispatch for each. Submit between two calls. */
  public carry(skins: readonly CarriedSkin[]): void {
    const record = Carry.allocate(1);
    skins.forEach(({ skin, firstVertex, vertices, placement }, index) => {
      const [x, y, z, origin] = [0, 3, 6, 9].map((start) => placement.subarray(start));
      const vertexCount = skin.positions.length / 3;
      Carry.write(record, 0, { x, y, z, origin, firstVertex, vertexCount });
      this.next.carry = this.parameters[index] ??= this.gpu.buffer("skin parameters", Carry.bytes);
      this.next.carry.write(record);
      this.next.drawn = vertices;
      this.kernel.dispatch(vertexCount);
    });
  }
}
