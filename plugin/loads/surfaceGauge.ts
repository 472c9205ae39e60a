import { GpuContext } from "../../src/gpu/gpuContext.js";
import { stressStruct, type StressMethod } from "../../src/loads/surface/records.js";
import type { SurfaceStresses } from "../../src/loads/surface/surfaceStresses.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Simulation } from "../simulation/simulation.js";
import type { SoftPart } from "../soft/softPart.js";
import type { GaugedPart } from "./gaugedParts.js";
import type * as Tools from "./gaugeTools.js";
import type { MarkerStresses } from "./markerStresses.js";
import type { IFluidSurfaceLoads } from "./surfaceLoads.js";

/** What the gauge needs of its volume. */
export interface GaugeHost {
  /** The value of the pressure field that counts as zero. */
  zeroPressureAsync(): Promise<number>;
  /** Waits out a lost device, and names the errors of a measurement. */
  measureAsync<Result>(measure: () => Promise<Result>): Promise<Result>;
}

/** Reads the surface loads of a volume's bodies. It holds nothing on the GPU until it is first asked. */
export class SurfaceGauge {
  private built?: { gpu: GpuContext; stresses: SurfaceStresses; compiled: Promise<void> };

  public constructor(
    private readonly simulation: Simulation,
    private readonly host: GaugeHost,
  ) {}

  public get gpuBytes(): number {
    return this.built?.gpu.bytes ?? 0;
  }

  public readAsync(parts: readonly ImmersedBody[], method: StressMethod): Promise<IFluidSurfaceLoads> {
    return this.readPartsAsync(({ locateRigid }) => locateRigid(parts, this.simulation), method);
  }

  public readSoftAsync(part: SoftPart, method: StressMethod): Promise<IFluidSurfaceLoads> {
    return this.readPartsAsync(({ locateSoft }) => [locateSoft(part, this.simulation)], method);
  }

  /** Frees all that it holds. The next reading builds it again, on whichever device there is then. */
  public release(): void {
    this.built?.gpu.dispose();
    this.built = undefined;
  }

  private build({ SurfaceStresses }: typeof Tools): NonNullable<SurfaceGauge["built"]> {
    const { model } = this.simulation;
    const gpu = new GpuContext(model.gpu.engine);
    const stresses = new SurfaceStresses(gpu, model.fields, model.table);
    return { gpu, stresses, compiled: gpu.compileAsync() };
  }

  private async readPartsAsync(
    locate: (tools: typeof Tools) => GaugedPart[],
    method: StressMethod,
  ): Promise<IFluidSurfaceLoads> {
    const tools = await import("./gaugeTools.js");
    const { parts, measured } = await this.host.measureAsync(async () => {
      const built = (this.built ??= this.build(tools));
      await built.compiled;
      if (built !== this.built) {
        throw new Error("its kernels were freed while they compiled");
      }
      const located = locate(tools);
      return { parts: located, measured: await this.measureAsync(tools, built.stresses, located, method) };
    });
    return tools.assembleLoadsAsync(parts, measured);
  }

  /** Records all its work before its first wait, so that it sees one instant. */
  private async measureAsync(
    { MarkerStresses }: typeof Tools,
    stresses: SurfaceStresses,
    parts: readonly GaugedPart[],
    method: StressMethod,
  ): Promise<Map<GaugedPart, MarkerStresses>> {
    const present = parts
      .flatMap((part) => (part.markers ? { part, ...part.markers } : []))
      .sort((a, b) => a.firstMarker - b.firstMarker);
    if (present.length === 0) {
      return new Map();
    }
    const first = present[0].firstMarker;
    const wordOf = (marker: number): number => 2 * stressStruct.words * (marker - first);
    const end = present[present.length - 1].endMarker;
    stresses.reconstruct(first, end - first, method);
    const [records, zero, origins] = await Promise.all([
      stresses.stresses.readAsync(Float32Array.BYTES_PER_ELEMENT * wordOf(end)),
      this.host.zeroPressureAsync(),
      Promise.all(present.map(({ toOriginAsync }) => toOriginAsync())),
    ]);
    if (records.length === 0) {
      throw new Error("the GPU sent nothing back");
    }
    return new Map(
      present.map(({ part, firstMarker, endMarker }, index) => [
        part,
        new MarkerStresses(
          this.simulation.units,
          origins[index],
          records.subarray(wordOf(firstMarker), wordOf(endMarker)),
          zero,
        ),
      ]),
    );
  }
}
