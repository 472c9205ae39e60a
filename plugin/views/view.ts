import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { GpuContext } from "../../src/gpu/gpuContext.js";
import type { Triple } from "../../src/grid/grid.js";
import { requireWebGpu } from "../volume/device.js";
import type { IFluidView } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** What one type of view makes on one device. */
export interface Drawing {
  readonly mesh: Mesh;
  /** Set if it must be updated in every frame, because meshes can move while time stands still. */
  readonly followsMeshes?: boolean;
  /**
   * Records the dispatches that bring the picture up to date.
   * @param elapsed - simulated seconds since the last update; 0 for the first
   * @param moved - how far the box has gone since then, in grid units
   */
  update(elapsed: number, moved: Triple): void;
}

/** A drawing with all that it owns. */
interface Instance {
  readonly gpu: GpuContext;
  readonly drawing: Drawing;
  isReady: boolean;
  /** Where the picture has the grid's low corner, in world space. */
  readonly origin: Vector3;
  /** The simulated time that the picture shows, in s. */
  time?: number;
}

/** The life of a view: it compiles in the background, follows the scene's frames and survives a lost device. */
export class View implements IFluidView {
  public isVisible = true;
  public isDisposed = false;
  public readonly onDisposeObservable = new Observable<IFluidView>();
  private readonly engine: WebGPUEngine;
  private readonly observers: { remove(defer: boolean): void }[];
  private instance?: Instance;

  public constructor(
    private readonly source: ViewSource,
    private readonly draw: (gpu: GpuContext) => Drawing,
  ) {
    const { scene } = source;
    this.engine = requireWebGpu(scene.getEngine(), `Fluid volume "${source.name}"`);
    this.compileAsync(this.build()).catch((error: unknown) => source.report(error));
    this.observers = [
      scene.onBeforeRenderObservable.add(() => {
        try {
          this.update();
        } catch (error) {
          // A picture that has outgrown the device goes, and the scene is still drawn.
          this.release();
          source.report(error);
        }
      }),
      scene.onDisposeObservable.add(() => this.dispose()),
      this.engine.onContextLostObservable.add(() => this.release()),
    ];
  }

  /** GPU memory held in storage buffers, in bytes. */
  public get gpuBytes(): number {
    return this.instance?.gpu.bytes ?? 0;
  }

  /** Makes everything again on a new device, once the source has its buffers back. */
  public async restoreAsync(): Promise<void> {
    if (!this.isDisposed) {
      this.release();
      await this.compileAsync(this.build());
    }
  }

  public dispose(): void {
    if (this.isDisposed) {
      return;
    }
    this.isDisposed = true;
    for (const observer of this.observers) {
      observer.remove(true);
    }
    this.release();
    this.onDisposeObservable.notifyObservers(this);
    this.onDisposeObservable.clear();
  }

  private build(): Instance {
    const gpu = new GpuContext(this.engine);
    try {
      this.instance = { gpu, drawing: this.draw(gpu), isReady: false, origin: this.source.origin.clone() };
    } catch (error) {
      gpu.dispose();
      throw error;
    }
    return this.instance;
  }

  private async compileAsync(instance: Instance): Promise<void> {
    try {
      await instance.gpu.compileAsync();
      instance.isReady = true;
    } catch (error) {
      if (instance === this.instance) {
        throw error;
      }
    }
  }

  private update(): void {
    const { instance, source } = this;
    if (!instance?.isReady) {
      return;
    }
    const { mesh, followsMeshes } = instance.drawing;
    mesh.isVisible = this.isVisible;
    if (
      this.isVisible &&
      (instance.time !== source.time || followsMeshes || !instance.origin.equals(source.origin))
    ) {
      const moved = source.origin.subtract(instance.origin).scaleInPlace(1 / source.grid.unit);
      mesh.position.subtractInPlace(instance.origin).addInPlace(source.origin);
      instance.origin.copyFrom(source.origin);
      instance.drawing.update(Math.max(0, source.time - (instance.time ?? source.time)), moved.asArray());
      instance.time = source.time;
      // The parameters of the next update would otherwise land before these dispatches.
      instance.gpu.submit();
    }
  }

  private release(): void {
    const { instance } = this;
    this.instance = undefined;
    instance?.drawing.mesh.dispose();
    instance?.gpu.dispose();
  }
}
