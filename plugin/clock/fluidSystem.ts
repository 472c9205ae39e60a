import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidError } from "../../src/fluidError.js";
import { isSoftware } from "../../src/gpu/adapter.js";
import type { IFluidWarning, Notices } from "../notices.js";
import { checkBoolean, checkChoice, checkNumber } from "../options/checks.js";
import type { Simulation } from "../simulation/simulation.js";
import { readStateAsync, takeStateFile, writeStateAsync } from "../state/stateFile.js";
import { computeEngineOf } from "../engine/computeEngine.js";
import type { IFluidStep } from "../tick.js";
import type { FrameLoop } from "./frameLoop.js";
import { defaultFrameBudget } from "./pacer.js";
import type { Regridder } from "./regridder.js";
import type { Stepper } from "./stepper.js";

const OWNER = "Fluid system";
/** A step shorter than this, in s, would overflow single precision. It moves nothing. */
const SHORTEST_STEP = 1e-12;

/** A state that is larger than this much for its bodies, and this many velocity fields, is not of the scene. */
const BODY_STATE_BYTES = 2 ** 28;
const STATE_OVER_VELOCITY = 4;
/** A volume whose grid is automatic counts as having a velocity field of at least this size, about that of the fastest device. */
const AUTOMATIC_VELOCITY_BYTES = 2 ** 26;

/** The classes that run the clock. They come with the solver, when the first volume is made. */
interface ClockClasses {
  readonly Stepper: typeof Stepper;
  readonly FrameLoop: typeof FrameLoop;
}

const systems = new WeakMap<Scene, FluidSystem>();

/**
 * The clock of a scene's fluids, at `volume.system`. While the scene has a volume, it also moves the scene's
 * physics and animations on, so that all three keep one time.
 */
export class FluidSystem {
  private readonly stepper: Stepper;
  private frameLoop?: FrameLoop;
  private readonly settings = { autoStep: true, timeScale: 1, timing: "accurate" as "accurate" | "realTime" };
  /** Steps and resets that have not finished, and the last of them. */
  private queued = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private steppedRatio?: number;
  private givenBudget?: number;

  /** @internal */
  public static Of(scene: Scene, classes: ClockClasses): FluidSystem {
    const system = systems.get(scene) ?? new FluidSystem(scene, classes);
    systems.set(scene, system);
    return system;
  }

  private constructor(
    scene: Scene,
    private readonly classes: ClockClasses,
  ) {
    this.stepper = new classes.Stepper(scene);
  }

  /** Fires before each step. Move scripted bodies here, to where they are at `time`. */
  public get onBeforeStepObservable(): Observable<IFluidStep> {
    return this.stepper.onBefore;
  }

  /** Fires after each step. In the render loop, the bodies' loads are those of a step a few frames back. */
  public get onAfterStepObservable(): Observable<IFluidStep> {
    return this.stepper.onAfter;
  }

  /** Fires once for each thing that makes results only qualitative. With no observer, warnings go to the log. */
  public get onWarningObservable(): Observable<IFluidWarning> {
    return this.stepper.notices.warnings;
  }

  /** Fires for an error that has no caller to go to. With no observer, errors go to the log. */
  public get onErrorObservable(): Observable<FluidError> {
    return this.stepper.notices.errors;
  }

  /** Simulated time, in s. */
  public get time(): number {
    return this.stepper.time;
  }

  /** The length of the last substep, in s: the shortest, if the volumes differ. It is 0 before the first. */
  public get substep(): number {
    const taken = [...this.stepper.simulations].map(({ substep }) => substep).filter((length) => length > 0);
    return taken.length > 0 ? Math.min(...taken) : 0;
  }

  /** The physics engine's gravity, or else the scene's, in m/s². */
  public get gravity(): Vector3 {
    return this.stepper.gravity;
  }

  /** The fluid's time over the wall clock's, of late. Under `timeScale` when the device cannot keep up. */
  public get realTimeRatio(): number {
    return this.steppedRatio ?? this.frameLoop?.ratio ?? 0;
  }

  /** Whether `scene.render()` steps the system. Default `true`. */
  public get autoStep(): boolean {
    return this.settings.autoStep;
  }

  public set autoStep(autoStep: boolean) {
    this.settings.autoStep = checkBoolean(OWNER, "autoStep", autoStep);
  }

  /** Simulated seconds for each second of the render loop. 0 pauses. Default 1. */
  public get timeScale(): number {
    return this.settings.timeScale;
  }

  public set timeScale(timeScale: number) {
    this.settings.timeScale = checkNumber(OWNER, "timeScale", timeScale, { min: 0, max: 1000 });
  }

  /**
   * What gives way on a slow device. With `"accurate"`, the default, physics and animation slow down with
   * the fluid. With `"realTime"` they keep the wall clock, and the fluid drops time.
   */
  public get timing(): "accurate" | "realTime" {
    return this.settings.timing;
  }

  public set timing(timing: "accurate" | "realTime") {
    this.settings.timing = checkChoice(OWNER, "timing", timing, ["accurate", "realTime"]);
  }

  /**
   * The time in a frame that the fluid may take, in s. If one substep takes longer, some frames take none. Until it is
   * set, the fluid takes what keeps a whole frame under this time: 0.04 s, or 0.15 s on a software device.
   */
  public get frameBudget(): number {
    return (
      this.givenBudget ?? defaultFrameBudget(isSoftware(computeEngineOf(this.stepper.scene.getEngine())))
    );
  }

  public set frameBudget(frameBudget: number) {
    this.givenBudget = checkNumber(OWNER, "frameBudget, in s,", frameBudget, { min: 1e-4, max: 1 });
  }

  /**
   * Advances every volume, the Havok world and the animations by exactly `dt` seconds, in the substeps that
   * it needs. It needs no render loop, and repeats bit for bit on one device. Calls that overlap run in turn.
   */
  public async stepAsync(dt: number): Promise<void> {
    checkNumber(OWNER, "the dt of stepAsync", dt, { min: 0 });
    this.checkAlive();
    if (dt >= SHORTEST_STEP) {
      await this.enqueueAsync(async () => {
        const start = performance.now();
        await this.stepper.stepAsync(dt);
        this.steppedRatio = (1000 * dt) / Math.max(performance.now() - start, 1e-3);
      });
    }
  }

  /**
   * Starts again at time 0, without building or compiling anything. The fluids, their boxes, their bodies, Havok's
   * bodies and the running animations go back to how each was before its first step, and recordings are emptied.
   * Settings stay as they are now.
   */
  public async resetAsync(): Promise<void> {
    this.checkAlive();
    await this.enqueueAsync(() => this.stepper.resetAsync());
  }

  /**
   * The fluids, their bodies, Havok's moving bodies and the clock, as a compressed file. A step that is under way
   * is finished first.
   */
  public async saveStateAsync(): Promise<Uint8Array<ArrayBuffer>> {
    this.checkAlive();
    return writeStateAsync(await this.enqueueAsync(() => this.stepper.saveAsync()));
  }

  /**
   * Goes on from a saved state, in a scene that was built the same way. Recordings are emptied. A volume with
   * neither `cellSize` nor `resolution` takes the grid of the state.
   * @throws a `FluidError` with the code `INVALID_STATE` or `STATE_MISMATCH`, and then nothing has changed
   */
  public async loadStateAsync(bytes: Uint8Array | ArrayBuffer): Promise<void> {
    this.checkAlive();
    const grids = [...this.stepper.simulations].reduce(
      (sum, { box, settings }) =>
        sum +
        Math.max(box.grid.velocityBytes, settings.cellSize === undefined ? AUTOMATIC_VELOCITY_BYTES : 0),
      0,
    );
    const file = takeStateFile(bytes, BODY_STATE_BYTES + STATE_OVER_VELOCITY * grids);
    await this.enqueueAsync(async () => {
      const saved = await readStateAsync(file);
      this.checkAlive();
      await this.stepper.loadAsync(saved);
    });
  }

  /**
   * Resets, with a change that `prepareAsync` has made ready in its turn among the steps.
   * @internal
   */
  public async resetWithAsync(prepareAsync: () => Promise<() => void>): Promise<void> {
    await this.enqueueAsync(async () => this.stepper.resetAsync(await prepareAsync()));
  }

  /** @internal */
  public get notices(): Notices {
    return this.stepper.notices;
  }

  /**
   * Starts stepping a volume. The first takes the scene's clock.
   * @internal
   */
  public join(simulation: Simulation, regridder: Regridder): void {
    this.frameLoop ??= new this.classes.FrameLoop(this.stepper, () => {
      const { autoStep, timeScale, timing } = this.settings;
      const isRunning = autoStep && this.queued === 0;
      this.steppedRatio = isRunning ? undefined : this.steppedRatio;
      return { isRunning, timeScale, isRealTime: timing === "realTime", frameBudget: this.givenBudget };
    });
    this.stepper.simulations.add(simulation);
    this.stepper.regridders.set(simulation, regridder);
  }

  /**
   * Stops stepping a volume. The last gives the scene its clock back.
   * @internal
   */
  public leave(simulation: Simulation): void {
    this.stepper.simulations.delete(simulation);
    if (this.stepper.simulations.size === 0) {
      this.frameLoop?.release();
      this.frameLoop = undefined;
    }
  }

  private async enqueueAsync<Result>(work: () => Promise<Result>): Promise<Result> {
    this.queued++;
    const working = this.queue.then(() => {
      const rethrow = this.notices.collectThrown();
      return work().finally(rethrow);
    });
    this.queue = working.catch(() => undefined);
    try {
      return await working;
    } finally {
      this.queued--;
    }
  }

  private checkAlive(): void {
    if (this.stepper.simulations.size === 0) {
      throw new FluidError(
        "DISPOSED",
        `${OWNER}: every volume of this scene has been disposed. Create a new one.`,
      );
    }
  }
}
