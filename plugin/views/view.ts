import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { checkBoolean } from "../options/checks.js";
import { FlowReader, type FlowPass } from "./flowReader.js";
import type { IFluidLegendScale, IFluidView } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** What one type of view makes for one grid on one device. */
export interface ViewPass extends FlowPass {
  readonly mesh: Mesh;
  /** The scales of the last update. */
  readLegendAsync(): Promise<IFluidLegendScale[]>;
}

export const viewOwner = (source: ViewSource): string => `View of fluid volume "${source.name}"`;

/** A reader that draws, and has a legend. */
export class View extends FlowReader<ViewPass> implements IFluidView {
  private wantsLegend = false;

  public constructor(
    source: ViewSource,
    public readonly type: IFluidView["type"],
    draw: (gpu: GpuContext) => ViewPass,
  ) {
    super(source, draw);
  }

  public get isVisible(): boolean {
    return this.isActive;
  }

  public set isVisible(isVisible: boolean) {
    this.isActive = isVisible;
  }

  public get isLegendVisible(): boolean {
    return this.wantsLegend && !this.isDisposed;
  }

  public set isLegendVisible(isVisible: boolean) {
    const { source } = this;
    this.wantsLegend = checkBoolean(viewOwner(source), "isLegendVisible", isVisible);
    if (isVisible) {
      import("./legends.js")
        .then(({ showLegend }) => showLegend(source.scene, this))
        .catch((error: unknown) => source.report(error));
    }
  }

  public async getLegendAsync(): Promise<IFluidLegendScale[]> {
    await this.whenReadyAsync();
    // A read fails only when the view or the device has gone meanwhile.
    return (
      (await this.update()
        ?.readLegendAsync()
        .catch(() => undefined)) ?? []
    );
  }
}
