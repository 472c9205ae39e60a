import type { Keeper } from "../../src/state/keeper.js";
import { LIMIT, NUMBER, within } from "../../src/state/kinds.js";
import { countSteps, shortest, type StepLimit } from "../../src/step/limit.js";
import { isShortStep } from "../../src/step/shortStep.js";
import { Coupling, type PredictedLoads } from "../coupling/coupling.js";
import type { Latency } from "../coupling/predictorCorrector.js";
import type { PhysicsWorld } from "../havok/physicsWorld.js";
import { scaled } from "../math/spatial.js";
import type { Notices } from "../notices.js";
import type { Arrival } from "../simulation/participant.js";
import type { SentTick, Simulation } from "../simulation/simulation.js";
import type { Step, Tick } from "../tick.js";
import { CALM_TICKS, chooseSubstep, chooseTick, type TickChoice } from "./chooseTick.js";
import type { Lead } from "./pacer.js";

/** A tick that a collision has made this many substeps too long drops the rest of the fluid's time. */
const MOST_SUBSTEPS = 64;

/** A tick whose loads have not come back. */
interface InFlight {
  readonly volumes: readonly SentTick[];
  /** What the free bodies were given in their place. */
  readonly predicted: PredictedLoads;
  /** Havok's time in it, in s, and that over the fluids'. */
  readonly havokTime: number;
  readonly timeRatio: number;
}

/**
 * Moves Havok and the fluids on together. In a tick, Havok steps with predicted loads, and each fluid then follows the
 * bodies. The true loads come back later, and correct the next predictions. It needs no scene.
 */
export class Ticker {
  /** Resolves when every tick so far has been taken in. It never rejects. */
  public arrival = Promise.resolve();
  /** The time that the fluids have gone through, in s. */
  public fluidTime = 0;
  private readonly coupling = new Coupling();
  private readonly inFlight = { ticks: 0, havokTime: 0 };
  private lastTick = Infinity;
  private fullTick = Infinity;
  private calmTicks = CALM_TICKS;
  /** Havok's time since the fluids last ticked, in s, and its ratio to theirs in that tick. */
  private unsentTime = 0;
  private timeRatio = 1;

  /** @param findWorld - gives the Havok world, if there is one now */
  public constructor(
    private readonly simulations: Iterable<Simulation>,
    private readonly findWorld: () => PhysicsWorld | undefined,
    private readonly notices: Notices,
  ) {}

  public get lead(): Lead {
    return { used: this.inFlight.havokTime / this.fullTick, limit: this.coupling.mostLead(this.fullTick) };
  }

  /**
   * Takes one tick of the step, as long as accuracy allows. Returns the substeps that it cost.
   * @param waits - whether the next tick will wait for this one's loads
   */
  public tick(step: Step, waits: boolean): number {
    const world = this.findWorld();
    this.readBodies(world);
    const { tick, fullTick } = this.choose(world, Math.min(step.remaining, world?.longestTick ?? Infinity));
    this.fullTick = fullTick;
    this.stepPhysics(world, step, step.remaining / countSteps(step.remaining, tick.seconds), !waits);
    return this.stepFluids(step, MOST_SUBSTEPS, !waits);
  }

  /** Takes Havok through the whole step, and then the fluids through as much of it as `substeps` reach. Returns those that it took. */
  public tickInRealTime(step: Step, substeps: number): number {
    const world = this.findWorld();
    while (step.remaining > 0) {
      this.readBodies(world);
      this.stepPhysics(
        world,
        step,
        step.remaining / countSteps(step.remaining, world?.longestTick ?? Infinity),
        true,
      );
    }
    return substeps > 0 ? this.stepFluids(step, substeps, false) : 0;
  }

  private stepPhysics(world: PhysicsWorld | undefined, step: Step, dt: number, mayLead: boolean): void {
    const { notices } = this;
    const latency = this.latency(step, dt);
    const from = 1 - step.remaining / step.duration;
    step.remaining = dt < step.remaining ? step.remaining - dt : 0;
    const to = 1 - step.remaining / step.duration;
    // A short step says nothing of how long a tick the bodies allow.
    const isCutShort = isShortStep(step.duration, this.lastTick) && this.lastTick < Infinity;
    this.lastTick = isCutShort ? Math.max(dt, this.lastTick / 2) : dt;
    this.unsentTime += dt;
    world?.withTimeStep(dt, () => {
      if (world.beginTick(dt, notices)) {
        this.readBodies(world);
      }
      this.calmTicks = this.coupling.bodies.some(({ isNew }) => isNew) ? 0 : this.calmTicks + 1;
      // The user's collision observers run last in it.
      notices.callUser(() =>
        this.coupling.step(world, { dt, duration: step.duration, from, to, latency }, mayLead),
      );
      world.endTick(dt, notices);
    });
  }

  private stepFluids(step: Step, mostSubsteps: number, offsetsSwimmers: boolean): number {
    const { unsentTime: havokTime, inFlight, coupling } = this;
    const simulations = [...this.simulations];
    simulations.forEach((simulation) => simulation.expectNewBodies());
    const duration = Math.min(havokTime, mostSubsteps * chooseSubstep(simulations, havokTime).seconds);
    const passed = step.fluidRemaining - step.remaining;
    const tick: Tick = {
      duration,
      time: step.end - step.remaining,
      progress: 1 - step.remaining / step.duration,
      share: passed / step.fluidRemaining,
      simulatedShare: Math.min(1, duration / passed),
      gravity: step.gravity,
      endedStep: step.remaining === 0 ? { time: step.end, dt: step.duration } : undefined,
    };
    const lateTicks = offsetsSwimmers && duration === havokTime ? inFlight.ticks : undefined;
    const predicted = coupling.close(
      this.latency(step, 0),
      Math.min(this.fullTick, step.duration),
      lateTicks,
    );
    const volumes = simulations.map((simulation) => simulation.send(tick));

    inFlight.ticks++;
    inFlight.havokTime += havokTime;
    step.fluidRemaining = step.remaining;
    this.fluidTime += duration;
    this.unsentTime = 0;
    this.timeRatio = havokTime / duration;
    const flight = { volumes, predicted, havokTime, timeRatio: this.timeRatio };
    this.arrival = Promise.all([this.arrival, ...volumes.map(({ ready }) => ready)])
      .then(() => this.arrive(flight))
      .catch((error: unknown) => this.notices.report(error));
    return Math.max(0, ...volumes.map(({ plan }) => plan.substeps));
  }

  /** Takes in a tick that has come back, after all those before it. */
  private arrive({ volumes, predicted, havokTime, timeRatio }: InFlight): void {
    const { inFlight } = this;
    inFlight.havokTime = --inFlight.ticks > 0 ? inFlight.havokTime - havokTime : 0;
    const arrivals = volumes.map((volume) => volume.simulation.receive(volume));
    const impulses: Arrival["impulses"] = new Map();
    for (const arrival of arrivals) {
      // Where the fluid has dropped time, its forces stand for all of Havok's.
      arrival?.impulses.forEach((impulse, part) => impulses.set(part, scaled(impulse, timeRatio)));
    }
    this.coupling.correct(predicted, impulses);
    volumes.forEach(({ sent, readings }, index) => {
      const arrival = arrivals[index];
      sent.forEach((_, one) => arrival && readings.has(one) && one.record?.(readings.get(one), arrival));
    });
    for (const { sent, tick } of volumes) {
      sent.forEach((own, one) => tick.endedStep && one.endStep?.(own, tick.endedStep));
    }
  }

  /** How far some substeps would take the system now, in s. */
  public reach(substeps: number, horizon: number): number {
    const world = this.findWorld();
    this.readBodies(world);
    const { substep, tick } = this.choose(world, horizon);
    return substeps * Math.min(substep.seconds, tick.seconds);
  }

  /** The longest substep at the present speeds. */
  public get substepLimit(): StepLimit {
    const havokStep = { seconds: this.findWorld()?.longestTick ?? Infinity, cause: "Havok's step" };
    return shortest([chooseSubstep([...this.simulations], 0), havokStep]);
  }

  /** Forgets every tick. None may be in flight. */
  public reset(): void {
    this.coupling.reset();
    this.findWorld()?.reset();
    this.lastTick = this.fullTick = Infinity;
    this.calmTicks = CALM_TICKS;
    this.unsentTime = 0;
    this.timeRatio = 1;
  }

  public keep(state: Keeper): void {
    state.field("lastTick", LIMIT, this.lastTick, (saved) => (this.lastTick = saved));
    state.field("fullTick", LIMIT, this.fullTick, (saved) => (this.fullTick = saved));
    state.field("calmTicks", NUMBER, this.calmTicks, (saved) => (this.calmTicks = saved));
    state.field("unseen", within(0, Number.MAX_VALUE), this.unsentTime, (saved) => (this.unsentTime = saved));
    state.field("stretch", LIMIT, this.timeRatio, (saved) => (this.timeRatio = saved));
    const world = this.findWorld();
    state.same("physics", "the physics engine", world ? "Havok" : "none");
    world?.keep(state.at("havok"));
    this.coupling.keep(state.at("coupling"), world?.movingBodies ?? []);
  }

  private readBodies(world: PhysicsWorld | undefined): void {
    const simulations = [...this.simulations];
    const parts = simulations.flatMap(({ rigid }) => [...rigid.parts]);
    const attachments = simulations.flatMap(({ participants }) =>
      [...participants].flatMap((one) => one.attachments ?? []),
    );
    this.coupling.read(world, parts, attachments, this.unsentTime === 0);
  }

  private choose(world: PhysicsWorld | undefined, horizon: number): TickChoice {
    const { coupling, lastTick, calmTicks } = this;
    const simulations = [...this.simulations];
    simulations.forEach((simulation) => simulation.expectNewBodies());
    const havokStep = world?.longestTick ?? Infinity;
    return chooseTick({ simulations, coupling, lastTick, calmTicks, havokStep }, horizon);
  }

  /** How late the loads are, after Havok has gone on by `dt`. */
  private latency({ duration }: Step, dt: number): Latency {
    const seconds = this.inFlight.havokTime + this.unsentTime + dt;
    return { seconds, timeRatio: this.timeRatio, step: duration };
  }
}
