import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidError } from "../../src/fluidError.js";
import type { Grid } from "../../src/grid/grid.js";
import { Keeper, type Section } from "../../src/state/keeper.js";
import { within } from "../../src/state/kinds.js";
import { findHavokPlugin } from "../havok/havokInternals.js";
import { PhysicsWorld } from "../havok/physicsWorld.js";
import { BINDING_SLICE } from "../mesh/meshWork.js";
import { Notices } from "../notices.js";
import { invalidOption } from "../options/checks.js";
import type { SceneClock } from "../sceneInternals.js";
import type { Participant } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { IFluidStep, Step } from "../tick.js";
import { Movables } from "./movables.js";
import type { ModelChange, Regridder } from "./regridder.js";
import { Ticker } from "./ticker.js";

/** The most that one call of `stepAsync` may need: hours of work on any device. */
const MOST_SUBSTEPS = 10_000_000;

/** A volume that must take another grid to load a state. */
interface Regrid {
  readonly simulation: Simulation;
  readonly regridder: Regridder;
  readonly from: Grid;
  readonly to: Grid;
}

type KeepVolume = (simulation: Simulation, section: Keeper) => void;

/** Opens and closes steps: the user's hooks, the animations, and the reading of the bodies. */
export class Stepper {
  public readonly simulations = new Set<Simulation>();
  public readonly regridders = new WeakMap<Simulation, Regridder>();
  public readonly notices = new Notices();
  public readonly onBefore = new Observable<IFluidStep>();
  public readonly onAfter = new Observable<IFluidStep>();
  public readonly ticker: Ticker;
  /** Set while the system owns the scene's clock. */
  public clock?: SceneClock;
  /** The step that has begun and not ended. */
  public step?: Step;
  private readonly movables: Movables;
  private lastEnd = 0;

  public constructor(public readonly scene: Scene) {
    this.ticker = new Ticker(
      { [Symbol.iterator]: () => this.running.values() },
      () => PhysicsWorld.of(scene),
      this.notices,
    );
    this.movables = new Movables(scene, () => this.participants.flatMap(({ nodes = [] }) => nodes));
  }

  public get time(): number {
    return this.step ? this.step.end - this.step.remaining : this.lastEnd;
  }

  public get gravity(): Vector3 {
    return (this.scene as Partial<Scene>).getPhysicsEngine?.()?.gravity ?? this.scene.gravity;
  }

  /** Set while a volume waits for a new device. */
  public get outage(): Promise<void> | undefined {
    return [...this.simulations].find(({ outage }) => outage !== undefined)?.outage;
  }

  /** Whether a body has no shape yet, or with `anyChange`, an old one. */
  public isBinding(anyChange: boolean): boolean {
    return this.participants.some((one) => one.isBinding?.(anyChange));
  }

  /** Works for a moment on the shapes of new and changed meshes. */
  public bind(looksForChanges: boolean): void {
    const deadline = performance.now() + BINDING_SLICE;
    this.participants.forEach((one) => one.bind?.(deadline, looksForChanges));
  }

  /**
   * Moves the animations to the end of a step.
   * @param elapsed - the time over which meshes have been moved since the last step, in s
   * @param animated - the animations' own time for the step, in s
   */
  public animate(dt: number, elapsed: number, animated = dt): void {
    this.movables.remember();
    PhysicsWorld.of(this.scene)?.beginStep();
    for (const simulation of this.simulations) {
      const skipped = simulation.isResting ? 1 : Math.max(0, 1 - dt / elapsed);
      simulation.rememberBeginning();
      simulation.participants.forEach((one) => one.skip?.(skipped));
    }
    this.clock?.animate(animated);
  }

  /** Lets the user's hooks move things for a step. */
  public announce(dt: number): void {
    this.notify(this.onBefore, { time: this.lastEnd + dt, dt });
    if (this.scene.physicsEnabled && !findHavokPlugin(this.scene)) {
      this.clock?.advancePhysics(dt);
    }
  }

  public begin(dt: number): Step {
    const gravity = this.gravity.clone();
    const step = { duration: dt, end: this.lastEnd + dt, gravity, remaining: dt, fluidRemaining: dt };
    PhysicsWorld.of(this.scene)?.readTargets();
    for (const simulation of this.simulations) {
      simulation.isResting = !simulation.isEnabled;
      simulation.participants.forEach((one) => (simulation.isResting ? one.rest?.() : one.beginStep?.(step)));
    }
    return (this.step = step);
  }

  public end({ end, duration }: Step): void {
    this.step = undefined;
    this.lastEnd = end;
    this.notify(this.onAfter, { time: end, dt: duration });
  }

  /** Takes a whole step, and waits for the loads of each tick before the next. */
  public async stepAsync(dt: number): Promise<void> {
    await this.finishAsync();
    await this.bindAsync();
    if (this.simulations.size > 0) {
      this.checkLength(dt);
      this.animate(dt, dt);
      this.announce(dt);
      await this.bindAsync();
      this.begin(dt);
      await this.finishAsync();
    }
  }

  /**
   * Drops the open step, and takes everything back to how it was before its first.
   * @param change - runs first, when nothing is on its way
   */
  public async resetAsync(change?: () => void): Promise<void> {
    await this.ticker.arrival;
    while (this.outage) {
      await this.outage;
    }
    change?.();
    this.step = undefined;
    this.lastEnd = 0;
    this.movables.restore();
    this.ticker.reset();
    await Promise.all([...this.simulations].map((simulation) => simulation.resetAsync()));
  }

  /** Finishes the open step, and returns all that the next one depends on. */
  public async saveAsync(): Promise<Section> {
    await this.settleAsync();
    try {
      return await Keeper.SaveAsync((state) => this.keep(state));
    } catch (error) {
      throw new FluidError(
        "DEVICE_LOST",
        `Fluid system: the state could not be read from the GPU (${String(error)}). Try again.`,
      );
    }
  }

  /** Takes all of a saved state, or throws and takes none. A volume whose grid is automatic first takes the saved one. */
  public async loadAsync(saved: Section): Promise<void> {
    await this.settleAsync();
    const regrids: Regrid[] = [];
    const load = this.check(saved, (simulation, section) => {
      const regridder = this.regridders.get(simulation);
      const grid = regridder?.findGrid(section);
      if (regridder && grid) {
        regrids.push({ simulation, regridder, from: simulation.box.grid, to: grid });
      } else {
        simulation.keep(section);
      }
    });
    if (regrids.length === 0) {
      load();
      return;
    }
    // The rest can be checked only on the saved grids, so there must be a way back.
    const own = await this.saveAsync();
    const changesTo = (end: "from" | "to") => regrids.map((one) => () => one.regridder.change(one[end]));
    try {
      await this.changeModelsAsync(changesTo("to"));
      this.check(saved)();
    } catch (error) {
      if (regrids.some(({ simulation, to }) => simulation.box.grid === to)) {
        await this.changeModelsAsync(changesTo("from"));
        this.check(own)();
      }
      throw error;
    }
  }

  private get running(): Simulation[] {
    return [...this.simulations].filter(({ isResting }) => !isResting);
  }

  private get participants(): Participant[] {
    return [...this.simulations].flatMap(({ participants }) => [...participants]);
  }

  /** Returns the function that loads the state. */
  private check(saved: Section, keepVolume?: KeepVolume): () => void {
    return Keeper.Check(saved, (state) => {
      // A later reset goes back to the scene as it was built, even if that never took a step.
      state.onLoad(() => this.animate(0, 1));
      this.keep(state, keepVolume);
    });
  }

  /** Resets with other models for some volumes, for all of them or none, and binds their bodies again. */
  private async changeModelsAsync(creators: readonly (() => ModelChange)[]): Promise<void> {
    const changes: ModelChange[] = [];
    try {
      creators.forEach((create) => changes.push(create()));
      await Promise.all(changes.map((change) => change.compileAsync()));
      await this.resetAsync(() => {
        changes.forEach((change) => change.check());
        changes.forEach((change) => change.adopt());
      });
    } finally {
      changes.forEach((change) => change.dispose());
    }
    await this.settleAsync();
  }

  private keep(
    state: Keeper,
    keepVolume: KeepVolume = (simulation, section) => simulation.keep(section),
  ): void {
    state.same("handedness", "the scene", this.scene.useRightHandedSystem ? "right-handed" : "left-handed");
    const time = state.value("time", within(0, Number.MAX_VALUE), this.lastEnd);
    state.onLoad(() => (this.lastEnd = time));
    this.movables.keep(state.at("scene"));
    this.ticker.keep(state.at("ticker"));
    state.each("volumes", "fluid volumes", [...this.simulations], keepVolume);
  }

  /** Waits until no step is open, nothing is on its way and every body has its shape. */
  private async settleAsync(): Promise<void> {
    do {
      await this.outage;
      await this.finishAsync();
      await this.bindAsync();
    } while (this.outage);
  }

  /** A force that an observer applies acts for the whole step. */
  private notify(observable: Observable<IFluidStep>, step: IFluidStep): void {
    const world = PhysicsWorld.of(this.scene);
    const notify = (): void => this.notices.callUser(() => observable.notifyObservers(step));
    if (world) {
      world.withTimeStep(step.dt, notify);
    } else {
      notify();
    }
  }

  private checkLength(dt: number): void {
    const { seconds, cause } = this.ticker.substepLimit;
    const substeps = dt / seconds;
    if (substeps > MOST_SUBSTEPS) {
      throw invalidOption(
        "Fluid system",
        `stepAsync(${dt}) would take about ${substeps.toPrecision(1)} substeps, and the limit is ${MOST_SUBSTEPS}. ` +
          `They are limited by ${cause}. Give dt in seconds, and speeds in m/s.`,
      );
    }
  }

  private async bindAsync(): Promise<void> {
    this.bind(true);
    while (this.isBinding(true)) {
      await new Promise((resolve) => setTimeout(resolve));
      this.bind(false);
    }
  }

  /** Works through the open step, if there is one. */
  private async finishAsync(): Promise<void> {
    const { step, ticker } = this;
    await ticker.arrival;
    while (step && step.remaining > 0 && this.simulations.size > 0) {
      if (this.outage) {
        await this.outage;
      } else {
        ticker.tick(step, true);
        await ticker.arrival;
      }
    }
    if (step && step === this.step) {
      this.end(step);
    }
  }
}
