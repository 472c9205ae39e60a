import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, uniform, writes, type Binding, type Kernel } from "../../../src/gpu/kernel.js";
import { wgsl } from "../../../src/gpu/module.js";
import { Struct, type Values } from "../../../src/gpu/struct.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { placeWgsl } from "../../../src/immersed/bodyTable.js";
import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import type { ViewSource } from "../viewSource.js";
import { BatchFinder, type Batch } from "./batches.js";
import type { Emitter } from "../emitter.js";

/** A ball to emit from, in grid units. Its work is shared among `parts` seeds, of which this is number `part`.  */
const Seed = new Struct("Seed", {
  position: "vec3f",
  radius: "f32",
  color: "vec3f",
  part: "u32",
  parts: "u32",
  isOn: "u32",
});

const BATCH_FIELDS = {
  position: "vec3f",
  radius: "f32",
  rotation: "vec4f",
  color: "vec3f",
  kind: "u32",
  firstSeed: "u32",
  /** Of the solver's markers, or of the meshes' points. */
  firstPoint: "u32",
} as const;
const BatchRecord = new Struct("Batch", BATCH_FIELDS);
const SeedCounts = new Struct("SeedCounts", { seeds: "u32", batches: "u32" });

const KINDS = { point: 0, body: 1, mesh: 2 };
/** A point has as many seeds as a small mesh. They share the work of a large ball. */
const SEEDS_OF_POINT = 64;

const placeSeedsWgsl = wgsl({ imports: [placeWgsl] })`
// A solid emits from this far outside its surface, where the fluid moves.
const CLEARANCE = 0.5;

fn batchOf(index: u32) -> Batch {
  var low = 0u;
  var high = counts.batches;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (batches[middle].firstSeed <= index) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return batches[low];
}

fn run(index: u32) {
  if (index >= counts.seeds) {
    return;
  }
  let batch = batchOf(index);
  let own = index - batch.firstSeed;
  var seed = Seed(batch.position, batch.radius, batch.color, 0u, 1u, 1u);
  if (batch.kind == ${KINDS.body}u) {
    let marker = markers[batch.firstPoint + own];
    let placed = place(marker, 1.0);
    seed.position = placed.position + select(0.0, marker.depth + CLEARANCE, marker.isSheet == 0u) * placed.normal;
    seed.isOn = bodies[marker.body].isPresent;
  } else if (batch.kind == ${KINDS.mesh}u) {
    seed.position += rotated(points[batch.firstPoint + own].xyz, batch.rotation);
  } else {
    seed.part = own;
    seed.parts = ${SEEDS_OF_POINT}u;
  }
  seed.position = periodicImage(seed.position);
  seeds[index] = seed;
}
`;

/** The balls that some emitters emit from, on the GPU. */
export class Seeds {
  /** For a kernel: `seeds`, of which `seedCounts.seeds` are in use. */
  public readonly bindings: { seeds: Binding; seedCounts: Binding };
  public count = 0;
  private readonly buffers: Record<"counts" | "batches" | "points" | "seeds", GpuBuffer>;
  private readonly finder: BatchFinder;
  private readonly kernel: Kernel;
  private shapes: readonly BodyShape[] = [];

  /** @param radii - in grid units: for emitters that give none */
  public constructor(
    private readonly source: ViewSource,
    gpu: GpuContext,
    private readonly radii: { point: number; surface: number },
  ) {
    const { fields, table } = source;
    const { counts, batches, points, seeds } = (this.buffers = {
      counts: gpu.buffer("seed counts", SeedCounts.bytes),
      batches: gpu.buffer("emitters", BatchRecord.bytes),
      points: gpu.buffer("emitter points", 16),
      seeds: gpu.buffer("seeds", Seed.bytes),
    });
    this.finder = new BatchFinder(source);
    this.bindings = {
      seeds: reads(seeds, Seed),
      seedCounts: uniform(counts, SeedCounts),
    };
    this.kernel = gpu.kernel({
      label: "place seeds",
      bindings: {
        stage: fields.stages.current,
        counts: uniform(counts, SeedCounts),
        batches: reads(batches, BatchRecord),
        points: reads(points, "vec4f"),
        ...table.bindings,
        seeds: writes(seeds, Seed),
      },
      imports: [gridWgsl(fields.grid), placeSeedsWgsl],
    });
  }

  /** Puts the seeds where the emitters are now. */
  public update(emitters: readonly Emitter[]): void {
    const { box } = this.source;
    const { buffers, radii } = this;
    const find = this.finder.begin();
    const shapes: BodyShape[] = [];
    this.count = 0;
    const records = emitters.flatMap(({ source, radius, color }) =>
      find(source).flatMap((batch) => {
        const { count, ...record } = this.describe(batch, shapes);
        const given =
          radius === undefined ? radii["point" in batch ? "point" : "surface"] : radius / box.grid.unit;
        if (count === 0 || !Array.from(record.position ?? []).every(Number.isFinite)) {
          return [];
        }
        const firstSeed = (this.count += count) - count;
        return { ...record, firstSeed, radius: given, color: color?.asArray() };
      }),
    );
    if (shapes.some((shape, index) => shape !== this.shapes[index])) {
      const points = Float32Array.from(
        shapes.flatMap(({ markers }) => markers.flatMap(({ surfacePoint }) => [...surfacePoint, 0])),
      );
      buffers.points.reserve(points.byteLength);
      buffers.points.write(points);
      this.shapes = shapes;
    }
    buffers.batches.upload(BatchRecord, records);
    buffers.counts.upload(SeedCounts, [{ seeds: this.count, batches: records.length }]);
    buffers.seeds.reserve(this.count * Seed.bytes);
    this.kernel.dispatch(this.count);
  }

  /** @param shapes - those of the meshes so far, to which a mesh adds its own */
  private describe(
    batch: Batch,
    shapes: BodyShape[],
  ): Partial<Values<typeof BATCH_FIELDS>> & { count: number } {
    const { box, table } = this.source;
    if ("point" in batch) {
      return { kind: KINDS.point, position: box.toGrid(batch.point), count: SEEDS_OF_POINT };
    }
    if ("body" in batch) {
      const { firstMarker = 0, endMarker = 0 } = table.ranges.at(batch.body) ?? {};
      return { kind: KINDS.body, firstPoint: firstMarker, count: endMarker - firstMarker };
    }
    const { shape, pose } = batch;
    const firstPoint = shapes.reduce((sum, { markers }) => sum + markers.length, 0);
    shapes.push(shape);
    const [position, rotation] = [box.toGrid(pose.position), pose.rotation.asArray()];
    return { kind: KINDS.mesh, position, rotation, firstPoint, count: shape.markers.length };
  }
}
