import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Keeper } from "../../src/state/keeper.js";
import { list, NUMBER } from "../../src/state/kinds.js";
import {
  plus,
  plusMatrix,
  scaled,
  solve,
  times,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";
import { AddedMassFactor } from "./addedMassFactor.js";
import { centreOfMass, CompositeBody, sumAbout } from "./compositeBody.js";
import type { BodyStep, FreeBody, PhysicsStep } from "./freeBody.js";
import { MutualAddedMass } from "./mutualAddedMass.js";
import {
  PredictorCorrector,
  type Latency,
  type OpenInterval,
  type Prediction,
} from "./predictorCorrector.js";
import { estimateResponse, withRotationalShare } from "./response.js";

/**
 * The softest bend of a free chain has about this share of the added-mass length of the whole. Chosen by trial, as are
 * the constants below; the cases linkedHard and linkedSteps guard them.
 */
const BENDING_SHARE = 0.35;
/**
 * Havok's motors are springs whose stiffness is in proportion to their links' moments of inertia, so a long chain in a
 * fluid would hang slack. Each driven link therefore gets an armature: an added moment of inertia m·r², with m its mass
 * and added mass, and r this share of the linkage's length for each link in it. `conserveMomentum` leaves it out of the
 * linkage's rigid motion, so only bending feels it. The softest bend then has a period under 25 ticks. A rooted chain
 * is as soft as a free one twice as long.
 */
const GYRATION_PER_LINK = 0.0035;
const MOST_GYRATION = 0.1;
/**
 * The loads oscillate with a period of about seven ticks, and latency turns that into a push. So each tick of latency
 * beyond the first adds this to the factor on the links' time constants.
 */
const SLOWDOWN_PER_TICK = 0.5;
/**
 * Joints meet their links' added mass a few ticks late, which makes them overshoot. So one link may turn against
 * another by this many radians in a tick, which gives a usual gait about 200 ticks a cycle.
 */
const TURN_PER_TICK = 0.025;
/** A gait that is only starting has no such rate yet. This, in s, keeps the tick from changing by much as it grows. */
const LONGEST_TICK = 1 / 240;
/** The peak of that rate fades by this factor a tick, since every change of the tick jolts the motors. */
const BENDING_MEMORY = 0.998;

/** The linkage's motion as one rigid body, in one step of Havok. */
interface RigidStep {
  readonly composite: CompositeBody;
  readonly prediction: Prediction;
  /** Its inertia with the fluid's resistance. */
  readonly total: Matrix6;
  /** The momentum that it must end with, contacts apart. */
  readonly momentum: Vector6;
  readonly start: Vector6;
  /** The twist that makes up the last step's `shortfall`. */
  readonly catchUp: Vector6;
}

export interface LinkageStep {
  /** One for each link. */
  readonly moves: readonly BodyStep[];
  /** None if it is rooted. */
  readonly rigid?: RigidStep;
}

/** A linkage's interval whose true impulses are on their way. */
export interface OpenLinkage extends OpenInterval {
  readonly linkage: Linkage;
  readonly arms: readonly Vector3[];
  readonly mutual?: MutualAddedMass;
}

/**
 * Free bodies that Havok's joints hold together. Links side by side have a mutual added mass: the linkage has many times
 * the sum of theirs. So it has a predicted load of its own, which decides its rigid motion, and the links' predicted
 * loads decide only how it bends. One that is rooted to a fixed body has no rigid motion.
 */
export class Linkage {
  private loads = new PredictorCorrector();
  private addedMassFactor = new AddedMassFactor();
  /** How far the linkage is behind where its corrected twists would have taken it, as a twist times a time. */
  private shortfall = ZERO_VECTOR;
  /** From its centre of mass to each link's, in the last step. */
  private arms: readonly Vector3[] = [];
  /** The recent peak of the rate at which links turn against each other, in rad/s. */
  private bendingRate = 0;
  /** In the last step, in m/s. */
  private deformationSpeed = 0;
  private mutual?: MutualAddedMass;
  /** Each link's outstanding impulse from its neighbours, when loads last came back. */
  private outstanding: readonly Vector6[] = [];
  /** What the added-mass factor added to their sum. */
  private extra = ZERO_VECTOR;

  /** @param isRooted - whether a joint holds it to a body that is not dynamic */
  public constructor(
    public readonly links: readonly FreeBody[],
    public readonly isRooted: boolean,
  ) {}

  /** In s. */
  public get longestTick(): number {
    return Math.min(LONGEST_TICK, TURN_PER_TICK / this.bendingRate);
  }

  /** In m. */
  public get length(): number {
    return this.mutual?.length ?? 0;
  }

  /** Whether all its joints hold. */
  public get isHeld(): boolean {
    return this.links.every(({ joints }) => joints.hold);
  }

  public get isDisturbed(): boolean {
    return this.loads.isDisturbed;
  }

  public get oscillates(): boolean {
    return this.addedMassFactor.isRaised;
  }

  /** Plans one Havok step of each link. */
  public plan(stride: PhysicsStep): LinkageStep {
    this.bendingRate = Math.max(
      BENDING_MEMORY * this.bendingRate,
      spreadOf(this.links.map(({ spin }) => spin)),
    );
    const parts = this.links.flatMap((link) => link.parts);
    const sharing = (this.mutual = new MutualAddedMass(
      this.links.map(({ parts, centre }) => ({ parts, centre })),
    ));
    const { addedMassLength } = sharing;
    const settings = {
      addedMassLength: (this.isRooted ? 1 : BENDING_SHARE) * addedMassLength,
      gyration:
        sharing.length *
        Math.min(MOST_GYRATION, GYRATION_PER_LINK * this.links.length * (this.isRooted ? 2 : 1)),
      slowdown:
        this.addedMassFactor.slowdown * (1 + SLOWDOWN_PER_TICK * (stride.latency.seconds / stride.dt - 1)),
    };
    const moves = this.links.map((link) => link.plan(stride, settings));
    if (this.isRooted) {
      return { moves };
    }
    if (this.links.every(({ isNew }) => isNew)) {
      this.restart();
    }
    const { loads } = this;
    const { dt, latency } = stride;
    const composite = new CompositeBody(moves);
    const { free } = composite;
    this.arms = composite.arms;

    const start = composite.meanTwist("start");
    const prediction = loads.predict(
      withRotationalShare(
        estimateResponse(
          parts,
          composite.centre,
          start,
          latency.seconds,
          latency.timeRatio,
          this.addedMassFactor.value * addedMassLength,
        ),
        sharing.rotationalShare,
      ),
      dt,
      start,
      0,
    );
    const total = plusMatrix(
      composite.inertia(({ own }) => own),
      prediction.resistance,
    );
    this.deformationSpeed = composite.deformationSpeed(start);
    if (!loads.hasOffset) {
      this.addedMassFactor.observe(loads.twist ?? start, total, this.deformationSpeed);
    }
    const momentum = plus(
      composite.sum(({ dryMomentum }) => dryMomentum),
      plus(prediction.base, loads.takeCorrection(prediction, { total, free }, latency)),
    );
    const rigid = { composite, prediction, total, momentum, start, catchUp: scaled(this.shortfall, 1 / dt) };
    composite.add("target", plus(missingTwist(rigid, "target"), rigid.catchUp));
    return { moves, rigid };
  }

  /** Havok's joints conserve momentum with other masses than the links have in the fluid. This puts the difference back. */
  public conserveMomentum({ rigid }: LinkageStep): void {
    if (!rigid) {
      return;
    }
    const { composite, prediction, total, start, catchUp } = rigid;
    const { impulse, twist: contact } = composite.contact();
    const correction = plus(missingTwist(rigid, "twist"), contact);
    if (!correction.every(Number.isFinite)) {
      this.restart();
      return;
    }
    composite.add("twist", correction);
    this.shortfall = scaled(plus(correction, catchUp), prediction.dt);
    this.loads.predictor.addResidual(plus(impulse, times(total, contact), -1));
    this.loads.record(prediction, start, composite.meanTwist("twist"), contact);
  }

  /**
   * Ends the interval since the fluid last ticked.
   * @param pullOf - gives the same interval of each link's soft bodies
   * @param lateTicks - given to ask for an offset
   */
  public close(pullOf: (link: FreeBody) => OpenInterval | undefined, lateTicks?: number): OpenLinkage {
    const { arms, mutual, addedMassFactor, links } = this;
    if (!mutual || lateTicks === undefined) {
      return { ...this.loads.close(), linkage: this, arms, mutual };
    }
    const sum = (ofPull: (pull?: OpenInterval) => Vector6 | undefined): Vector6 =>
      sumAbout(
        arms,
        links.map((link) => ofPull(pullOf(link)) ?? ZERO_VECTOR),
      );
    const swimmer = {
      lateTicks,
      centre: centreOfMass(links),
      mutual: () => mutual.influences(arms, addedMassFactor.value),
      pull: sum((pull) => pull?.interval?.impulse),
      pullResidual: sum((pull) => pull?.loads.predictor.residual),
    };
    return { ...this.loads.close(swimmer), linkage: this, arms, mutual };
  }

  /**
   * Takes the links' true impulses. Returns them with the part that the links' mutual added mass has yet to show, and
   * the momentum that the linkage has yet to pass on to the fluid.
   */
  public correct(
    open: OpenLinkage,
    impulses: readonly Vector6[],
    latency: Latency,
  ): { shared: Vector6[]; pending: Vector6 } {
    const { arms, mutual, loads, request } = open;
    // Only the motion that the fluid meets can oscillate with it. Havok's jerks whenever a frame's loads come back.
    if (request?.result && loads === this.loads) {
      this.addedMassFactor.observe(
        plus(request.twist, request.result.twist),
        request.total,
        this.deformationSpeed,
      );
    }
    const before = this.outstanding;
    this.outstanding = mutual?.outstanding() ?? [];
    const shared = impulses.map((impulse, link) => {
      const delivered = plus(before.at(link) ?? ZERO_VECTOR, this.outstanding.at(link) ?? ZERO_VECTOR, -1);
      this.links[link].parts.at(0)?.meter.amend(delivered);
      return plus(impulse, delivered, latency.timeRatio);
    });
    const outstanding = sumAbout(arms, this.outstanding);
    const lastExtra = this.extra;
    this.extra = scaled(outstanding, this.addedMassFactor.value - 1);
    const total = plus(sumAbout(arms, shared), plus(lastExtra, this.extra, -1), latency.timeRatio);
    loads.correct(open, total, latency);
    return { shared, pending: plus(plus(outstanding, this.extra), loads.fluidShare) };
  }

  public keep(state: Keeper): void {
    state.field("shortfall", VECTOR6, this.shortfall, (saved) => (this.shortfall = saved));
    state.field("flexing", NUMBER, this.bendingRate, (saved) => (this.bendingRate = saved));
    state.field("outstanding", list(VECTOR6), this.outstanding, (saved) => (this.outstanding = saved));
    state.field("extra", VECTOR6, this.extra, (saved) => (this.extra = saved));
    this.loads.keep(state.at("account"));
    this.addedMassFactor.keep(state.at("margin"));
  }

  private restart(): void {
    [this.loads, this.addedMassFactor, this.shortfall] = [
      new PredictorCorrector(),
      new AddedMassFactor(),
      ZERO_VECTOR,
    ];
  }
}

/** The rigid twist that brings the links' twists to the momentum that the linkage must have. */
function missingTwist(
  { composite, prediction, total, momentum }: RigidStep,
  twist: "target" | "twist",
): Vector6 {
  const held = plus(
    composite.sum((move) => times(move.own, move[twist])),
    times(prediction.resistance, composite.meanTwist(twist)),
  );
  return solve(total, plus(momentum, held, -1), composite.free);
}

/** The diagonal of the box round some vectors. */
function spreadOf(vectors: readonly Vector3[]): number {
  const range = (parts: number[]): number => Math.max(...parts) - Math.min(...parts);
  return Math.hypot(
    ...(["x", "y", "z"] as const).map((axis) => range(vectors.map((vector) => vector[axis]))),
  );
}
