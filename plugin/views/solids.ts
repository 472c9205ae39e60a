import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import {
  chosen,
  reads,
  uniform,
  writes,
  type Bindable,
  type Binding,
  type Kernel,
} from "../../src/gpu/kernel.js";
import { wgsl } from "../../src/gpu/module.js";
import { float } from "../../src/gpu/wgsl.js";
import { gridWgsl } from "../../src/grid/gridWgsl.js";
import { bodyStruct, placeWgsl } from "../../src/immersed/bodyTable.js";
import { pointStruct } from "../../src/immersed/points.js";
import { motionStruct } from "../../src/structure/motion.js";
import { nodeStruct, softBodyStruct } from "../../src/structure/records.js";
import type { ViewSource } from "./viewSource.js";

/** A cell that is all solid, in fixed point. */
export const WHOLE_CELL = 65536;

/** Spreads a point's volume with a hat function as wide as the points lie apart, so that inside a solid the fractions sum to 1. */
const spreadWgsl = wgsl({ needs: ["grid", "shares"] })`
fn spread(position: vec3f, volume: f32) {
  let centre = periodicImage(position);
  let reach = max(pow(max(volume, 1e-9), 1.0 / f32(DIMENSIONS)), 1.0);
  let peak = ${float(WHOLE_CELL)} * volume / pow(reach, f32(DIMENSIONS));
  let low = max(vec3i(ceil(cellCoordinates(centre - reach) - 0.5)), select(vec3i(), -CELLS, PERIODIC) * vec3i(1, 1, i32(IS_3D)));
  let high = min(vec3i(floor(cellCoordinates(centre + reach) - 0.5)), select(CELLS, 2 * CELLS, PERIODIC) - 1);
  for (var z = low.z; z <= select(0, high.z, IS_3D); z++) {
    for (var y = low.y; y <= high.y; y++) {
      for (var x = low.x; x <= high.x; x++) {
        let cell = vec3i(x, y, z);
        let hats = saturate(1.0 - abs(positionOf(vec3f(cell) + 0.5) - centre) / reach);
        atomicAdd(&shares[scalarIndex(cell)], u32(peak * hats.x * hats.y * hats.z));
      }
    }
  }
}
`;

const rigidWgsl = wgsl({ imports: [placeWgsl, spreadWgsl] })`
fn run(index: u32) {
  if (index < stage.innerPointCount && bodies[innerPoints[index].body].isPresent == 1u) {
    spread(place(innerPoints[index], 1.0).position, innerPoints[index].weight);
  }
}
`;

const softWgsl = wgsl({ imports: [spreadWgsl] })`
fn run(index: u32) {
  if (index < nodeCount && softBodies[nodes[index].body].isSolid == 1u) {
    spread(motions[index].position, nodes[index].displaced);
  }
}
`;

const isSolidWgsl = wgsl({ needs: ["grid", "solidShares"] })`
// The share is a half on a flat surface, and less on a convex one. This puts the edge just outside both.
const SOLID_SHARE = 0.35;

fn isInSolid(position: vec3f) -> bool {
  let coordinates = cellCoordinates(periodicImage(position)) - 0.5;
  let low = vec3i(floor(coordinates));
  let t = coordinates - vec3f(low);
  var share = 0.0;
  for (var corner = 0; corner < (1 << DIMENSIONS); corner++) {
    let offset = (vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1);
    let weights = select(1.0 - t, t, offset == vec3i(1));
    share += weights.x * weights.y * weights.z * f32(solidShares[scalarIndex(low + offset)]);
  }
  return share > SOLID_SHARE * ${float(WHOLE_CELL)};
}
`;

/** How much of each cell lies in a rigid or a soft solid. Sheets and shells fill nothing. */
export class Solids {
  /** For a kernel, which gets `isInSolid(position)`  with it. */
  public readonly binding: { solidShares: Binding };
  private readonly nodeCount: GpuBuffer;
  private readonly rigid: Kernel;
  private readonly soft: Kernel;

  /** @param shares - a scalar field, to be filled with `u32`s */
  public constructor(
    private readonly source: ViewSource,
    gpu: GpuContext,
    private readonly shares = gpu.buffer("solid shares", source.grid.scalarBytes),
  ) {
    const { fields, table } = source;
    const sums = writes(shares, "atomic<u32>");
    this.binding = { solidShares: { ...reads(shares, "u32"), imports: [isSolidWgsl] } };
    this.nodeCount = gpu.buffer("soft node count", 4);
    this.rigid = gpu.kernel({
      label: "spread solids",
      bindings: {
        stage: fields.stages.current,
        bodies: reads(table.bodies, bodyStruct),
        innerPoints: reads(table.innerPoints, pointStruct),
        shares: sums,
      },
      imports: [gridWgsl(fields.grid), rigidWgsl],
    });
    // These buffers come with the first soft body. Until then the kernel does not run.
    const softBuffer = (name: "nodes" | "motions" | "softBodies"): Bindable =>
      chosen(() => source.soft.structures?.table[name] ?? shares);
    this.soft = gpu.kernel({
      label: "spread soft solids",
      isRare: true,
      bindings: {
        nodeCount: uniform(this.nodeCount, "u32"),
        nodes: reads(softBuffer("nodes"), nodeStruct),
        motions: reads(softBuffer("motions"), motionStruct),
        softBodies: reads(softBuffer("softBodies"), softBodyStruct),
        shares: sums,
      },
      imports: [gridWgsl(fields.grid), softWgsl],
    });
  }

  /** Puts the solids where the last tick left them. */
  public update(): void {
    const table = this.source.soft.structures?.table;
    this.shares.clear();
    this.rigid.dispatch(this.source.table.innerPointCount);
    if (table && [...table.ranges.keys()].some(({ network }) => network.isSolid)) {
      const { nodeCount } = table;
      this.nodeCount.write(Uint32Array.of(nodeCount));
      this.soft.dispatch(nodeCount);
    }
  }
}
