import { GpuContext } from "../gpu/gpuContext.js";
import type { Triple } from "../grid/grid.js";
import type { BodyTable } from "../immersed/bodyTable.js";
import type { Forcing } from "../immersed/forcing.js";
import type { Keeper } from "../state/keeper.js";
import { FLAG } from "../state/kinds.js";
import type { FieldSet } from "../step/fieldSet.js";
import { countSteps } from "../step/limit.js";
import type { Term } from "../step/term.js";
import type { PlannedStage, TickPlan } from "../step/timeSchemes.js";
import { createAnchorOffsets, type AnchorOffsets } from "./anchorOffsets.js";
import { Contacts } from "./contact/contacts.js";
import { createExchange, type Exchange } from "./exchange.js";
import { keepStructures, type KeptStructure } from "./keepStructures.js";
import { createMomentumRestoration } from "./momentumRestoration.js";
import type { Structure, StructureRange } from "./packing.js";
import { reactionStruct, settingsStruct, summaryStruct, type AnchorMotion } from "./records.js";
import { createShifting } from "./shifting.js";
import { createStressLoads } from "./stressLoads.js";
import { StructureContext } from "./structureContext.js";
import type { StructureTable } from "./structureTable.js";
import { longestStageOf, softSubstepOf } from "./softSubstep.js";
import { countForceInvocations, createSubstepping } from "./substepping.js";
import { createSummary } from "./summary.js";

/** What sets the active tension of one body's elements through one tick. */
export interface Actuation {
  /** Whether it sets any. */
  readonly pulls: boolean;
  begin(range: StructureRange): void;
  /** Records the work of a stage of this many seconds. */
  advance(span: number): void;
}

/** The soft bodies in one tick. */
export interface StructureInput {
  readonly gravity: Triple;
  /** The longest substep that they may take, in s. */
  readonly longestSubstep: number;
  /** The response time of contacts, unless a stage is longer. In s. */
  readonly contactTime: number;
  /** One for each body. */
  readonly shares: readonly { readonly stretchShare: number; readonly bendShare: number }[];
  readonly anchors: readonly (readonly AnchorMotion[])[];
  /** The `Activation`s of its muscles at equal intervals, from the start of the tick to its end. */
  readonly activations: readonly (readonly Float32Array[])[];
  readonly actuations: readonly (Actuation | undefined)[];
}

/** The soft bodies of a volume. They are stepped within the forcing, so that they and the fluid agree at every stage. */
export class Structures implements Term {
  public readonly gpu: GpuContext;
  public readonly table: StructureTable;
  public readonly exchange: Exchange;
  /** Leaves the bodies where they are in the world, when the grid has moved by so many of its units. */
  public readonly shift: (by: Triple) => void;
  /** Those of the coming tick. None while there are no bodies. */
  public input?: StructureInput;
  private readonly context: StructureContext;
  private readonly contacts: Contacts;
  private readonly advance: (substeps: number) => void;
  private readonly summary: ReturnType<typeof createSummary>;
  private readonly restoreMomentum: () => void;
  private readonly anchorOffsets?: AnchorOffsets;
  private followStresses?: () => void;
  private laid: readonly Structure[] = [];
  private isSummarized = false;

  /** It is ready after `gpu.compileAsync()`. */
  public constructor(
    private readonly fields: FieldSet,
    private readonly bodies: BodyTable,
    private readonly forcing: Forcing,
  ) {
    this.gpu = new GpuContext(fields.gpu.engine);
    const context = (this.context = new StructureContext(this.gpu, fields, bodies));
    this.table = context.table;
    this.exchange = createExchange(context, forcing);
    this.contacts = new Contacts(context, forcing);
    this.advance = createSubstepping(context, this.contacts);
    this.summary = createSummary(context);
    this.restoreMomentum = createMomentumRestoration(context);
    this.anchorOffsets = createAnchorOffsets(context);
    this.shift = createShifting(context);
  }

  public get needsRungeKutta(): boolean {
    return this.laid.length > 0;
  }

  /** Adds the kernels for loads from the stresses, which must then be compiled. */
  public prepareStressLoads(): void {
    this.followStresses ??= createStressLoads(this.context, this.forcing.impulses);
  }

  public set(structures: readonly Structure[]): void {
    if (structures !== this.laid && structures.length + this.laid.length > 0) {
      this.table.set((this.laid = structures));
      this.contacts.forget();
      this.input = undefined;
      this.isSummarized = false;
    }
  }

  public subdivide(plan: TickPlan): TickPlan {
    if (!this.input) {
      return plan;
    }
    const substep = softSubstepOf(plan, this.input.longestSubstep);
    const stages = plan.stages.map((stage) => ({
      ...stage,
      subcycle: stage.span / countSteps(stage.span, substep),
    }));
    return { ...plan, stages };
  }

  public beginTick(plan: TickPlan): void {
    const { table, bodies, input, fields } = this;
    if (!input) {
      return;
    }
    table.settings.upload(settingsStruct, [
      {
        gravity: input.gravity,
        longestSubstep: softSubstepOf(plan, input.longestSubstep),
        contactTime: Math.max(longestStageOf(plan), input.contactTime),
        nodeCount: table.nodeCount,
        elementCount: table.elementCount,
        softMarkerCount: table.softMarkerCount,
        forceInvocations: countForceInvocations(table),
        firstBody: bodies.ranges.length - table.ranges.size,
        firstMarker: bodies.rigidMarkerCount,
        activeCount: table.activeCount,
        muscleIntervals: table.activate(input.activations),
        firstSummary: fields.report.addSection(summaryStruct, table.ranges.size),
        firstReaction: fields.report.addSection(reactionStruct, table.anchorCount),
      },
    ]);
    const { actuations } = input;
    table.update(
      input.shares,
      input.anchors,
      actuations.map((one) => one?.pulls === true),
    );
    this.offsetsInTick?.apply();
    [...table.ranges.values()].forEach((range, body) => actuations[body]?.begin(range));
    if (!this.isSummarized) {
      this.exchange.settle();
      this.summary.summarize();
      this.isSummarized = true;
    }
  }

  public placeMarkers(): void {
    if (this.input) {
      this.exchange.lead();
    }
  }

  public moveBodies({ span, subcycle = span }: PlannedStage): void {
    if (this.input) {
      this.input.actuations.forEach((actuation) => actuation?.advance(span));
      this.exchange.pull();
      this.advance(Math.round(span / subcycle));
      this.exchange.catchUp();
    }
  }

  public withdrawMarkers(): void {
    if (this.input) {
      this.exchange.withdraw();
    }
  }

  public endTick(): void {
    if (!this.input) {
      return;
    }
    this.exchange.settle();
    if (this.laid.some(({ model }) => model.material.usesStresses)) {
      this.followStresses?.();
    }
    this.summary.summarize();
    this.restoreMomentum();
    this.offsetsInTick?.pull();
    this.summary.report();
  }

  private get offsetsInTick(): AnchorOffsets | undefined {
    return this.input?.anchors.flat().some(({ swimmer }) => swimmer > 0) ? this.anchorOffsets : undefined;
  }

  /** @param structures - those that the table holds, or will hold once a state is loaded */
  public keepBodies(state: Keeper, structures: readonly KeptStructure[]): void {
    const areSame = structures.every(({ markers }) => markers.isSame);
    state.field("isSummarized", FLAG, this.isSummarized, (saved) => (this.isSummarized = saved && areSame));
    keepStructures(state, this.table, structures);
    this.contacts.keep(
      state,
      structures.map(({ markers }) => markers),
    );
  }
}
