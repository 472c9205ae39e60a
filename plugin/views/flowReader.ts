import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import { requireWebGpu } from "../../src/gpu/adapter.js";
import { GpuContext } from "../../src/gpu/gpuContext.js";
import type { Triple } from "../../src/grid/grid.js";
import type { Participant } from "../simulation/participant.js";
import type { IFluidEffect } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** What a reader makes for one grid on one device. */
export interface Work {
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
  /** Follows a tick of this duration, for what must not skip any time. */
  carry?(duration: number): void;
  /** Drops what it has carried, because the flow has started again or ticks have been missed. */
  clear?(): void;
  dispose?(): void;
}

/** A work with all that it owns. */
interface Instance<W> {
  readonly gpu: GpuContext;
  readonly work: W;
  isReady: boolean;
  /** Where it has the grid's low corner, in world space. */
  readonly origin: Vector3;
  /** The simulated time that it has reached, in s. */
  time?: number;
  hasGap: boolean;
}

/** The life of a view or an effect: it compiles in the background, follows the scene's frames and survives a lost device. */
export class FlowReader<W extends Work = Work> implements IFluidEffect {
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
    const { scene, immersed } = source;
    this.engine = requireWebGpu(scene.getEngine(), `Fluid volume "${source.name}"`);
    this.ready = this.compileAsync(this.build());
    const recorder: Participant = {
      read: ({ duration }) => {
        this.guard(() => this.carry(duration));
        return undefined;
      },
      restart: () => Object.assign(this.instance ?? {}, { time: undefined, hasGap: true }),
    };
    immersed.participants.add(recorder);
    this.observers = [
      scene.onBeforeRenderObservable.add(() => this.guard(() => this.update())),
      scene.onDisposeObservable.add(() => this.dispose()),
      this.engine.onContextLostObservable.add(() => this.release()),
      { remove: () => immersed.participants.delete(recorder) },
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

  /** Brings the work up to date and returns it, if it is compiled and active. */
  protected update(): W | undefined {
    const { source } = this;
    const instance = this.resume();
    if (!instance) {
      return undefined;
    }
    const { work, origin, time } = instance;
    if (work.isStale?.() || time !== source.time || !origin.equals(source.origin)) {
      const moved = source.origin.subtract(origin).scaleInPlace(1 / source.grid.unit);
      work.mesh?.position.subtractInPlace(origin).addInPlace(source.origin);
      origin.copyFrom(source.origin);
      work.update(Math.max(0, source.time - (time ?? source.time)), moved.asArray());
      instance.time = source.time;
      // The parameters of the next update would otherwise land before these dispatches.
      instance.gpu.submit();
    }
    if (work.mesh) {
      work.mesh.isVisible = true;
    }
    return work;
  }

  private carry(duration: number): void {
    this.resume()?.work.carry?.(duration);
    if (this.instance && !this.isActive) {
      this.instance.hasGap = true;
    }
  }

  /** The instance, if it may work now. */
  private resume(): Instance<W> | undefined {
    const { instance } = this;
    if (instance?.work.mesh && !this.isActive) {
      instance.work.mesh.isVisible = false;
    }
    if (!instance?.isReady || !this.isActive) {
      return undefined;
    }
    if (instance.hasGap) {
      instance.hasGap = false;
      instance.work.clear?.();
    }
    return instance;
  }

  /** A work that fails, as one that has outgrown the device does, goes. The scene is still drawn. */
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
        work: this.make(gpu),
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
    instance?.work.mesh?.dispose();
    instance?.work.dispose?.();
    instance?.gpu.dispose();
  }
}
