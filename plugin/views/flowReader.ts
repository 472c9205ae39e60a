import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import { GpuContext } from "../../src/gpu/gpuContext.js";
import type { Triple } from "../../src/grid/grid.js";
import { createPresenter, type Presenter } from "../engine/presenter.js";
import type { Tick } from "../tick.js";
import type { IFluidEffect } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** What the fluid has carried so far, such as dye or tracers, with the counts that say how it is laid out. */
export interface Carried {
  readonly buffer: GpuBuffer;
  readonly layout: readonly number[];
}

/** What a pass is made with. */
export interface PassContext {
  readonly source: ViewSource;
  readonly gpu: GpuContext;
  readonly presenter: Presenter;
  /** That of the pass which it replaces on the same grid. It must be copied at once. */
  readonly carried?: Carried;
  /** Asks for an update although the flow is the same. */
  readonly invalidate: () => void;
}

/** The kernels of a view or an effect, for one grid on one device. */
export interface FlowPass {
  /** Whether it needs an update although the flow is the same, as when a mesh has moved. */
  isStale?(): boolean;
  /**
   * Records the dispatches that bring it up to date for a frame.
   * @param elapsed - simulated seconds since the last update; 0 for the first
   * @param moved - how far the box has gone since then, in grid units
   */
  update(elapsed: number, moved: Triple): void;
  /** Runs when an update can be drawn, with the low corner that the grid then had, in world space. */
  onShown?(origin: Vector3): void;
  /** Runs after each tick, for a quantity such as dye that must not skip any time. */
  afterTick?(tick: Tick): void;
  /** Drops its history, because the flow has started again or ticks have been missed. */
  clear?(): void;
  carried?(): Carried | undefined;
  dispose?(): void;
}

/** How far a pass has got. One that replaces it on the same grid goes on from there. */
interface Progress {
  /** Where it has the grid's low corner, in world space. */
  readonly origin: Vector3;
  /** The simulated time that it has reached, in s. */
  time?: number;
  /** Set if the flow has restarted, or ticks went by while it was inactive. */
  hasGap: boolean;
}

/** A pass with all that it owns. */
interface Instance<Pass> {
  readonly gpu: GpuContext;
  readonly presenter: Presenter;
  readonly pass: Pass;
  readonly progress: Progress;
  isReady: boolean;
}

/** The life of a view or an effect: it loads and compiles in the background, follows the scene's frames and survives a lost device. */
export class FlowReader<Pass extends FlowPass = FlowPass> implements IFluidEffect {
  public isDisposed = false;
  public readonly onDisposeObservable = new Observable<IFluidEffect>();
  /** While it is not active, it costs nothing. */
  protected isActive = true;
  private readonly engine: WebGPUEngine;
  private readonly observers: { remove(defer: boolean): void }[];
  private make?: (context: PassContext) => Pass;
  private instance?: Instance<Pass>;
  private ready: Promise<void>;
  private isStale = false;
  private isLost = false;

  /** @param loading - gives the function that makes its pass, from a module that is loaded on first use */
  public constructor(
    protected readonly source: ViewSource,
    loading: Promise<(context: PassContext) => Pass>,
  ) {
    const { scene, fields } = source;
    this.engine = fields.gpu.engine;
    this.ready = loading.then(
      (make) => {
        this.make = make;
        this.remake();
      },
      (error: unknown) => source.report(error),
    );
    this.observers = [
      scene.onBeforeRenderObservable.add(() => this.guard(() => this.update())),
      scene.onDisposeObservable.add(() => this.dispose()),
      this.engine.onContextLostObservable.add(() => {
        this.isLost = true;
        this.release();
      }),
      source.observe({
        read: (tick) => {
          this.guard(() => this.afterTick(tick));
          return undefined;
        },
        restart: () => Object.assign(this.instance?.progress ?? {}, { time: undefined, hasGap: true }),
      }),
    ];
    if (scene.getEngine() !== this.engine) {
      this.observers.push(scene.getEngine().onContextRestoredObservable.add(() => this.remake()));
    }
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
    this.guard(() => this.update());
    await this.instance?.presenter.shown;
  }

  /** Makes everything again, once the source has a new device or a new grid. */
  public rebuild(): void {
    this.isLost = false;
    this.release();
    this.remake();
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

  protected get pass(): Pass | undefined {
    return this.instance?.pass;
  }

  protected readonly invalidate = (): void => {
    this.isStale = true;
  };

  /** Makes a new pass, which takes over what the last one has carried. */
  protected remake(): void {
    const { make, source, instance: last, invalidate } = this;
    if (!make || this.isDisposed || this.isLost) {
      return;
    }
    const gpu = new GpuContext(this.engine);
    const presenter = createPresenter(source.scene.getEngine(), this.engine);
    const progress = last?.progress ?? { origin: source.origin.clone(), hasGap: false };
    this.instance = undefined;
    try {
      last?.pass.dispose?.();
      const pass = make({ source, gpu, presenter, invalidate, carried: last?.pass.carried?.() });
      this.instance = { gpu, presenter, pass, progress, isReady: false };
      this.ready = this.compileAsync(this.instance);
    } catch (error) {
      [presenter, gpu].forEach((part) => part.dispose());
      source.report(error);
    }
    last?.presenter.dispose();
    last?.gpu.dispose();
    invalidate();
  }

  /** Brings the pass up to date and returns it, if it is compiled and active. */
  protected update(): Pass | undefined {
    const { source } = this;
    const instance = this.resume();
    if (!instance) {
      return undefined;
    }
    const { pass, progress } = instance;
    if (
      pass.isStale?.() ||
      this.isStale ||
      progress.time !== source.time ||
      !progress.origin.equals(source.origin)
    ) {
      const origin = source.origin.clone();
      const moved = origin.subtract(progress.origin).scaleInPlace(1 / source.grid.unit);
      this.isStale = false;
      progress.origin.copyFrom(origin);
      pass.update(Math.max(0, source.time - (progress.time ?? source.time)), moved.asArray());
      progress.time = source.time;
      instance.presenter.present(() => pass.onShown?.(origin));
      // The parameters of the next update would otherwise land before these dispatches.
      instance.gpu.submit();
    }
    return pass;
  }

  private afterTick(tick: Tick): void {
    this.resume()?.pass.afterTick?.(tick);
    if (this.instance && !this.isActive) {
      this.instance.progress.hasGap = true;
    }
  }

  /** The instance, if it may run now. */
  private resume(): Instance<Pass> | undefined {
    const { instance } = this;
    if (!instance?.isReady || !this.isActive || !this.source.isEnabled) {
      return undefined;
    }
    if (instance.progress.hasGap) {
      instance.progress.hasGap = false;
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

  private async compileAsync(instance: Instance<Pass>): Promise<void> {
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
    instance?.pass.dispose?.();
    instance?.presenter.dispose();
    instance?.gpu.dispose();
  }
}
