import { FluidError } from "../../src/fluidError.js";
import { GpuContext } from "../../src/gpu/gpuContext.js";
import { createFlowRate, type Section } from "../../src/measure/flowRate.js";
import { Average, type Host } from "./average.js";
import { PointRecorder } from "./pointRecorder.js";
import { checkSection } from "./section.js";

/** Owns a volume's measuring tools, each of which is made and compiled when it is first asked for. */
export class Toolkit {
  public readonly points: PointRecorder;
  private readonly contexts = new Set<GpuContext>();
  private readonly averages = new Set<Average>();
  private flowMeter?: Promise<ReturnType<typeof createFlowRate>>;

  public constructor(private readonly host: Host) {
    this.points = new PointRecorder(host.simulation, host.instruments);
  }

  public get gpuBytes(): number {
    return [...this.contexts].reduce((sum, gpu) => sum + gpu.bytes, 0);
  }

  public async getFlowRateAsync(section: unknown): Promise<number> {
    const { settings, box, model } = this.host.simulation;
    const checked = checkSection(settings.owner, box, section);
    const [center, version] = [box.toWorld(checked.center), box.version];
    const measure = await (this.flowMeter ??= this.buildAsync((gpu) => createFlowRate(gpu, model.fields)));
    // The box may have moved while the kernel compiled.
    const placed = (): Section =>
      box.version === version ? checked : { ...checked, center: box.toGrid(center) };
    return box.grid.unitVolume * (await this.host.measureAsync(() => measure(placed())));
  }

  public async startAverageAsync(): Promise<Average> {
    const { participants } = this.host.simulation;
    const average: Average = await this.buildAsync(
      (gpu) =>
        new Average(this.host, gpu, () => {
          this.averages.delete(average);
          participants.delete(average);
          this.free(gpu);
        }),
    );
    this.averages.add(average);
    participants.add(average);
    return average;
  }

  public async restoreAsync(): Promise<void> {
    await Promise.all([...this.contexts].map((gpu) => gpu.restoreAsync()));
  }

  /** Frees the tools that belong to one grid. */
  public release(): void {
    this.flowMeter = undefined;
    this.averages.forEach((average) => average.dispose());
    this.contexts.forEach((gpu) => this.free(gpu));
  }

  /** As `release`, but builds the averages again, for the grid that the volume has now. */
  public regrid(): void {
    const kept = new Set([...this.averages].map(({ gpu }) => gpu));
    this.flowMeter = undefined;
    this.contexts.forEach((gpu) => kept.has(gpu) || this.free(gpu));
    this.averages.forEach((average) => average.regrid());
  }

  public dispose(): void {
    this.points.dispose();
    this.release();
  }

  private async buildAsync<Tool>(create: (gpu: GpuContext) => Tool): Promise<Tool> {
    const { model, settings } = this.host.simulation;
    const gpu = new GpuContext(model.gpu.engine);
    this.contexts.add(gpu);
    try {
      const tool = create(gpu);
      await gpu.compileAsync();
      if (!this.contexts.has(gpu)) {
        throw new FluidError("DISPOSED", `${settings.owner} has been disposed. Create a new one.`);
      }
      return tool;
    } catch (error) {
      this.free(gpu);
      throw error;
    }
  }

  private free(gpu: GpuContext): void {
    if (this.contexts.delete(gpu)) {
      gpu.dispose();
    }
  }
}
