import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import { triple, type Triple } from "../../src/grid/grid.js";
import { disposeModel, type FlowModel } from "../../src/models/flowModel.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NO_JOLT } from "../../src/step/accelerationTrend.js";
import { NUMBER, triples, withDefault, within } from "../../src/state/kinds.js";
import { shortest, type StepLimit } from "../../src/step/limit.js";
import { peaksStruct, type TickReport } from "../../src/step/report.js";
import type { TickPlan } from "../../src/step/timeSchemes.js";
import { FARTHEST_CELLS, type Box } from "../medium/box.js";
import type { Medium, Surface } from "../medium/medium.js";
import { Units } from "../medium/units.js";
import type { Notices } from "../notices.js";
import { invalidOption } from "../options/checks.js";
import { restViscosityOf } from "../options/fluidOptions.js";
import type { VolumeSettings } from "../options/volumeSettings.js";
import type { Tick } from "../tick.js";
import { Batching } from "./batching.js";
import { keepVolumeIdentity } from "./identity.js";
import { Rows, type Arrival, type Participant, type RestartCause, type TickInput } from "./participant.js";
import { RigidBodies } from "./rigidBodies.js";
import { Stream } from "./stream.js";

/** One volume's part in a tick that is on its way. */
export interface SentTick {
  readonly simulation: Simulation;
  readonly tick: Tick;
  readonly plan: TickPlan;
  /** The count of restarts when it was sent. */
  readonly epoch: number;
  readonly sent: ReadonlyMap<Participant, unknown>;
  /** These fill in, and then `ready` resolves. It never rejects. */
  report?: TickReport;
  readonly readings: Map<Participant, unknown>;
  ready: Promise<unknown>;
}

/** One volume's flow model, with all that takes part in its ticks. It needs no scene. */
export class Simulation implements Medium {
  public stream: Stream;
  public units: Units;
  public readonly rigid: RigidBodies;
  /** They take their turns in this order. The rigid bodies come first, and so have the first rows. */
  public readonly participants = new Set<Participant>();
  /** The bodies of the last tick to be submitted. It is a new object at every tick. */
  public rows = new Rows();
  /** The time that the fluid has gone through, in s. */
  public age = 0;
  /** The length of the last substep, in s. */
  public substep = 0;
  /** Set while the device is lost. It resolves when the volume can step again, or is disposed. */
  public outage?: Promise<void>;
  /** What the user wants. From the next step on, it `isResting` if this is not set. */
  public isEnabled = true;
  /** Set while it takes no ticks. */
  public isResting = false;
  public surface?: Surface;
  /** Counts restarts. A tick that was sent before the last one is void. */
  private epoch = 0;
  /** The box's offset before the first step. */
  private firstOffset?: Triple;
  private batching: Batching;

  public constructor(
    public model: FlowModel,
    public settings: VolumeSettings,
    public readonly box: Box,
    public readonly notices: Notices,
    private readonly clock: { readonly gravity: Vector3 },
  ) {
    this.units = new Units(box.grid, settings.density);
    this.stream = new Stream(settings, box, model, notices);
    this.rigid = new RigidBodies(notices);
    this.participants.add(this.rigid);
    this.batching = new Batching(model.gpu.engine, model.fields.grid);
  }

  /** In m/s². */
  public get gravity(): Vector3 {
    return this.clock.gravity;
  }

  public get density(): number {
    return this.settings.density;
  }

  public get flow(): Vector3 {
    return this.stream.flow;
  }

  public get kinematicViscosity(): number {
    return this.settings.kinematicViscosity;
  }

  public get restViscosity(): number {
    return restViscosityOf(this.settings);
  }

  public get speed(): number {
    return this.model.speed * this.units.length;
  }

  /** The longest substep, for a tick of at most `horizon` seconds. */
  public substepLimit(horizon: number): StepLimit {
    const own = this.model.substepLimit(this.bodySpeed(horizon));
    return shortest([own, this.participantLimit(own.seconds)]);
  }

  /** A new body starts a flow that is faster than the last report shows, so the substeps must allow for that. */
  public expectNewBodies(): void {
    if ([...this.participants].some(({ hasNewBody }) => hasNewBody)) {
      this.model.disturb();
    }
  }

  /** Submits a tick. */
  public send(tick: Tick): SentTick {
    return this.batching.record(() => this.record(tick));
  }

  private record(tick: Tick): SentTick {
    const { model } = this;
    const participants = [...this.participants];
    participants.forEach((one) => one.beginTick?.());

    const bodySpeed = this.bodySpeed(tick.duration);
    const flowSubstep = model.substepLimit(bodySpeed).seconds;
    const input: TickInput = { flowSubstep, bodySpeed, jolt: NO_JOLT, rows: new Rows(), motions: [] };
    const sent = new Map(participants.map((one) => [one, one.send?.(tick, input)]));
    this.setRows(input.rows);

    const { plan, report } = model.tick({
      duration: tick.duration,
      step: tick.endedStep?.dt,
      time: tick.time,
      motions: input.motions,
      bodySpeed: input.bodySpeed,
      jolt: input.jolt,
      longestSubstep: this.participantLimit(flowSubstep).seconds,
      deformation: tick.share,
      simulatedShare: tick.simulatedShare,
    });
    this.age += tick.duration;
    this.substep = tick.duration / plan.substeps;

    const flight: SentTick = {
      simulation: this,
      tick,
      plan,
      epoch: this.epoch,
      sent,
      readings: new Map(),
      ready: report,
    };
    // A read fails only when the device is lost or the buffer is gone, and both are reported elsewhere.
    flight.ready = Promise.allSettled([
      report.then((value) => (flight.report = value)),
      ...participants.flatMap(
        (one) => one.read?.(tick)?.then((value) => flight.readings.set(one, value)) ?? [],
      ),
    ]);
    return flight;
  }

  /** Takes in a tick that is `ready`, in the order in which they were sent. Returns nothing if it is void or unsound. */
  public receive({ tick, plan, epoch, sent, report }: SentTick): Arrival | undefined {
    if (epoch !== this.epoch || !report || report.isEmpty) {
      return undefined;
    }
    const arrival: Arrival = { tick, plan, report, impulses: new Map() };
    if (report.isFinite) {
      this.model.observe(report, plan);
      sent.forEach((own, participant) => participant.receive?.(own, arrival));
    } else {
      const { owner, turbulence } = this.settings;
      const cure = turbulence === "none" ? 'Use turbulence: "auto".' : "Look for a speed far too high.";
      arrival.failure = `${owner}: the flow stopped being finite, and has been started again. ${cure}`;
    }
    if (arrival.failure === undefined) {
      return arrival;
    }
    this.recover(tick.time);
    this.notices.report(new FluidError("FLOW_DIVERGED", arrival.failure));
    return undefined;
  }

  /**
   * Moves the box between two ticks, and leaves the fluid where it is in the world.
   * @param offset - in finest cells from where it began, so that zeros put it back
   */
  public moveBox(offset: Triple): void {
    const { box } = this;
    const { axes, spacing } = box.grid;
    const cells = triple((axis) => offset[axis] - box.offset[axis]);
    box.place(offset);
    if (cells.every((count) => count === 0)) {
      return;
    }
    const isFar = box.boundedAxes.some((axis) => Math.abs(cells[axis]) >= axes[axis].length);
    const by = this.outage ? undefined : triple((axis) => cells[axis] * spacing[axis]);
    if (by) {
      this.model.shift(cells, isFar ? box.vectorToGrid(this.stream.flow) : undefined);
    }
    this.participants.forEach((one) => one.shift?.(by, isFar));
  }

  /** Notes where a reset must put the box, unless it has done so. */
  public rememberBeginning(): void {
    this.firstOffset ??= this.box.offset;
  }

  /** Starts from the initial velocity. */
  public async startAsync(time: number): Promise<void> {
    const report = await this.model.startAsync(this.stream.initialVelocity(), time);
    if (!Number.isFinite(report.read(peaksStruct).crossingRate)) {
      const cure = "Give speeds in m/s, and a size in m.";
      throw invalidOption(this.settings.owner, `its speeds are too large for its cells. ${cure}`);
    }
    this.model.observe(report);
    await this.batching.ready;
  }

  /** Voids the ticks in flight, and tells the participants why. */
  public restart(cause: RestartCause): void {
    this.epoch++;
    if (cause !== "deviceLost") {
      this.setRows(new Rows(), true);
    }
    this.participants.forEach((one) => one.restart?.(cause));
  }

  /** Goes back to how it was before its first step, at time 0, once its bodies' meshes have. */
  public async resetAsync(): Promise<void> {
    this.box.place(this.firstOffset ?? this.box.offset);
    this.model.reset();
    this.substep = 0;
    this.restart("reset");
    const { epoch } = this;
    try {
      await this.startAsync(0);
    } catch (error) {
      // A volume that was disposed or lost its device meanwhile has nothing to start.
      if (epoch === this.epoch) {
        throw error;
      }
    }
  }

  /** Starts again from the plain stream, after the flow or the device was lost. */
  public recover(time: number): void {
    this.restart("recovery");
    this.model.startAsync(this.box.vectorToGrid(this.stream.flow), time).catch(() => undefined);
  }

  /**
   * Moves over to another compiled model, and starts to bind every body for it. `resetAsync` must follow.
   * @param keepsHome - see `Box.setGrid`
   */
  public adopt(model: FlowModel, settings: VolumeSettings, keepsHome = false): void {
    const { box, notices } = this;
    const { flow } = this.stream;
    box.place(this.firstOffset ?? box.offset);
    box.setGrid(model.fields.grid, keepsHome);
    this.firstOffset = undefined;
    this.settings = settings;
    this.model = model;
    this.batching.dispose();
    this.batching = new Batching(model.gpu.engine, model.fields.grid);
    this.units = new Units(box.grid, settings.density);
    this.stream = new Stream(settings, box, model, notices);
    this.stream.setFlow(flow);
    this.restart("regrid");
  }

  /** No tick may be in flight, and loading must follow that of the meshes. */
  public keep(state: Keeper): void {
    const { box } = this;
    keepVolumeIdentity(state, this.settings, box);
    state.field("offset", triples(within(-FARTHEST_CELLS, FARTHEST_CELLS, true)), box.offset, (saved) => {
      box.place(saved);
      this.restart("load");
    });
    state.field("substep", withDefault(NUMBER, 0), this.substep, (saved) => (this.substep = saved));
    this.stream.keep(state);
    const rows = new Rows();
    this.participants.forEach((one) => one.keep?.(state, rows));
    // In saving, the table drops the bodies that have gone, as the next tick would have it do.
    state.onSaveOrLoad(() => this.setRows(rows));
    this.model.keep(state.at("solver"), rows.kept);
  }

  public dispose(): void {
    this.epoch++;
    this.batching.dispose();
    disposeModel(this.model);
  }

  /** A bound on the speed that its participants give the fluid within `horizon` seconds, in grid units a second. */
  public bodySpeed(horizon: number): number {
    return [...this.participants].reduce((most, one) => Math.max(most, one.speed?.(horizon) ?? 0), 0);
  }

  private participantLimit(flowSubstep: number): StepLimit {
    return shortest([...this.participants].map((one) => one.limit?.(flowSubstep)));
  }

  private setRows(rows: Rows, hasChanged = rows.haveChanged): void {
    const [old, { bodies }] = [this.rows.bodies, rows];
    this.rows = rows;
    if (hasChanged || bodies.length !== old.length || bodies.some((body, row) => body !== old[row])) {
      this.model.setBodies(bodies);
    }
  }
}
