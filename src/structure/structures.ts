import { GpuContext } from "../gpu/gpuContext.js";
import type { Triple } from "../grid/grid.js";
import type { BodyTable } from "../immersed/bodyTable.js";
import type { Forcing } from "../immersed/forcing.js";
import type { Keeper } from "../state/keeper.js";
import { FLAG } from "../state/kinds.js";
import type { FlowFields } from "../step/fields.js";
import { countSteps, type PlannedStage, type StepPlan } from "../step/stepControl.js";
import { Contacts } from "./contact/contacts.js";
import { createDebtSharing } from "./debts.js";
import { createExchange, type Exchange } from "./exchange.js";
import { motionStruct } from "./motion.js";
import type { Structure, StructureRange } from "./packing.js";
import { debtStruct, settingsStruct, stateStruct, summaryStruct, type AnchorMotion } from "./records.js";
import { createShifting } from "./shifting.js";
import { createStressLoads } from "./stressLoads.js";
import type { StructureTable } from "./structureTable.js";
import { createSubstepping } from "./substepping.js";
import { createSummary, REACTION_VECTORS } from "./summary.js";
import { Workshop } from "./workshop.js";

/** In the longest stage. Contacts and links are as firm as the substep allows, and need these even in a limp body. */
const FEWEST_SUBSTEPS = 4;

/** What sets the tension of one body's elements through one step. */
export interface Actuation {
  /** Whether it sets any. */
  readonly pulls: boolean;
  begin(range: StructureRange): void;
  /** Records the work of a stage of this many seconds. */
  advance(span: number): void;
}

/** The soft bodies in one step. */
export interface StructureInput {
  readonly gravity: Triple;
  /** The longest substep that they may take, in s. */
  readonly longestSubstep: number;
  /** The time in which contacts give way, unless a stage is longer. In s. */
  readonly contactTime: number;
  /** One for each body. */
  readonly shares: readonly { readonly stretchShare: number; readonly bendShare: number }[];
  readonly anchors: readonly (readonly AnchorMotion[])[];
  /** The `Activation`s of its muscles at equal intervals, from the start of the step to its end. */
  readonly activations: readonly (readonly Float32Array[])[];
  readonly actuations: readonly (Actuation | undefined)[];
}

/** What a step found of one soft body. */
export interface StructureReport {
  readonly read: (field: Parameters<typeof summaryStruct.read>[2]) => Float32Array;
  /** For each anchor, the impulse on it, and from word 4, its moment about the anchor's final origin. */
  readonly reactions: readonly Float32Array[];
  /** The longest substep that was taken. */
  readonly substep: number;
}

/** The soft bodies of a volume. They are stepped within the forcing, so that they and the fluid agree at every stage. */
export class Structures {
  public readonly gpu: GpuContext;
  public readonly table: StructureTable;
  public readonly exchange: Exchange;
  /** Leaves the bodies where they are in the world, when the grid has moved by so many of its units. */
  public readonly shift: (by: Triple) => void;
  private readonly workshop: Workshop;
  private readonly contacts: Contacts;
  private readonly advance: (substeps: number) => void;
  private readonly summary: ReturnType<typeof createSummary>;
  private readonly shareDebts: () => void;
  private followStresses?: () => void;
  private laid: readonly Structure[] = [];
  private actuations: StructureInput["actuations"] = [];
  private substep = 0;
  private isSummarized = false;

  /** It is ready after `gpu.compileAsync()`. */
  public constructor(
    fields: FlowFields,
    private readonly bodies: BodyTable,
    private readonly forcing: Forcing,
  ) {
    this.gpu = new GpuContext(fields.gpu.engine);
    const workshop = (this.workshop = new Workshop(this.gpu, fields, bodies));
    this.table = workshop.table;
    this.exchange = createExchange(workshop, forcing);
    this.contacts = new Contacts(workshop, forcing.impulses);
    this.advance = createSubstepping(workshop, this.contacts);
    this.summary = createSummary(workshop);
    this.shareDebts = createDebtSharing(workshop);
    this.shift = createShifting(workshop);
  }

  public get reportBytes(): number {
    return this.table.ranges.size * summaryStruct.bytes + 16 * REACTION_VECTORS * this.table.anchorCount;
  }

  /** Adds the kernels for loads from the stresses, which must then be compiled. */
  public prepareStressLoads(): void {
    this.followStresses ??= createStressLoads(this.workshop, this.forcing.impulses);
  }

  public set(structures: readonly Structure[]): void {
    if (structures !== this.laid && structures.length + this.laid.length > 0) {
      this.table.set((this.laid = structures));
      this.contacts.forget();
      this.isSummarized = false;
    }
  }

  /** Gives each stage of a plan its substep. */
  public divide(plan: StepPlan, { longestSubstep }: StructureInput): StepPlan {
    const longestStage = Math.max(...plan.stages.map(({ span }) => span));
    this.substep = Math.min(longestSubstep, longestStage / FEWEST_SUBSTEPS);
    const stages = plan.stages.map((stage) => ({
      ...stage,
      softSubstep: stage.span / countSteps(stage.span, this.substep),
    }));
    return { ...plan, stages };
  }

  /** @param reportOffset - where its part of the step's report starts, in bytes */
  public beginStep(plan: StepPlan, input: StructureInput, reportOffset: number): void {
    const { table, bodies } = this;
    const longestStage = Math.max(...plan.stages.map(({ span }) => span));
    const settings = settingsStruct.allocate(1);
    settingsStruct.write(settings, 0, {
      gravity: input.gravity,
      longestSubstep: this.substep,
      contactTime: Math.max(longestStage, input.contactTime),
      nodeCount: table.nodeCount,
      elementCount: table.elementCount,
      firstBody: bodies.ranges.length - table.ranges.size,
      firstMarker: bodies.markerCount - table.tieCount,
      activeCount: table.activeCount,
      muscleIntervals: table.activate(input.activations),
      firstSummary: reportOffset / 16,
      firstReaction: (reportOffset + table.ranges.size * summaryStruct.bytes) / 16,
    });
    table.settings.write(settings);
    const { actuations } = input;
    table.update(
      input.shares,
      input.anchors,
      actuations.map((one) => one?.pulls === true),
    );
    [...table.ranges.values()].forEach((range, body) => actuations[body]?.begin(range));
    this.actuations = actuations;
    if (!this.isSummarized) {
      this.exchange.settle();
      this.summary.summarize();
      this.isSummarized = true;
    }
  }

  /** Moves the bodies through a stage, once their markers' slips are known. */
  public respond({ span, softSubstep = span }: PlannedStage): void {
    this.actuations.forEach((actuation) => actuation?.advance(span));
    this.exchange.pull();
    this.advance(Math.round(span / softSubstep));
    this.exchange.catchUp();
  }

  /** Returns the function that reads each body's part of the step's report. */
  public endStep(reportOffset: number): (report: Float32Array) => StructureReport[] {
    const { substep } = this;
    const ranges = [...this.table.ranges];
    this.exchange.settle();
    if (ranges.some(([{ material }]) => material.usesStresses)) {
      this.followStresses?.();
    }
    this.summary.summarize();
    this.shareDebts();
    this.summary.report();
    return (report) => {
      const own = report.subarray(reportOffset / 4);
      const reactionAt = (anchor: number): Float32Array =>
        own.subarray(ranges.length * summaryStruct.words + 4 * REACTION_VECTORS * anchor);
      return ranges.map(([{ holds }, { firstAnchor }], body) => ({
        read: (field) => summaryStruct.read(own, body, field),
        reactions: holds.map((_, anchor) => reactionAt(firstAnchor + anchor)),
        substep,
      }));
    };
  }

  /** @param structures - those that the table holds, or will hold once a state is loaded */
  public keep(state: Keeper, structures: readonly Pick<Structure, "model" | "layout">[]): void {
    const { table } = this;
    const nodes = structures.reduce((sum, { model }) => sum + model.nodes.length, 0);
    state.field("isSummarized", FLAG, this.isSummarized, (saved) => (this.isSummarized = saved));
    state.memory("motions", table.motions, nodes * motionStruct.bytes);
    state.memory("states", table.states, nodes * stateStruct.bytes);
    state.memory("debts", table.debts, nodes * debtStruct.bytes);
    state.memory("summaries", table.summaries, structures.length * summaryStruct.bytes);
    this.contacts.keep(
      state,
      structures.reduce((sum, { layout }) => sum + layout.markers.length, 0),
    );
  }
}
