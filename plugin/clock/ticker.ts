import type { Scene } from "@babylonjs/core/scene.js";
import type { Keeper } from "../../src/state/keeper.js";
import { LIMIT, NUMBER, within } from "../../src/state/kinds.js";
import { countSteps } from "../../src/step/stepControl.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { Coupling } from "../coupling/coupling.js";
import type { Latency } from "../coupling/predictorCorrector.js";
import { PhysicsWorld } from "../havok/physicsWorld.js";
import { scaled } from "../math/spatial.js";
import type { Notices } from "../notices.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Step } from "../tick/tick.js";
import type { Lead } from "./pacer.js";

/** Substeps in a tick while no body is free. With one, Havok and the fluid exchange loads at every substep. */
const SUBSTEPS_PER_TICK = 8;
/** A tick that a collision has made this many substeps too long drops the rest of the fluid's time. */
const MOST_SUBSTEPS = 64;
/** While bodies are free, a tick is at most this multiple of the last, since that one's loads predict its own. */
const TICK_GROWTH = 2;
/** A linkage may shorten a tick to this share of a substep, or of a frame if that is shorter. */
const LEAST_LINKED_SHARE = 0.15;
const FRAME = 1 / 60;
/** The first tick of a body in the fluid is this share of the usual, so that its impact is over before it has gone far. */
const FIRST_TICK_SHARE = 1 / 64;
/** That holds only after this many ticks with no newcomer, so that a body teleported every frame stalls nothing. */
const CALM_TICKS = 16;

/** Moves Havok and the fluids on together. A tick is one Havok step, and one step and one readback of each fluid. */
export class Ticker {
  /** What has been sent to the GPU and has not come back. */
  private readonly inFlight = { ticks: 0, time: 0 };
  /** Resolves when every tick so far has been taken in. It never rejects. */
  public arrival = Promise.resolve();
  /** The time that the fluids have gone through, in s. */
  public fluidTime = 0;
  private readonly freeBodies = new Coupling();
  private lastTick = Infinity;
  /** The longest that the last tick could have been. */
  private fullTick = Infinity;
  private calmTicks = CALM_TICKS;
  /** Havok's time since the fluid last ticked, and its ratio to the fluid's in that tick. */
  private unseen = 0;
  private stretch = 1;

  public constructor(
    private readonly scene: Scene,
    private readonly simulations: ReadonlySet<Simulation>,
    private readonly notices: Notices,
  ) {}

  public get lead(): Lead {
    return { used: this.inFlight.time / this.fullTick, limit: this.freeBodies.mostLead };
  }

  public get bodies(): ImmersedBody[] {
    return [...this.simulations].flatMap(({ bodies }) => [...bodies]);
  }

  /** Forgets every tick. None may be on its way. */
  public reset(): void {
    this.freeBodies.reset();
    PhysicsWorld.of(this.scene)?.reset();
    this.lastTick = this.fullTick = Infinity;
    this.calmTicks = CALM_TICKS;
    this.unseen = 0;
    this.stretch = 1;
  }

  /** How far some substeps would take the system now, in s. */
  public reach(substeps: number, horizon: number): number {
    const world = PhysicsWorld.of(this.scene);
    this.readBodies(world);
    const substep = this.longestSubstep(horizon);
    const longest = Math.min(substep, this.longestTick(substep, horizon));
    return substeps * Math.min(longest, world?.longestTick ?? Infinity);
  }

  /** About how many substeps a step would take, at the present speeds. */
  public countSubsteps(dt: number): number {
    return dt / Math.min(this.longestSubstep(0), PhysicsWorld.of(this.scene)?.longestTick ?? Infinity);
  }

  public keep(state: Keeper): void {
    state.field("lastTick", LIMIT, this.lastTick, (saved) => (this.lastTick = saved));
    state.field("fullTick", LIMIT, this.fullTick, (saved) => (this.fullTick = saved));
    state.field("calmTicks", NUMBER, this.calmTicks, (saved) => (this.calmTicks = saved));
    state.field("unseen", within(0, Number.MAX_VALUE), this.unseen, (saved) => (this.unseen = saved));
    state.field("stretch", LIMIT, this.stretch, (saved) => (this.stretch = saved));
    const world = PhysicsWorld.of(this.scene);
    state.same("physics", "the physics engine", world ? "Havok" : "none");
    world?.keep(state.at("havok"));
    this.freeBodies.keep(state.at("coupling"), world?.movingBodies ?? []);
  }

  /** The longest substep of any fluid, in s. */
  private longestSubstep(horizon: number): number {
    return Math.min(...[...this.simulations].map((simulation) => simulation.longestSubstep(horizon)));
  }

  /** The longest tick that the fluids and their bodies allow, in s. */
  private longestTick(substep: number, horizon: number): number {
    let longest = Math.min(
      ...[...this.simulations].map(({ solver }) => solver.longestStep),
      ([...this.simulations].some(({ soft }) => soft.usesStresses) ? 1 : SUBSTEPS_PER_TICK) * substep,
    );
    const linked = this.linkedTick(substep);
    for (const body of this.freeBodies.all) {
      const usual = Math.min(linked, body.longestTick);
      longest = Math.min(
        longest,
        body.isNew && this.calmTicks >= CALM_TICKS ? FIRST_TICK_SHARE * Math.min(usual, horizon) : usual,
        TICK_GROWTH * this.lastTick,
      );
    }
    return longest;
  }

  /** A substep, or the share of it that the linkages ask for. */
  private linkedTick(substep: number): number {
    const least = LEAST_LINKED_SHARE * Math.min(substep, FRAME);
    return Math.min(substep, Math.max(least, this.freeBodies.longestLinkedTick));
  }

  /** Takes one tick of the step, as long as accuracy allows. Returns the substeps that it cost. */
  public tick(step: Step): number {
    const world = PhysicsWorld.of(this.scene);
    this.readBodies(world);
    const havokTick = world?.longestTick ?? Infinity;
    const horizon = Math.min(step.remaining, havokTick);
    const substep = this.longestSubstep(horizon);
    const longest = Math.min(this.longestTick(substep, horizon), havokTick);
    this.fullTick = Math.min(this.linkedTick(substep), havokTick);
    const dt = step.remaining / countSteps(step.remaining, longest);
    this.stepPhysics(world, step, dt);
    return this.stepFluids(step, MOST_SUBSTEPS);
  }

  /** Takes Havok through the whole step, and then the fluids through as much of it as `substeps` reach. */
  public tickInRealTime(step: Step, substeps: number): void {
    const world = PhysicsWorld.of(this.scene);
    while (step.remaining > 0) {
      this.readBodies(world);
      this.stepPhysics(
        world,
        step,
        step.remaining / countSteps(step.remaining, world?.longestTick ?? Infinity),
      );
    }
    if (substeps > 0) {
      this.stepFluids(step, substeps);
    }
  }

  private readBodies(world: PhysicsWorld | undefined): void {
    const anchors = [...this.simulations].flatMap(({ soft }) => soft.anchors);
    this.freeBodies.read(world, this.bodies, anchors, this.unseen === 0);
  }

  private latency(dt: number): Latency {
    return { seconds: this.inFlight.time + this.unseen + dt, timeRatio: this.stretch };
  }

  private stepPhysics(world: PhysicsWorld | undefined, step: Step, dt: number): void {
    const { scene } = this;
    const latency = this.latency(dt);
    const from = 1 - step.remaining / step.duration;
    step.remaining = dt < step.remaining ? step.remaining - dt : 0;
    const to = 1 - step.remaining / step.duration;
    const setMotors = world?.beginTick({ duration: step.duration, from, to });
    this.lastTick = dt;
    this.unseen += dt;
    world?.withTimeStep(dt, () => {
      // The scene has these observables only once the physics component is imported, as it is here.
      if (scene.onBeforePhysicsObservable.hasObservers()) {
        scene.onBeforePhysicsObservable.notifyObservers(scene);
        this.readBodies(world);
      }
      this.calmTicks = this.freeBodies.all.some(({ isNew }) => isNew) ? 0 : this.calmTicks + 1;
      const restoreMotors = setMotors?.((body) => this.freeBodies.has(body));
      this.freeBodies.step(world, { dt, from, to, latency }, () => restoreMotors?.());
      scene.onAfterPhysicsObservable.notifyObservers(scene);
    });
  }

  private stepFluids(step: Step, mostSubsteps: number): number {
    const { unseen, inFlight } = this;
    const duration = Math.min(unseen, mostSubsteps * this.longestSubstep(unseen));
    const passed = step.fluidRemaining - step.remaining;
    const tick = {
      duration,
      time: step.end - step.remaining,
      progress: 1 - step.remaining / step.duration,
      share: passed / step.fluidRemaining,
      simulatedShare: Math.min(1, duration / passed),
      gravity: step.gravity,
      endedStep: step.remaining === 0 ? { time: step.end, dt: step.duration } : undefined,
    };
    const latency = this.latency(0);
    const settle = this.freeBodies.close(latency);
    this.freeBodies.all.forEach((body) =>
      body.publishCompliance(latency, Math.min(this.fullTick, step.duration)),
    );
    const { endedStep } = tick;
    const bodies = [...this.bodies, ...[...this.simulations].flatMap(({ soft }) => [...soft.parts])];
    const sent = [...this.simulations].map((simulation) => simulation.tick(tick));
    const substeps = Math.max(0, ...sent.map((one) => one.substeps));
    const count = (sign: number): void => {
      inFlight.ticks += sign;
      inFlight.time = inFlight.ticks > 0 ? inFlight.time + sign * unseen : 0;
    };
    count(1);
    step.fluidRemaining = step.remaining;
    this.fluidTime += duration;
    this.unseen = 0;
    this.stretch = unseen / duration;

    const takeInAsync = async (earlier: Promise<void>): Promise<void> => {
      const arrivals = await Promise.all(sent.map(({ arrival }) => arrival));
      await earlier;
      count(-1);
      const taken = arrivals.flatMap((takeIn) => takeIn() ?? []);
      const impulses = taken.flatMap((one) => one.impulses);
      settle(new Map(impulses.map(([loaded, impulse]) => [loaded, scaled(impulse, unseen / duration)])));
      taken.forEach(({ record }) => record());
      if (endedStep) {
        bodies.forEach(({ meter }) => meter.endStep(endedStep));
      }
    };
    this.arrival = takeInAsync(this.arrival).catch((error: unknown) => this.notices.report(error));
    return substeps;
  }
}
