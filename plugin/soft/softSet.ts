import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Triple } from "../../src/grid/grid.js";
import { RESTING_MOTION, type BodyMotion } from "../../src/immersed/bodyTable.js";
import { readLoad } from "../../src/loads/bodyLoads.js";
import type { Solver } from "../../src/models/incompressible/solver.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, LIMIT, NUMBER } from "../../src/state/kinds.js";
import { countSteps } from "../../src/step/stepControl.js";
import type { Structure } from "../../src/structure/packing.js";
import type { StructureInput, StructureReport } from "../../src/structure/structures.js";
import type { Vector6 } from "../math/spatial.js";
import type { Box } from "../medium/box.js";
import type { Notices } from "../notices.js";
import { VECTOR } from "../state/kinds.js";
import type { Tick } from "../tick/tick.js";
import { Anchor, NO_ANCHOR } from "./anchor.js";
import { restartParts } from "./restart.js";
import type { BoundSoft, SoftPart } from "./softPart.js";

/** A substep of the fluid is shortened so as to hold at most this many of the soft bodies'. */
const SUBSTEPS_PER_FLUID_STEP = 256;
/** For its muscles' sake it is never shortened to fewer than this many, in which a body could hardly answer. */
const SUBSTEPS_PER_TWITCH = 8;
/** A body that would take more than this many in a frame, or in the fluid's own substep if that is shorter, is softened. */
const MOST_SUBSTEPS = 2048;
const FRAME = 1 / 60;
/** Until the GPU has reported a new body's stiffness, the fluid takes this share of its substep. */
const FIRST_SHARE = 1 / 512;

/**
 * Contacts give way in this share of the fluid's substep, which is its longest stage. It follows a shorter
 * one only by this factor a tick, or the speed that it gave would make it stiffer still.
 */
const CONTACT_SHARE = 8 / 15;
const CONTACT_DECAY = 0.98;

/** The soft bodies' part in one tick. */
export interface SoftPassage {
  readonly input: StructureInput;
  readonly motions: readonly BodyMotion[];
  /** Of their fastest anchor, in grid units a second. */
  readonly speed: number;
  /** Takes in the tick's report, in which they follow `firstBody` rigid ones. Returns the anchors' impulses. */
  readonly receive: (
    report: Float32Array,
    own: readonly StructureReport[],
    firstBody: number,
  ) => [Anchor, Vector6][];
}

/** The soft bodies of one volume. */
export class SoftBodies {
  public readonly parts = new Set<SoftPart>();
  /** What the GPU should hold. It is a new array whenever that changes. */
  public structures: readonly Structure[] = [];
  private members: readonly { part: SoftPart; bound: BoundSoft }[] = [];
  private compiling = 0;
  private contactTime = 0;
  /** The longest substep that the fluid had for itself in the last tick. */
  private own = Infinity;
  private isBroken = false;
  private gravity = Vector3.Zero();

  public constructor(
    private readonly solver: Solver,
    private readonly box: Box,
    private readonly notices: Notices,
  ) {}

  public get isBinding(): boolean {
    return (
      this.compiling > 0 ||
      [...this.parts].some(({ work, actuator }) => work !== undefined || actuator?.isPreparing)
    );
  }

  /** Whether a body has yet to be heard of from the GPU. */
  public get isFresh(): boolean {
    return this.members.some(({ bound }) => !bound.stiffness.isKnown);
  }

  public get anchors(): Anchor[] {
    return this.members.flatMap(({ part }) => part.anchors);
  }

  /** Whether a tick must be a single substep, since the stresses are reconstructed once in each. */
  public get usesStresses(): boolean {
    return this.members.some(({ bound }) => bound.model.material.usesStresses === 1);
  }

  public get gpuBytes(): number {
    return this.members.reduce(
      (sum, { bound, part }) => sum + bound.drawing.gpuBytes + (part.actuator?.gpuBytes ?? 0),
      this.solver.structures?.gpu.bytes ?? 0,
    );
  }

  /** Takes in a body, and compiles the kernels that it is the first to need. */
  public add(part: SoftPart): void {
    const structures = this.solver.prepareStructures();
    if (part.settings.loads === "stresses") {
      structures.prepareStressLoads();
    }
    this.parts.add(part);
    part.onError = (error) => this.notices.report(error);
    this.compiling++;
    structures.gpu
      .compileAsync()
      .catch((error: unknown) => {
        this.isBroken = true;
        this.notices.report(error);
      })
      .finally(() => this.compiling--);
  }

  /** Works on new bodies until a deadline on `performance.now()`. */
  public bind(deadline: number): void {
    for (const part of this.parts) {
      try {
        part.bind(deadline);
      } catch (error) {
        this.notices.report(error);
      }
    }
  }

  public beginStep(duration: number, gravity: Vector3): void {
    this.gravity = gravity;
    this.enrol(this.compiling === 0 && !this.isBroken);
    this.anchors.forEach((anchor) => anchor.beginStep(duration));
    this.members.forEach(({ bound }) => bound.musculature?.beginStep(this.twitch(bound, this.own)));
  }

  /** Brings `structures` up to date with the bodies that have gone, and with those that are new if they may join. */
  public enrol(mayJoin: boolean): void {
    const known = new Map(this.members.map((member) => [member.part, member]));
    const members = [...this.parts].flatMap((part) => {
      const { bound } = part;
      return known.get(part) ?? (bound && mayJoin ? { part, bound } : []);
    });
    const isSparse = members.some(({ part }) => part.isSparse);
    if (isSparse || members.length !== known.size || members.some(({ part }) => !known.has(part))) {
      members.forEach(({ part }) => part.refine());
      this.setMembers(members);
    }
  }

  /** Takes the bodies whose speed has run away out of the fluid, and returns them. */
  public dropRunaways(): SoftPart[] {
    const runaways = [...this.parts].filter(({ isRunaway }) => isRunaway);
    runaways.forEach((part) => this.parts.delete(part));
    return runaways;
  }

  /** Starts every body again from its shape at rest. */
  public restart(): void {
    restartParts(this.members.map(({ part }) => part));
  }

  /** Makes every body as it was before its first step. The solver must drop its bodies too. */
  public reset(): void {
    this.parts.forEach((part) => part.reset());
    this.members = [];
    this.structures = [];
    this.contactTime = 0;
    this.own = Infinity;
    this.gravity = Vector3.Zero();
  }

  /** Leaves every body where it is in the world, once the box has moved by so many grid units between two ticks. */
  public shift(by: Triple): void {
    this.parts.forEach((part) => part.shift(by));
    this.solver.structures?.shift(by);
  }

  /** In grid units a second. */
  public speed(horizon: number): number {
    return this.members.reduce((speed, { part }) => Math.max(speed, part.wetSpeed(horizon)), 0);
  }

  /** The longest substep that they allow a fluid whose own limit is `own`, in s. */
  public longestSubstep(own: number): number {
    const shortest = this.shortestSubstep(own);
    return this.members.reduce((longest, { part, bound }) => {
      const { stiffness, musculature } = bound;
      const stable = SUBSTEPS_PER_FLUID_STEP * Math.max(shortest, stiffness.longestSubstep);
      return Math.min(
        longest,
        part.longestSubstep(this.gravity),
        musculature?.longestSubstep(this.twitch(bound, own)) ?? Infinity,
        part.actuator?.longestSubstep ?? Infinity,
        stiffness.isKnown ? stable : FIRST_SHARE * Math.min(own, FRAME),
      );
    }, Infinity);
  }

  /** Moves on to the end of a tick of a fluid whose own longest substep is `own`. */
  public pass(tick: Tick, own: number): SoftPassage | undefined {
    if (this.members.length === 0) {
      return undefined;
    }
    this.contactTime = Math.max(CONTACT_SHARE * Math.min(own, FRAME), CONTACT_DECAY * this.contactTime);
    this.own = own;
    const intervals = countSteps(tick.duration, Math.min(own, this.longestSubstep(own)));
    const sent = this.members.map(({ part, bound }) => {
      bound.stiffness.allow(this.shortestSubstep(own));
      this.warnIfSoftened(part, bound);
      part.version++;
      part.unseen += tick.duration;
      const passes = part.targets.map((target) =>
        target instanceof Anchor ? { anchor: target, ...target.send(tick) } : undefined,
      );
      return {
        part,
        passes,
        activations:
          bound.musculature?.pass(tick.time, tick.duration, intervals, this.twitch(bound, own)) ?? [],
        stiffness: bound.stiffness,
        layout: bound.layout,
        share: bound.stiffness.share,
        origin: this.box.origin.clone(),
      };
    });
    const least = (value: (one: (typeof sent)[number]) => number): number =>
      sent.reduce((most, one) => Math.min(most, value(one)), Infinity);
    return {
      input: {
        gravity: this.box.vectorToGrid(tick.gravity),
        longestSubstep: Math.max(
          this.shortestSubstep(own),
          least(({ stiffness }) => stiffness.longestSubstep),
        ),
        contactTime: this.contactTime,
        shares: sent.map(({ stiffness }) => stiffness.shares),
        activations: sent.map(({ activations }) => activations),
        actuations: sent.map(({ part }) => part.actuator?.pass(tick)),
        anchors: sent.map(({ passes }) => passes.map((pass) => pass?.motion ?? NO_ANCHOR)),
      },
      motions: sent.map(() => ({ ...RESTING_MOTION, isSoft: 1 })),
      speed:
        Math.max(0, ...sent.flatMap(({ passes }) => passes.map((pass) => pass?.speed ?? 0))) /
        this.box.grid.unit,
      receive: (report, reports, firstBody) =>
        sent.flatMap((one, index) => {
          one.part.unseen -= tick.duration;
          one.part.receive(reports[index], readLoad(report, firstBody + index), tick, one);
          return one.passes.flatMap((pass, hold): [Anchor, Vector6][] =>
            pass ? [[pass.anchor, pass.receive(reports[index].reactions[hold])]] : [],
          );
        }),
    };
  }

  /** Returns the bodies that are on the GPU, or will be. */
  public keep(state: Keeper): Pick<Structure, "model" | "layout">[] {
    const members: { part: SoftPart; bound: BoundSoft; layout: Structure["layout"] }[] = [];
    state.field("contactTime", NUMBER, this.contactTime, (saved) => (this.contactTime = saved));
    state.field("own", LIMIT, this.own, (saved) => (this.own = saved));
    state.field("gravity", VECTOR, this.gravity, (saved) => (this.gravity = saved));
    state.each("bodies", "soft bodies", [...this.parts], (part, section) => {
      const layout = part.keep(section);
      const hasJoined = section.value(
        "hasJoined",
        FLAG,
        this.members.some((member) => member.part === part),
      );
      if (hasJoined && layout && part.bound) {
        members.push({ part, bound: part.bound, layout });
      }
    });
    state.onLoad(() => this.setMembers(members));
    return members.map(({ bound: { model }, layout }) => ({ model, layout }));
  }

  private setMembers(members: SoftBodies["members"]): void {
    this.members = members;
    this.structures = members.map(({ part, bound: { model, layout } }) => ({
      model,
      layout,
      offset: () => part.offset,
    }));
  }

  private shortestSubstep(own: number): number {
    return Math.min(own, FRAME) / MOST_SUBSTEPS;
  }

  /** The shortest substep of the fluid that a body's muscles may ask for, in s. */
  private twitch({ stiffness }: BoundSoft, own: number): number {
    const substep = Math.max(this.shortestSubstep(own), stiffness.longestSubstep);
    return Math.min(SUBSTEPS_PER_TWITCH * substep, own, FRAME);
  }

  private warnIfSoftened(part: SoftPart, { stiffness }: BoundSoft): void {
    if (stiffness.share < 1) {
      const { stretchShare, bendShare } = stiffness.shares;
      this.notices.warn(
        part,
        "SOFTENED_BODY",
        `${part.settings.owner} is too stiff for the size of its elements, and has been given ${stretchShare.toPrecision(2)} ` +
          `of its stiffness in stretching${part.settings.isSolid ? "" : ` and ${bendShare.toPrecision(2)} in bending`}. ` +
          "Give a larger elementSize or a lower youngModulus, or add it as a rigid body.",
      );
    }
  }
}
