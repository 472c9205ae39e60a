import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { GpuContext } from "../../src/gpu/gpuContext.js";
import type { Triple } from "../../src/grid/grid.js";
import type { IFluidEffect } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** The kernels and the mesh of a view or an effect, for one grid on one device. */
export interface FlowPass {
  /** Its local space is the grid's. */
  readonly mesh?: Mesh;
  /** Whether it needs an update although the flow is the same, as when a mesh has moved. */
  isStale?(): boolean;
  /**
   * Records the dispatches that bring it up to date for a frame.
   * @param elapsed - simulated seconds since the last update; 0 for the first
   * @param moved - how far the box has gone since then, in grid units
   */
  update(elapsed: number, moved: Triple): void;
  /** Runs after each tick, given its duration in s, for a quantity such as dye that must not skip any time. */
  afterTick?(duration: number): void;
  /** Drops its history, because the flow has started again or ticks have been missed. */
  clear?(): void;
  dispose?(): void;
}

/** A pass with all that it owns. */
interface Instance<W> {
  readonly gpu: GpuContext;
  readonly pass: W;
  isReady: boolean;
  /** Where it has the grid's low corner, in world space. */
  readonly origin: Vector3;
  /** The simulated time that it has reached, in s. */
  time?: number;
  /** Set if the flow has restarted, or ticks went by while it was inactive. */
  hasGap: boolean;
}

/** The life of a view or an effect: it compiles in the background, follows the scene's frames and survives a lost device. */
export class FlowReader<W extends FlowPass = FlowPass> implements IFluidEffect {
  public isDisposed = false;
  public readonly onDisposeObservable = new Observable<IFluidEffect>();
  /** While it is not active, it costs nothing. */
  protected isActive = true;
  private readonly engine: WebGPUEngine;
  private readonly observers: { remove(defer: boolean): void }[];
  private instance?: Instance<W>;
  private ready: Promise<void>;

  public constructor(
    protected readonly source: ViewSource,
    private readonly make: (gpu: GpuContext) => W,
  ) {
    const { scene, fields } = source;
    this.engine = fields.gpu.engine;
    this.ready = this.compileAsync(this.build());
    const ticks = source.observe({
      read: ({ duration }) => {
        this.guard(() => this.afterTick(duration));
        return undefined;
      },
      restart: () => Object.assign(this.instance ?? {}, { time: undefined, hasGap: true }),
    });
    this.observers = [
      scene.onBeforeRenderObservable.add(() => this.guard(() => this.update())),
      scene.onDisposeObservable.add(() => this.dispose()),
      this.engine.onContextLostObservable.add(() => this.release()),
      ticks,
    ];
  }

  /** GPU memory held in storage buffers, in bytes. */
  public get gpuBytes(): number {
    return this.instance?.gpu.bytes ?? 0;
  }

  public async whenReadyAsync(): Promise<void> {
    for (let awaited; awaited !== this.ready;) {
      awaited = this.ready;
      await awaited;
    }
  }

  /** Makes everything again, once the source has a new device or a new grid. */
  public rebuild(): void {
    this.release();
    this.guard(() => (this.ready = this.compileAsync(this.build())));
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

  /** Brings the pass up to date and returns it, if it is compiled and active. */
  protected update(): W | undefined {
    const { source } = this;
    const instance = this.resume();
    if (!instance) {
      return undefined;
    }
    const { pass, origin, time } = instance;
    if (pass.isStale?.() || time !== source.time || !origin.equals(source.origin)) {
      const moved = source.origin.subtract(origin).scaleInPlace(1 / source.grid.unit);
      pass.mesh?.position.subtractInPlace(origin).addInPlace(source.origin);
      origin.copyFrom(source.origin);
      pass.update(Math.max(0, source.time - (time ?? source.time)), moved.asArray());
      instance.time = source.time;
      // The parameters of the next update would otherwise land before these dispatches.
      instance.gpu.submit();
    }
    if (pass.mesh) {
      pass.mesh.isVisible = true;
    }
    return pass;
  }

  private afterTick(duration: number): void {
    this.resume()?.pass.afterTick?.(duration);
    if (this.instance && !this.isActive) {
      this.instance.hasGap = true;
    }
  }

  /** The instance, if it may run now. */
  private resume(): Instance<W> | undefined {
    const { instance } = this;
    if (instance?.pass.mesh && !this.isActive) {
      instance.pass.mesh.isVisible = false;
    }
    if (!instance?.isReady || !this.isActive) {
      return undefined;
    }
    if (instance.hasGap) {
      instance.hasGap = false;
      instance.pass.clear?.();
    }
    return instance;
  }

  /** Releases a pass that throws, such as one that has outgrown the device, and reports the error. The scene is still drawn. */
  private guard(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.release();
      this.source.report(error);
    }
  }

  private build(): Instance<W> {
    const gpu = new GpuContext(this.engine);
    try {
      this.instance = {
        gpu,
        pass: this.make(gpu),
        isReady: false,
        origin: this.source.origin.clone(),
        hasGap: false,
      };
    } catch (error) {
      gpu.dispose();
      throw error;
    }
    return this.instance;
  }

  private async compileAsync(instance: Instance<W>): Promise<void> {
    try {
      await instance.gpu.compileAsync();
      instance.isReady = true;
    } catch (error) {
      if (instance === this.instance) {
        this.source.report(error);
      }
    }
  }

  private release(): void {
    const { instance } = this;
    this.instance = undefined;
    instance?.pass.mesh?.dispose();
    instance?.pass.dispose?.();
    instance?.gpu.dispose();
  }
}
