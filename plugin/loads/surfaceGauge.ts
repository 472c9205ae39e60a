import { GpuContext } from "../../src/gpu/gpuContext.js";
import { stressStruct } from "../../src/loads/surface/records.js";
import { SurfaceStresses, type StressMethod } from "../../src/loads/surface/surfaceStresses.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Simulation } from "../volume/simulation.js";
import { assembleLoadsAsync } from "./assembleLoads.js";
import { MarkerStresses } from "./markerStresses.js";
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

  public async readAsync(parts: readonly ImmersedBody[], method: StressMethod): Promise<IFluidSurfaceLoads> {
    const measured = await this.host.measureAsync(async () => {
      const built = (this.built ??= this.build());
      await built.compiled;
      if (built !== this.built) {
        throw new Error("its kernels were freed while they compiled");
      }
      return this.measureAsync(built.stresses, parts, method);
    });
    return assembleLoadsAsync(parts, measured);
  }

  public readSoftAsync(part: object, method: StressMethod): Promise<IFluidSurfaceLoads> {
    return this.readAsync([], part && method);
  }

  /** Frees all that it holds. The next reading builds it again, on whichever device there is then. */
  public release(): void {
    this.built?.gpu.dispose();
    this.built = undefined;
  }

  private build(): NonNullable<SurfaceGauge["built"]> {
    const { solver } = this.simulation;
    const gpu = new GpuContext(solver.gpu.engine);
    const stresses = new SurfaceStresses(gpu, solver.fields, solver.table);
    return { gpu, stresses, compiled: gpu.compileAsync() };
  }

  /** Records all its work before its first wait, so that it sees one instant. */
  private async measureAsync(
    stresses: SurfaceStresses,
    parts: readonly ImmersedBody[],
    method: StressMethod,
  ): Promise<Map<ImmersedBody, MarkerStresses>> {
    const { passages, solver } = this.simulation;
    const wanted = new Set(parts);
    const present = passages
      .map((passage, index) => ({ passage, ...solver.table.ranges[index] }))
      .filter(({ passage }) => wanted.has(passage.body));
    if (present.length === 0) {
      return new Map();
    }
    const first = present[0].firstMarker;
    const wordOf = (marker: number): number => 2 * stressStruct.words * (marker - first);
    const end = present[present.length - 1].endMarker;
    stresses.reconstruct(first, end - first, method);
    const [records, zero] = await Promise.all([
      stresses.stresses.readAsync(Float32Array.BYTES_PER_ELEMENT * wordOf(end)),
      this.host.zeroPressureAsync(),
    ]);
    if (records.length === 0) {
      throw new Error("the GPU sent nothing back");
    }
    return new Map(
      present.map(({ passage, firstMarker, endMarker }) => [
        passage.body,
        new MarkerStresses(passage, records.subarray(wordOf(firstMarker), wordOf(endMarker)), zero),
      ]),
    );
  }
}
