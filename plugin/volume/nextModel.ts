import { FluidError } from "../../src/fluidError.js";
import { isDeviceLost } from "../../src/gpu/babylonInternals.js";
import type { Grid } from "../../src/grid/grid.js";
import { disposeModel, type FlowModel } from "../../src/models/flowModel.js";
import type { ModelChange } from "../clock/regridder.js";
import { createFieldReader } from "../measure/instruments.js";
import type { VolumeSettings } from "../options/volumeSettings.js";
import type { Simulation } from "../simulation/simulation.js";
import { createModel } from "./createModel.js";

type FieldReader = ReturnType<typeof createFieldReader>;

/** The user asks for a restart. A load needs another model if the state has another grid. */
type ChangeCause = "restart" | "load";

/** What the volume does round a change of model. */
export interface ModelHooks {
  checkAlive(): void;
  /** Drops what belongs to the old model, and takes the new one's reader. */
  release(reader: FieldReader, grid: Grid, cause: ChangeCause): void;
  rebuild(): void;
}

/** A flow model for another fluid or grid, on its way to taking the place of a volume's own. */
export class NextModel implements ModelChange {
  /** The one of the two models that the volume does not use. */
  private spare: FlowModel;
  private readonly settings: VolumeSettings;
  private readonly reader: FieldReader;
  private readonly lossObserver;
  private isLost: boolean;

  public constructor(
    private readonly simulation: Simulation,
    { settings, grid }: { settings: VolumeSettings; grid: Grid },
    private readonly cause: ChangeCause,
    private readonly hooks: ModelHooks,
  ) {
    const { engine } = simulation.model.gpu;
    this.settings = settings;
    this.spare = createModel(engine, grid, settings);
    this.reader = createFieldReader(this.spare.fields);
    this.isLost = isDeviceLost(engine);
    this.lossObserver = engine.onContextLostObservable.add(() => (this.isLost = true));
  }

  public compileAsync(): Promise<void> {
    return this.spare.gpu.compileAsync();
  }

  public check(): void {
    this.hooks.checkAlive();
    if (this.isLost) {
      throw new FluidError("DEVICE_LOST", `${this.settings.owner}: the GPU device was lost. Try again.`);
    }
  }

  public adopt(): void {
    const { simulation, spare: model, cause } = this;
    this.spare = simulation.model;
    this.hooks.release(this.reader, model.fields.grid, cause);
    simulation.adopt(model, this.settings, cause === "load");
    this.hooks.rebuild();
  }

  public dispose(): void {
    this.lossObserver.remove();
    disposeModel(this.spare);
  }
}
