import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { createFlowRate } from "../../src/measure/flowRate.js";
import { createMeanFields } from "../../src/measure/meanFields.js";
import type { Participant } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Tick } from "../tick.js";
import { createFieldReader, type IFluidSample, type Instruments } from "./instruments.js";
import { checkSection, type IFluidSection } from "./section.js";

/** The velocity and pressure of a whole volume, averaged over time on the GPU. */
export interface IFluidAverage {
  /** The time averaged over, in s. While it is 0, the average is the present flow. */
  readonly duration: number;
  readonly isDisposed: boolean;
  /** As `FluidVolume.sampleAsync`, for the mean flow. */
  sampleAsync(points: readonly Vector3[]): Promise<IFluidSample[]>;
  /** As `FluidVolume.getFlowRateAsync`, for the mean flow. */
  getFlowRateAsync(section: IFluidSection): Promise<number>;
  /** Starts the average again. */
  clear(): void;
  /** Stops averaging, and frees the fields. */
  dispose(): void;
}

/** What a measuring tool needs of its volume. */
export interface Host {
  readonly simulation: Simulation;
  readonly instruments: Instruments;
  /** Runs a measurement once the volume has a device, and turns its failure into a `FluidError`. */
  readonly measureAsync: <Result>(measure: () => Promise<Result>) => Promise<Result>;
}

export class Average implements IFluidAverage, Participant {
  public duration = 0;
  public isDisposed = false;
  private tools;
  /** Set while the tools for another grid compile. It never rejects. */
  private compiling?: Promise<void>;

  /** It can follow the simulation once `gpu` is compiled. */
  public constructor(
    private readonly host: Host,
    public readonly gpu: GpuContext,
    private readonly onDispose: () => void,
  ) {
    this.tools = this.createTools();
  }

  /** Builds it again, for the grid that the volume has now. */
  public regrid(): void {
    this.gpu.dispose();
    this.tools = this.createTools();
    this.compiling = this.gpu
      .compileAsync()
      .catch((error: unknown) => this.host.simulation.notices.report(error))
      .finally(() => (this.compiling = undefined));
  }

  public isBinding(): boolean {
    return this.compiling !== undefined;
  }

  public read({ duration }: Tick): undefined {
    this.duration += duration;
    this.tools.means.blend(duration / this.duration);
  }

  public restart(): void {
    this.clear();
  }

  public sampleAsync(points: unknown): Promise<IFluidSample[]> {
    return this.readAsync(() => this.host.instruments.sampleAsync(points, this.tools.reader));
  }

  public getFlowRateAsync(section: unknown): Promise<number> {
    const { settings, box } = this.host.simulation;
    return this.readAsync(
      async () =>
        box.grid.unitVolume * (await this.tools.measureFlowRate(checkSection(settings.owner, box, section))),
    );
  }

  public clear(): void {
    this.duration = 0;
  }

  public dispose(): void {
    this.isDisposed = true;
    this.onDispose();
  }

  private createTools() {
    const means = createMeanFields(this.gpu, this.host.simulation.model.fields);
    return { means, reader: createFieldReader(means), measureFlowRate: createFlowRate(this.gpu, means) };
  }

  private readAsync<Result>(read: () => Promise<Result>): Promise<Result> {
    return this.host.measureAsync(async () => {
      if (this.compiling) {
        await this.compiling;
      }
      if (this.isDisposed) {
        const { owner } = this.host.simulation.settings;
        throw new FluidError("DISPOSED", `${owner}: this average has been disposed. Start a new one.`);
      }
      if (this.duration === 0) {
        this.tools.means.blend(1);
      }
      return read();
    });
  }
}
