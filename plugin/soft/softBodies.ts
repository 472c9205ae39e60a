import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Triple } from "../../src/grid/grid.js";
import { RESTING_MOTION } from "../../src/immersed/bodyMotion.js";
import { loadStruct } from "../../src/loads/load.js";
import type { TableBody } from "../../src/models/flowModel.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, LIMIT, NUMBER } from "../../src/state/kinds.js";
import { countSteps, shortest, type StepLimit } from "../../src/step/limit.js";
import { WRAY_WEIGHTS } from "../../src/step/timeSchemes.js";
import type { Structure } from "../../src/structure/packing.js";
import { reactionStruct, summaryStruct } from "../../src/structure/records.js";
import { softSubstepOf } from "../../src/structure/softSubstep.js";
import type { Structures } from "../../src/structure/structures.js";
import type { Arrival, Participant, RestartCause, Rows, TickInput } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import { VECTOR } from "../state/kinds.js";
import { FRAME, type IFluidStep, type Step, type Tick } from "../tick.js";
import { Anchor, NO_ANCHOR, type SentAnchor } from "./anchor.js";
import { restartParts } from "./restart.js";
import type { BoundSoft, KeptSoft, SentSoft, SoftPart } from "./softPart.js";

/** A substep of the fluid is shortened so as to hold at most this many of the soft bodies'. */
const SUBSTEPS_PER_FLUID_STEP = 256;
/** For the muscles' sake, a substep of the fluid is never shortened to fewer than this many of the soft bodies'. */
const LEAST_MUSCLE_SUBSTEPS = 8;
/** A body that would take more than this many in a frame, or in the fluid's own substep if that is shorter, is softened. */
const MOST_SUBSTEPS = 2048;
/** Until the GPU has reported a new body's stiffness, the fluid takes this share of its substep. */
const FIRST_SHARE = 1 / 512;

/**
 * The response time of contacts is this share of the fluid's substep: its longest stage. It shrinks by at most the
 * second factor in a tick. Otherwise stiffer contacts would raise the speed, which would shorten the substep and
 * stiffen them again.
 */
const CONTACT_SHARE = WRAY_WEIGHTS[0][0];
const CONTACT_DECAY = 0.98;

/** A body that is on the GPU, or will be from the next tick on. It is a new object whenever its markers are laid. */
interface Member extends Structure, TableBody {
  readonly part: SoftPart;
  readonly bound: BoundSoft;
}

/** The soft bodies as a tick was given them. */
interface SentSoftBodies {
  /** All that were in the volume. */
  readonly parts: readonly SoftPart[];
  readonly members: readonly (SentSoft & {
    readonly part: SoftPart;
    readonly row: number;
    readonly anchors: readonly (SentAnchor | undefined)[];
  })[];
  /** The longest substep that they were allowed, in s. */
  readonly substep: number;
}

function toMember(part: SoftPart, bound: BoundSoft, layout = bound.layout): Member {
  const { boundaryLayer } = part.settings;
  return { part, bound, model: bound.model, layout, boundaryLayer, shape: layout, offset: () => part.offset };
}

/** The soft bodies of one volume. */
export class SoftBodies implements Participant<SentSoftBodies> {
  public readonly parts = new Set<SoftPart>();
  /** Their term of the flow model. It is loaded and made when the first body comes. */
  public structures?: Structures;
  private members: readonly Member[] = [];
  private compiling = 0;
  private contactTime = 0;
  /** The longest substep that the fluid had for itself in the last tick. */
  private flowSubstep = Infinity;
  private isBroken = false;
  private gravity = Vector3.Zero();

  public constructor(private readonly simulation: Simulation) {}

  /** Whether the GPU has yet to report on one. */
  public get hasNewBody(): boolean {
    return this.members.some(({ bound }) => !bound.stiffness.isKnown);
  }

  public get attachments(): Anchor[] {
    return this.members.flatMap(({ part }) => part.anchors);
  }

  public get nodes(): TransformNode[] {
    return [...this.parts].flatMap(({ anchors }) => anchors.map(({ node }) => node));
  }

  /** The stresses are reconstructed once in a tick. */
  public get needsEverySubstep(): boolean {
    return this.members.some(({ model }) => model.material.usesStresses === 1);
  }

  /** Besides that of `structures`. */
  public get gpuBytes(): number {
    return this.members.reduce(
      (sum, { bound, part }) => sum + bound.drawing.gpuBytes + (part.actuator?.gpuBytes ?? 0),
      0,
    );
  }

  /** None if the part has left meanwhile, as all do when their volume is disposed. */
  public async structuresForAsync(part: SoftPart): Promise<Structures | undefined> {
    const { Structures } = await import("../../src/structure/structures.js");
    const { model } = this.simulation;
    if (!this.parts.has(part)) {
      return undefined;
    }
    return (this.structures ??= model.addTerm(new Structures(model.fields, model.table, model.forcing)));
  }

  /** Takes in a body, and compiles the kernels that it is the first to need. */
  public add(part: SoftPart): void {
    const { notices, model } = this.simulation;
    this.parts.add(part);
    part.onError = (error) => notices.report(error);
    this.compiling++;
    this.structuresForAsync(part)
      .then(async (structures) => {
        if (part.settings.loads === "stresses") {
          structures?.prepareStressLoads();
        }
        await structures?.gpu.compileAsync();
      })
      .catch((error: unknown) => {
        this.isBroken ||= model === this.simulation.model;
        notices.report(error);
      })
      .finally(() => this.compiling--);
  }

  public bind(deadline: number): void {
    this.simulation.notices.guardEach(this.parts, (part) => part.bind(deadline));
  }

  public isBinding(): boolean {
    return (
      this.compiling > 0 ||
      [...this.parts].some(({ work, actuator }) => work !== undefined || actuator?.isPreparing)
    );
  }

  public beginStep({ duration, gravity }: Step): void {
    this.gravity = gravity;
    this.updateMembers(this.compiling === 0 && !this.isBroken);
    this.attachments.forEach((anchor) => anchor.beginStep(duration));
    this.members.forEach(({ bound }) =>
      bound.musculature?.beginStep(this.muscleFloor(bound, this.flowSubstep)),
    );
  }

  public speed(horizon: number): number {
    return this.members.reduce((speed, { part }) => Math.max(speed, part.wetSpeed(horizon)), 0);
  }

  public limit(flowSubstep: number): StepLimit {
    const floor = this.shortestSubstep(flowSubstep);
    return shortest(
      this.members.map(({ part, bound }) => {
        const { stiffness, musculature } = bound;
        const stable = SUBSTEPS_PER_FLUID_STEP * Math.max(floor, stiffness.longestSubstep);
        const seconds = Math.min(
          part.longestSubstep(this.gravity),
          musculature?.longestSubstep(this.muscleFloor(bound, flowSubstep)) ?? Infinity,
          part.actuator?.longestSubstep ?? Infinity,
          stiffness.isKnown ? stable : FIRST_SHARE * Math.min(flowSubstep, FRAME),
        );
        return { seconds, cause: part.settings.owner };
      }),
    );
  }

  public send(tick: Tick, input: TickInput): SentSoftBodies {
    const { flowSubstep, rows, motions } = input;
    const { box } = this.simulation;
    this.updateMembers(false);
    const { members, structures } = this;
    structures?.set(members);
    if (!structures || members.length === 0) {
      return { parts: [...this.parts], members: [], substep: 0 };
    }
    this.contactTime = Math.max(
      CONTACT_SHARE * Math.min(flowSubstep, FRAME),
      CONTACT_DECAY * this.contactTime,
    );
    this.flowSubstep = flowSubstep;
    const floor = this.shortestSubstep(flowSubstep);
    const intervals = countSteps(tick.duration, Math.min(flowSubstep, this.limit(flowSubstep).seconds));
    const sent = members.map((member) => {
      const { part, bound, layout } = member;
      bound.stiffness.allow(floor);
      this.warnIfSoftened(part, bound);
      part.version++;
      part.unseen += tick.duration;
      motions.push({ ...RESTING_MOTION, isSoft: 1 });
      const anchors = part.targets.map((target) =>
        target instanceof Anchor ? target.send(tick) : undefined,
      );
      anchors.forEach(
        (anchor) => (input.bodySpeed = Math.max(input.bodySpeed, (anchor?.speed ?? 0) / box.grid.unit)),
      );
      return {
        part,
        anchors,
        layout,
        row: rows.add(part, member),
        share: bound.stiffness.share,
        origin: box.origin.clone(),
      };
    });
    const stable = members.reduce(
      (least, { bound }) => Math.min(least, bound.stiffness.longestSubstep),
      Infinity,
    );
    structures.input = {
      gravity: box.vectorToGrid(tick.gravity),
      longestSubstep: Math.max(floor, stable),
      contactTime: this.contactTime,
      shares: members.map(({ bound }) => bound.stiffness.shares),
      activations: members.map(
        ({ bound }) =>
          bound.musculature?.pass(
            tick.time,
            tick.duration,
            intervals,
            this.muscleFloor(bound, flowSubstep),
          ) ?? [],
      ),
      actuations: members.map(({ part }) => part.actuator?.pass(tick)),
      anchors: sent.map(({ anchors }) => anchors.map((anchor) => anchor?.motion ?? NO_ANCHOR)),
    };
    return { parts: [...this.parts], members: sent, substep: structures.input.longestSubstep };
  }

  public receive({ members, substep }: SentSoftBodies, arrival: Arrival): void {
    const { tick, plan, report, impulses } = arrival;
    let firstReaction = 0;
    for (const [index, sent] of members.entries()) {
      const summary = report.read(summaryStruct, index);
      sent.part.receive(summary, report.read(loadStruct, sent.row), tick, sent, softSubstepOf(plan, substep));
      for (const [hold, one] of sent.anchors.entries()) {
        if (one) {
          impulses.set(
            one.anchor,
            one.anchor.receive(report.read(reactionStruct, firstReaction + hold), tick.duration),
          );
        }
      }
      firstReaction += sent.anchors.length;
    }
    for (const part of [...this.parts].filter(({ isRunaway }) => isRunaway)) {
      const cure = "Look for pins that tear it, or for a body that starts inside it, and add it again.";
      arrival.failure ??= `${part.settings.owner} ran away, and has left the fluid, which has started again. ${cure}`;
      this.parts.delete(part);
    }
  }

  public rest(): void {
    this.parts.forEach(({ meter }) => meter.clear());
  }

  public endStep({ parts }: SentSoftBodies, step: IFluidStep): void {
    parts.forEach(({ meter }) => meter.endStep(step));
  }

  /** Leaves every body where it is in the world. */
  public shift(by: Triple | undefined): void {
    if (by) {
      this.parts.forEach((part) => part.shift(by));
      this.structures?.shift(by);
    }
  }

  public restart(cause: RestartCause): void {
    if (cause === "regrid") {
      const parts = [...this.parts];
      this.parts.clear();
      [this.members, this.structures, this.isBroken] = [[], undefined, false];
      this.simulation.notices.guardEach(parts, (part) => {
        part.rebuild();
        this.add(part);
      });
    } else if (cause !== "deviceLost") {
      this.structures?.set([]);
    }
    if (cause === "recovery") {
      restartParts(this.members.map(({ part }) => part));
    } else if (cause === "reset") {
      this.parts.forEach((part) => part.reset());
      [this.members, this.contactTime, this.flowSubstep, this.gravity] = [[], 0, Infinity, Vector3.Zero()];
    }
  }

  /** Makes their drawings and actuators again, on a new device. */
  public async restoreAsync(): Promise<void> {
    await Promise.all(
      [...this.parts].flatMap(({ bound, actuator }) =>
        [bound?.drawing.restoreAsync() ?? [], actuator?.prepareAsync() ?? []].flat(),
      ),
    );
  }

  public keep(volume: Keeper, rows: Rows): void {
    const state = volume.at("soft");
    if (!state.isLoading) {
      this.updateMembers(false);
    }
    state.field("contactTime", NUMBER, this.contactTime, (saved) => (this.contactTime = saved));
    state.field("own", LIMIT, this.flowSubstep, (saved) => (this.flowSubstep = saved));
    state.field("gravity", VECTOR, this.gravity, (saved) => (this.gravity = saved));
    const loaded: Member[] = [];
    const bodies: KeptSoft[] = [];
    state.each("bodies", "soft bodies", [...this.parts], (part, section) => {
      const kept = part.keep(section);
      const isMember = this.members.some((member) => member.part === part);
      if (section.value("hasJoined", FLAG, isMember) && kept && part.bound) {
        loaded.push(toMember(part, part.bound, kept.layout));
        bodies.push(kept);
      }
    });
    rows.kept.push(...bodies);
    const members = state.isLoading ? loaded : this.members;
    members.forEach((member) => rows.add(member.part, member));
    state.onSaveOrLoad(() => {
      this.structures?.set((this.members = members));
      this.structures?.gpu.submit();
    });
    if (members.length > 0) {
      this.structures?.keepBodies(volume.at("solver").at("soft"), bodies);
    }
  }

  /** Drops the bodies that have gone, lays new markers on those that have stretched, and if they may join, adds new ones. */
  private updateMembers(mayJoin: boolean): void {
    const known = new Set(this.members.map(({ part }) => part));
    const parts = [...this.parts].filter((part) => known.has(part) || (part.bound && mayJoin));
    if (parts.length !== known.size || parts.some((part) => part.isSparse || !known.has(part))) {
      parts.forEach((part) => part.refine());
      this.members = parts.flatMap((part) => (part.bound ? toMember(part, part.bound) : []));
    }
  }

  private shortestSubstep(flowSubstep: number): number {
    return Math.min(flowSubstep, FRAME) / MOST_SUBSTEPS;
  }

  /** The shortest substep of the fluid that a body's muscles may ask for, in s. */
  private muscleFloor({ stiffness }: BoundSoft, flowSubstep: number): number {
    const substep = Math.max(this.shortestSubstep(flowSubstep), stiffness.longestSubstep);
    return Math.min(LEAST_MUSCLE_SUBSTEPS * substep, flowSubstep, FRAME);
  }

  private warnIfSoftened(part: SoftPart, { stiffness }: BoundSoft): void {
    if (stiffness.share < 1) {
      const { stretchShare, bendShare } = stiffness.shares;
      this.simulation.notices.warn(
        part,
        "SOFTENED_BODY",
        `${part.settings.owner} is too stiff for the size of its elements, and has been given ${stretchShare.toPrecision(2)} ` +
          `of its stiffness in stretching${part.settings.isSolid ? "" : ` and ${bendShare.toPrecision(2)} in bending`}. ` +
          "Give a larger elementSize or a lower youngModulus, or add it as a rigid body.",
      );
    }
  }
}
