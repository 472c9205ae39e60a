import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { FluidError } from "../../src/fluidError.js";
import { triple, type Grid, type Triple } from "../../src/grid/grid.js";
import { readLoad } from "../../src/loads/bodyLoads.js";
import { readPeaks } from "../../src/models/incompressible/projection.js";
import { Solver } from "../../src/models/incompressible/solver.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, list, optional, triples, within } from "../../src/state/kinds.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { BoundShape } from "../bodies/meshShape.js";
import type { BodyResult, SentBody } from "../bodies/sentBody.js";
import type { Driver } from "../drivers/driver.js";
import type { Vector6 } from "../math/spatial.js";
import { FARTHEST_CELLS, type Box } from "../medium/box.js";
import type { Medium } from "../medium/medium.js";
import type { Notices } from "../notices.js";
import { restViscosityOf } from "../options/fluidOptions.js";
import type { VolumeSettings } from "../options/volumeSettings.js";
import type { Anchor } from "../soft/anchor.js";
import { SoftBodies } from "../soft/softSet.js";
import { VECTOR } from "../state/kinds.js";
import type { Recorder } from "../tick/recorder.js";
import type { Tick } from "../tick/tick.js";
import { describeVolume } from "./identity.js";
import { Stream } from "./stream.js";

/** The impulses that a tick gave to bodies and anchors, without buoyancy. */
type Impulses = readonly (readonly [ImmersedBody | Anchor, Vector6])[];

/** A sound tick that has been taken in. `record` must run once the free bodies have had their impulses. */
export interface TakenTick {
  readonly impulses: Impulses;
  readonly record: () => void;
}

/** It is ready after `gpu.compileAsync()`. */
export function createSolver(engine: WebGPUEngine, grid: Grid, settings: VolumeSettings): Solver {
  const { kinematicViscosity, shearThinning, turbulence, forcing } = settings;
  return new Solver(engine, grid, {
    viscosity: kinematicViscosity / grid.unit ** 2,
    thinning: shearThinning && {
      excess: (restViscosityOf(settings) - kinematicViscosity) / grid.unit ** 2,
      time: shearThinning.relaxationTime,
      index: shearThinning.powerIndex,
      transition: shearThinning.transition,
    },
    turbulence,
    slipTolerance: forcing.tolerance && forcing.tolerance / grid.unit,
    forcing: {
      corrected: ["corrected", "hybrid"].includes(forcing.scheme),
      iterations: forcing.iterations,
    },
  });
}

/** One volume's fluid with its bodies, as the system steps it. */
export class Simulation implements Medium {
  public solver: Solver;
  public stream: Stream;
  public readonly bodies = new Set<ImmersedBody>();
  public soft: SoftBodies;
  public readonly drivers = new Set<Driver>();
  public readonly recorders = new Set<Recorder>();
  /** Runs at the start of each step, once the bodies have been read. */
  public onStep?: () => void;
  /** Runs at the start of each tick, and may move the box. */
  public onTick?: () => void;
  /** Runs when the box has moved. */
  public onMove?: () => void;
  /** Runs when all has gone back to its start. */
  public onReset?: () => void;
  /** Keeps what else belongs to its state. */
  public onKeep?: (state: Keeper) => void;
  /** The time that the fluid has gone through, in s. */
  public age = 0;
  /** The bodies of the last tick to be submitted, in the order of the solver's table. */
  public sentBodies: readonly SentBody[] = [];
  /** What the last tick to come back found. */
  public results: readonly BodyResult[] = [];
  /** All of that tick's report. */
  public report?: Float32Array;
  /** Set while the device is lost. It resolves when the volume can step again, or is disposed. */
  public outage?: Promise<void>;
  private uploaded: readonly BoundShape[] = [];
  private uploadedSoft?: SoftBodies["structures"];
  /** Counts fresh starts. A report from before the last one is void. */
  private epoch = 0;
  /** The box's offset before the first step. */
  private firstOffset?: Triple;

  public constructor(
    engine: WebGPUEngine,
    public settings: VolumeSettings,
    public readonly box: Box,
    public readonly notices: Notices,
  ) {
    this.solver = createSolver(engine, box.grid, settings);
    this.stream = new Stream(settings, box, this.solver, notices);
    this.soft = new SoftBodies(this.solver, box, notices);
  }

  public get density(): number {
    return this.settings.density;
  }

  public get kinematicViscosity(): number {
    return this.settings.kinematicViscosity;
  }

  public get restViscosity(): number {
    return restViscosityOf(this.settings);
  }

  public get speed(): number {
    return this.solver.control.speed * this.box.grid.unit;
  }

  /** The soft bodies of the last tick to be submitted. They follow `passages` in the solver's table. */
  public get structures(): SoftBodies["structures"] {
    return this.uploadedSoft ?? [];
  }

  /** The nodes of its rigid bodies, and those that hold its soft ones. */
  public get nodes(): TransformNode[] {
    return [
      ...[...this.bodies].map(({ mesh }) => mesh.source.node),
      ...[...this.soft.parts].flatMap(({ anchors }) => anchors.map(({ node }) => node)),
    ];
  }

  public rememberBeginning(): void {
    this.firstOffset ??= this.box.offset;
  }

  /** Moves over to another compiled solver, and starts to bind every body for it. `resetAsync` must follow. */
  public adopt(solver: Solver, settings: VolumeSettings): void {
    const { box, notices } = this;
    const { flow } = this.stream;
    const { parts } = this.soft;
    this.dropBodies();
    box.place(this.firstOffset ?? box.offset);
    box.setGrid(solver.fields.grid);
    this.firstOffset = undefined;
    this.settings = settings;
    this.solver = solver;
    this.stream = new Stream(settings, box, solver, notices);
    this.stream.setFlow(flow);
    this.soft = new SoftBodies(solver, box, notices);
    const rebuilds = [
      ...[...this.bodies].map(
        ({ mesh }) =>
          () =>
            mesh.regrid(),
      ),
      ...[...parts].map((part) => () => {
        part.rebuild();
        this.soft.add(part);
      }),
    ];
    for (const rebuild of rebuilds) {
      try {
        rebuild();
      } catch (error) {
        notices.report(error);
      }
    }
  }

  /** Goes back to how it was before its first step, at time 0, once its bodies' meshes have. */
  public async resetAsync(): Promise<void> {
    this.dropBodies();
    this.box.place(this.firstOffset ?? this.box.offset);
    this.solver.reset();
    this.soft.reset();
    [...this.bodies, ...this.drivers].forEach((part) => part.reset());
    [...this.bodies, ...this.soft.parts].forEach(({ meter }) => meter.reset());
    this.recorders.forEach((recorder) => recorder.reset?.());
    this.onMove?.();
    this.onReset?.();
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

  /** Starts from the initial velocity. */
  public async startAsync(time: number): Promise<void> {
    const peaks = readPeaks(await this.solver.start(this.stream.initialVelocity(), time));
    if (!Number.isFinite(peaks.crossingRate)) {
      const cure = "Give speeds in m/s, and a size in m.";
      throw new FluidError(
        "INVALID_OPTION",
        `${this.settings.owner}: its speeds are too large for its cells. ${cure}`,
      );
    }
    this.solver.control.observe(peaks);
  }

  /** Drops every report on its way. */
  public forget(): void {
    this.epoch++;
    this.results = [];
    this.recorders.forEach((recorder) => recorder.forget?.());
  }

  /** Starts again from the plain stream, after the flow or the device was lost. */
  public restart(time: number): void {
    this.dropBodies();
    this.soft.restart();
    this.solver.setBodies([]);
    this.solver.start(this.box.vectorToGrid(this.stream.flow), time).catch(() => undefined);
    for (const body of this.bodies) {
      body.isNew = true;
    }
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
    // When a lost device is back, the fluid and the soft bodies start again in the box as it lies then.
    if (!this.outage) {
      this.solver.shift(cells, isFar ? box.vectorToGrid(this.stream.flow) : undefined);
      this.soft.shift(triple((axis) => cells[axis] * spacing[axis]));
    }
    this.bodies.forEach((body) => (body.isNew ||= isFar));
    this.onMove?.();
  }

  /** The longest substep, in s, for a tick of at most `horizon`. */
  public longestSubstep(horizon: number): number {
    if (this.soft.isFresh || [...this.bodies].some((body) => body.isNew && body.isWet)) {
      this.solver.control.disturb();
    }
    const own = this.solver.longestSubstep(this.bodySpeed(horizon));
    return Math.min(own, this.soft.longestSubstep(own));
  }

  /** Submits a tick. Call what the promise gives, in the order of the ticks, to take its outcome in. */
  public tick(tick: Tick): { substeps: number; arrival: Promise<() => TakenTick | undefined> } {
    this.onTick?.();
    const bodySpeed = this.bodySpeed(tick.duration);
    const passages = [...this.bodies].flatMap(
      (body) => body.send(tick.progress, tick.simulatedShare, tick.gravity) ?? [],
    );
    const own = this.solver.longestSubstep(bodySpeed);
    this.soft.enrol(false);
    const soft = this.soft.pass(tick, own);
    this.upload(passages);
    this.sentBodies = passages;
    const { plan, report, readStructures } = this.solver.step({
      duration: tick.duration,
      time: tick.time,
      motions: [...passages.map(({ motion }) => motion), ...(soft?.motions ?? [])],
      drivers: [...this.drivers].flatMap((driver) => driver.pass(tick.progress, tick.simulatedShare) ?? []),
      bodySpeed: Math.max(bodySpeed, soft?.speed ?? 0),
      structures: soft?.input,
      longestSubstep: this.soft.longestSubstep(own),
      deformation: tick.share,
      kept: tick.simulatedShare,
    });
    this.age += tick.duration;
    const { epoch } = this;
    const takeIn = (data?: Float32Array): Impulses | undefined => {
      if (epoch !== this.epoch || !data?.length) {
        return undefined;
      }
      if (!data.every(Number.isFinite)) {
        const cure =
          this.settings.turbulence === "none" ? 'Use turbulence: "auto".' : "Look for a speed far too high.";
        this.recover(
          tick.time,
          `${this.settings.owner}: the flow stopped being finite, and has been started again. ${cure}`,
        );
        return undefined;
      }
      this.solver.control.observe(readPeaks(data), plan);
      this.report = data;
      this.results = passages.map((passage, index) => ({ sent: passage, load: readLoad(data, index) }));
      const impulses = [
        ...this.results.map(
          (outcome) => [outcome.sent.body, outcome.sent.body.receive(outcome, tick.duration)] as const,
        ),
        ...(soft?.receive(data, readStructures?.(data) ?? [], passages.length) ?? []),
      ];
      const runaway = this.soft.dropRunaways().at(0);
      if (runaway) {
        const cure = "Look for pins that tear it, or for a body that starts inside it, and add it again.";
        this.recover(
          tick.time,
          `${runaway.settings.owner} ran away, and has left the fluid, which has started again. ${cure}`,
        );
      }
      return runaway ? undefined : impulses;
    };
    // A read fails only when the device is lost or the buffer is gone, and both are reported elsewhere.
    const readings = [...this.recorders].flatMap((one) => one.follow(tick)?.catch(() => undefined) ?? []);
    const arrival = Promise.all([report.catch(() => undefined), ...readings]).then(
      ([data, ...keeps]) =>
        () => {
          const impulses = takeIn(data);
          return impulses && { impulses, record: () => keeps.forEach((keep) => keep?.()) };
        },
    );
    return { substeps: plan.substeps, arrival };
  }

  /** No tick may be on its way, and loading must follow that of the meshes. */
  public keep(state: Keeper): void {
    const { box, soft } = this;
    if (!state.isLoading) {
      // The table drops the bodies that have gone, as the next tick would have it do.
      soft.enrol(false);
      this.upload(
        (this.sentBodies = this.sentBodies.filter(({ body }) => this.bodies.has(body) && body.hasResult)),
      );
    }
    describeVolume(this.settings, box).forEach(([name, description]) =>
      state.same(name, `the ${name} of a volume`, description),
    );
    const offset = state.value("offset", triples(within(-FARTHEST_CELLS, FARTHEST_CELLS, true)), box.offset);
    state.onLoad(() => {
      this.dropBodies();
      this.solver.setBodies([]);
      box.place(offset);
      this.recorders.forEach((recorder) => recorder.reset?.());
      this.onMove?.();
    });
    this.stream.keep(state);
    const outcomes: BodyResult[] = [];
    const present = new Set(this.sentBodies.map(({ body }) => body));
    state.each("bodies", "rigid bodies", [...this.bodies], (body, section) => {
      const outcome = body.keep(section);
      if (section.value("isInTable", FLAG, present.has(body)) && outcome) {
        outcomes.push(outcome);
      }
    });
    const structures = soft.keep(state.at("soft"));
    const places = state.value(
      "drivers",
      list(optional(VECTOR)),
      [...this.drivers].map(({ position }) => position),
    );
    state.onLoad(() => {
      [...this.drivers].forEach((driver, index) =>
        driver.reset(places.length === this.drivers.size ? places[index] : undefined),
      );
      this.results = outcomes;
      this.upload((this.sentBodies = outcomes.map(({ sent }) => sent)));
    });
    this.solver.keep(
      state.at("solver"),
      outcomes.map(({ sent }) => sent.shape.shape),
      structures,
    );
    this.onKeep?.(state);
  }

  private dropBodies(): void {
    this.forget();
    this.uploaded = [];
    this.sentBodies = [];
    this.uploadedSoft = undefined;
  }

  /** In grid units a second. */
  private bodySpeed(horizon: number): number {
    const rigid = [...this.bodies].reduce((speed, body) => Math.max(speed, body.speed(horizon)), 0);
    const driven = [...this.drivers].reduce((most, { speed }) => Math.max(most, speed), 0);
    return Math.max(Math.max(rigid, driven) / this.box.grid.unit, this.soft.speed(horizon));
  }

  private upload(passages: readonly SentBody[]): void {
    const isCurrent =
      this.soft.structures === this.uploadedSoft &&
      passages.length === this.uploaded.length &&
      passages.every(({ shape, body }, index) => shape === this.uploaded[index] && !body.mesh.hasChanged);
    if (!isCurrent) {
      this.uploaded = passages.map(({ shape }) => shape);
      this.uploadedSoft = this.soft.structures;
      this.solver.setBodies(this.uploaded, this.uploadedSoft);
      passages.forEach(({ body }) => (body.mesh.hasChanged = false));
    }
  }

  private recover(time: number, message: string): void {
    this.restart(time);
    this.notices.report(new FluidError("FLOW_DIVERGED", message));
  }
}
