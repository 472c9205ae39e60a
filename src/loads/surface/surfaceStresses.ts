import { readsField } from "../../gpu/field.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import type { GpuContext } from "../../gpu/gpuContext.js";
import { reads, uniform, writes, type Kernel } from "../../gpu/kernel.js";
import type { WgslModule } from "../../gpu/module.js";
import { Buckets } from "../../grid/buckets.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import type { BodyTable } from "../../immersed/bodyTable.js";
import type { FieldSet } from "../../step/fieldSet.js";
import { completePressureWgsl, reconstructWgsl } from "./reconstruction.js";
import { PROBE_CHOICES, type StressMethod, requestStruct, stressStruct, wallPointStruct } from "./records.js";
import { BUCKET_CELLS, linkWallPointsWgsl, placeWallPointsWgsl } from "./wallPoints.js";

const newtonianWgsl: WgslModule = {
  provides: ["excessViscosity"],
  code: "fn excessViscosity(rate: f32) -> f32 { return 0.0; }",
};

/** The pressure and the viscous traction at the markers, from the flow at probes along their normals. */
export class SurfaceStresses {
  /** Two `stressStruct` records for each marker of the last `reconstruct`. */
  public readonly stresses: GpuBuffer;
  private readonly isNewtonian: boolean;
  private readonly request: GpuBuffer;
  private readonly wallPoints: GpuBuffer;
  private readonly buckets: GpuBuffer;
  private readonly arrivals: GpuBuffer;
  private readonly kernels: Record<"place" | "link" | "reconstruct" | "complete", Kernel>;
  private readonly correct?: (markerCount: number) => void;

  /** It is ready after `gpu.compileAsync()`. */
  public constructor(
    gpu: GpuContext,
    fields: FieldSet,
    private readonly table: BodyTable,
  ) {
    const buckets = new Buckets(fields.grid, BUCKET_CELLS);
    this.isNewtonian = !fields.excessViscosity;
    this.request = gpu.buffer("stress request", requestStruct.bytes);
    this.wallPoints = gpu.buffer("surface wall points", wallPointStruct.bytes);
    this.buckets = gpu.buffer("wall point buckets", 4 * buckets.count);
    this.arrivals = gpu.buffer("wall point arrivals", 4 * buckets.count);
    this.stresses = gpu.buffer("surface stresses", 2 * stressStruct.bytes);
    const imports = [gridWgsl(fields.grid), buckets.wgsl];
    const stage = fields.stages.current;
    const shared = {
      request: uniform(this.request, requestStruct),
      wallPoints: reads(this.wallPoints, wallPointStruct),
      buckets: reads(this.buckets, "u32"),
      stresses: writes(this.stresses, stressStruct),
    };
    const { request, wallPoints, stresses } = shared;
    this.correct = fields.createWallStresses?.(gpu, { request, wallPoints, stresses });
    this.kernels = {
      place: gpu.kernel({
        label: "place wall points",
        bindings: {
          stage,
          ...table.bindings,
          wallPoints: writes(this.wallPoints, wallPointStruct),
          buckets: writes(this.buckets, "atomic<u32>"),
          arrivals: writes(this.arrivals, "atomic<u32>"),
        },
        imports: [...imports, placeWallPointsWgsl],
      }),
      link: gpu.kernel({
        label: "link wall points",
        bindings: {
          stage,
          wallPoints: writes(this.wallPoints, wallPointStruct),
          arrivals: reads(this.arrivals, "u32"),
        },
        code: linkWallPointsWgsl,
      }),
      reconstruct: gpu.kernel({
        label: "reconstruct stresses",
        bindings: {
          ...shared,
          stage,
          ...readsField("velocity", fields.velocity, "f32"),
          pressure: reads(fields.pressure, "f32"),
        },
        imports: [...imports, fields.excessViscosity ?? newtonianWgsl, reconstructWgsl],
      }),
      complete: gpu.kernel({
        label: "complete wall pressure",
        bindings: shared,
        imports: [...imports, completePressureWgsl],
      }),
    };
  }

  /** Records the work for the markers of whole bodies, as the last tick left them. Submit between two calls. */
  public reconstruct(firstMarker: number, markerCount: number, method: StressMethod): void {
    const record = requestStruct.allocate(1);
    requestStruct.write(record, 0, {
      firstMarker,
      markerCount,
      terms: method.terms,
      probe: PROBE_CHOICES.indexOf(method.probe),
      usesWallConditions: Number(method.wallConditions ?? this.isNewtonian),
    });
    this.request.write(record);
    this.wallPoints.reserve(this.table.markerCount * wallPointStruct.bytes);
    this.stresses.reserve(2 * markerCount * stressStruct.bytes);
    this.buckets.clear();
    this.arrivals.clear();
    this.kernels.place.dispatch(this.table.markerCount);
    this.kernels.link.dispatch(this.table.markerCount);
    this.kernels.reconstruct.dispatch(markerCount);
    this.kernels.complete.dispatch(2 * markerCount);
    this.correct?.(markerCount);
  }
}
