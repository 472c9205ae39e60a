import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { eigenvalueRange } from "../../src/math/eigen.js";
import type { Keeper } from "../../src/state/keeper.js";
import { list, NUMBER, optional, record } from "../../src/state/kinds.js";
import { inertiaToHold, leastMoment, type Attachment } from "../bodies/compliance.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { MassProperties } from "../havok/bodyAccess.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { TickSpan } from "../havok/servos.js";
import {
  ALL_MOTIONS,
  angularPart,
  dot,
  join,
  linearLength,
  linearPart,
  plus,
  plusMatrix,
  solve,
  times,
  turned,
  vector6,
  ZERO_MATRIX,
  ZERO_VECTOR,
  zeroMatrix,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import { ROTATION } from "../state/kinds.js";
import { BobbingDamper, type Armature } from "./bobbingDamper.js";
import { ConstraintLoad } from "./constraintLoad.js";
import { effectiveMassOf, inertiaMatrix, principalMoments, type EffectiveMass } from "./effectiveMass.js";
import { JointWatch } from "./jointWatch.js";
import type { Response } from "./loadPredictor.js";
import { addedMassOf, LINK_ADDED_MASS_FACTOR } from "./mutualAddedMass.js";
import { PredictorCorrector, type Latency, type Prediction } from "./predictorCorrector.js";
import { followRecoil, measureRecoil, type Recoil } from "./recoil.js";
import { estimateResponse, withRotationalShare } from "./response.js";
import { midwayAxes } from "./tumbling.js";

const NO_RESPONSE: Response = { mass: ZERO_MATRIX, drag: ZERO_MATRIX };
const PLANAR_MOTIONS = [0, 1, 5];
/** Havok's default angular damping stands in for a fluid, so it is left out in a real one. */
const DEFAULT_ANGULAR_DAMPING = Math.fround(0.1);
/** Acceleration may move a body by this many cells in a tick. */
const ACCELERATED_CELLS = 0.05;
/** It may travel this many in all. Farther, the drag of its diffuse wall depends on the tick's length: see the renderLoop cases. */
const TRAVELLED_CELLS = 0.45;
/**
 * A mount's spring stiffens as the latency shortens. One very short step would turn its standing gap into a jolt, so the
 * latency that it is told falls by no more than this factor a tick.
 */
const MOUNT_LATENCY_DECAY = 0.8;

const lastInertia = zeroMatrix();

const isPlanar = ({ medium }: ImmersedBody | Attachment): boolean => medium.box.grid.dimensions === 2;

/** One step of Havok. */
export interface PhysicsStep extends TickSpan {
  readonly latency: Latency;
}

/** What a link needs to know of its linkage. Lengths in m. */
export interface LinkSettings {
  /** The added-mass length of the linkage's softest bend. */
  readonly addedMassLength: number;
  /** The radius of gyration of the armature that it gets if it is driven. */
  readonly gyration: number;
  /** The factor on the time constants with which it follows its loads. */
  readonly slowdown: number;
}

/** One body in one step of Havok. */
export interface BodyStep {
  readonly centre: Vector3;
  /** Its degrees of freedom, as indices of a twist. */
  readonly free: readonly number[];
  readonly prediction: Prediction;
  /** That of the soft bodies which it holds. */
  readonly pull?: Prediction;
  /** M, its own inertia; and M + R, with the fluid's resistance R = V + dt·C. */
  readonly own: Matrix6;
  readonly total: Matrix6;
  /** What weight, buoyancy and those soft bodies alone would bring its momentum to. */
  readonly dryMomentum: Vector6;
  readonly effective: EffectiveMass;
  readonly isLinked: boolean;
  readonly recoil?: Recoil;
  /** Its twist before the step; the one that Havok is given; what contacts and joints add; and the one that it ends with. */
  readonly start: Vector6;
  target: Vector6;
  constraintChange: Vector6;
  twist: Vector6;
  /** The part of `constraintChange` that was predicted. */
  readonly expectedChange: Vector6;
}

/** What `launch` has changed of a body for Havok's step, and `land` puts back. */
export interface Launch {
  readonly gravityFactor: number;
  /** The twist that the animation carries, which Havok does not see. */
  readonly animated: Vector6;
  readonly ownMass: MassProperties;
  readonly ownDamping: number;
}

/** A dynamic Havok body while it is in a fluid, or holds a soft body. Twists and wrenches are about its centre of mass. */
export class FreeBody {
  /** Its immersed bodies that touch a fluid. */
  public parts: ImmersedBody[] = [];
  /** All its immersed bodies, wet or not. Its mass is spread over these when it recoils. */
  public allParts: ImmersedBody[] = [];
  /** The points at which soft bodies are attached to it. */
  public anchors: Attachment[] = [];
  /** Whether a motor drives one of its joints, while it is a link. */
  public isDriven = false;
  private effective?: MassProperties;
  public loads = new PredictorCorrector();
  /** That of the soft bodies which it holds. It has no added mass to allow for, and so follows its load faster. */
  public pull = new PredictorCorrector();
  private constraints = new ConstraintLoad();
  private damper = new BobbingDamper();
  /** Its principal axes and its animation's inertia half way through the last tick, with which its twist gives its momentum. */
  private lastFrame?: { axes: Quaternion; inertia?: Vector6 };

  public readonly joints: JointWatch;

  public constructor(private readonly body: HavokBody) {
    this.joints = new JointWatch(body);
  }

  /** Whether it has only just come into the fluid. */
  public get isNew(): boolean {
    return this.loads.age === 0;
  }

  public get centre(): Vector3 {
    return this.body.centreOfMass();
  }

  public get isJointed(): boolean {
    return this.body.isJointed;
  }

  public get mass(): number {
    return this.body.mass;
  }

  /** Its angular velocity after the last tick. */
  public get spin(): Vector3 {
    return angularPart(this.loads.twist ?? ZERO_VECTOR);
  }

  /** The longest tick in which its motion stays resolved, in s. */
  public get longestTick(): number {
    const { loads } = this;
    const cell = this.parts.reduce((least, { medium }) => Math.min(least, medium.box.grid.unit), Infinity);
    const acceleration = loads.isSudden ? this.firstAcceleration : loads.acceleration;
    return Math.min(
      Math.sqrt((2 * ACCELERATED_CELLS * cell) / acceleration),
      (TRAVELLED_CELLS * cell) / linearLength(loads.twist ?? ZERO_VECTOR),
      loads.predictor.longestTick,
    );
  }

  /** How late its loads may come, in s. */
  public get longestLatency(): number {
    return this.damper.longestLatency(this.parts);
  }

  /** With which it would start to sink or rise, if it had a sphere's added mass. In m/s². */
  private get firstAcceleration(): number {
    const { body, parts, mass } = this;
    const displaced = parts.reduce(
      (sum, { medium, immersion, placement }) =>
        sum + (placement.displacement?.mass ?? medium.density * immersion.volume),
      0,
    );
    return (body.gravity.length() * Math.abs(mass * body.gravityFactor - displaced)) / (mass + displaced / 2);
  }

  /** Forgets the fluid that it was in. */
  public restart(): void {
    [this.loads, this.pull] = [new PredictorCorrector(), new PredictorCorrector()];
    this.constraints = new ConstraintLoad();
    this.damper = new BobbingDamper();
    this.lastFrame = undefined;
  }

  /**
   * Predicts the twist u that one Havok step ends with, contacts and joints apart:
   * (M + R)·u = Mₙ·uₙ + dt·(weight + buoyancy) + the prediction's `base` + a share of the residual.
   * @param hasPartner - whether another dynamic body may bear on one. A linkage sees to that itself.
   */
  public plan(
    { dt, from, to, latency }: PhysicsStep,
    link?: LinkSettings,
    hasPartner?: (body: HavokBody) => boolean,
  ): BodyStep {
    const { body, parts, allParts, loads } = this;
    const recoil = allParts.some(({ recoils }) => recoils)
      ? measureRecoil(body, allParts, from, to)
      : undefined;
    body.animation =
      recoil &&
      (body.animation ?? {
        centre: Vector3.FromArray(recoil.properties[0]),
        twist: ZERO_VECTOR,
        change: ZERO_VECTOR,
      });
    const own = recoil?.properties ?? body.massProperties;
    const [, mass, inertia] = own;
    const { twist } = body;
    const start = twist.every(Number.isFinite) ? twist : ZERO_VECTOR;
    const centre = body.centreOfMass();
    const isLinked = link !== undefined;
    const prediction = this.predictLoad({ dt, latency }, centre, start, recoil !== undefined, isLinked);
    const moved = link ? mass + addedMassOf(parts, link.addedMassLength) : 0;
    const motorMoment = link && this.isDriven ? moved * link.gyration ** 2 : 0;
    const lent = this.findArmature(own, centre, start, motorMoment, !link && !recoil);
    const armature = this.damper.addTo(lent, { parts, prediction, latency, start });
    const resistance = armature ? plusMatrix(prediction.resistance, armature.inertia) : prediction.resistance;

    const free = allParts.some(isPlanar) || this.anchors.some(isPlanar) ? PLANAR_MOTIONS : ALL_MOTIONS;
    // Solving for the twist at the turned axes supplies the gyroscopic torque that Havok lacks.
    const axesNow = body.rotation().multiplyInPlace(Quaternion.FromArray(own[3]));
    const moments = principalMoments(mass, inertia, resistance);
    const lastMoments = principalMoments(mass, this.lastFrame?.inertia ?? inertia, resistance);
    const momentum = times(
      inertiaMatrix(mass, lastMoments, this.lastFrame?.axes ?? axesNow, lastInertia),
      start,
    );
    const axes =
      link || recoil || free === PLANAR_MOTIONS
        ? turned(
            axesNow,
            angularPart(plus(start, body.animation?.twist ?? ZERO_VECTOR, -1)).scaleInPlace(dt / 2),
          )
        : midwayAxes({ mass, moments, axes: axesNow, twist: start, momentum, resistance }, dt);
    const ownInertia = inertiaMatrix(mass, moments, axes);
    const total = plusMatrix(ownInertia, resistance);
    this.lastFrame = { axes, inertia: recoil && inertia };

    const { gravity } = body;
    const weight = join(gravity.scale(mass * body.gravityFactor), Vector3.ZeroReadOnly);
    const hydrostatic = parts.reduce(
      (sum, part) => plus(sum, part.buoyancy(centre, gravity), part.loadShare),
      weight,
    );
    const pull = this.anchors.length > 0 ? this.pull.predict(NO_RESPONSE, dt, start) : undefined;
    const pulled = pull && plus(pull.base, this.pull.takeCorrection(pull, { total, free }, latency));
    const dryMomentum = plus(pulled ? plus(momentum, pulled) : momentum, hydrostatic, dt);
    const slowdown = link ? link.slowdown * Math.max(1, moved / eigenvalueRange(total).largest) : 1;
    const correction = loads.takeCorrection(prediction, { total, free }, latency, slowdown);
    const lasting = this.constraints.predict(dt);
    const held = lasting.some(Boolean) && hasPartner?.(body) ? lasting : ZERO_VECTOR;
    const base = armature ? plus(prediction.base, armature.momentum) : prediction.base;
    const given = plus(base, plus(correction, held));
    const effective = effectiveMassOf(own, resistance, axes, free === PLANAR_MOTIONS && !isLinked);
    const expectedChange = held === ZERO_VECTOR ? held : solve(effective.matrix, held, free);
    const target = plus(solve(total, plus(dryMomentum, given), free), expectedChange, -1);
    return {
      centre,
      free,
      prediction,
      pull,
      own: ownInertia,
      total,
      dryMomentum,
      effective,
      isLinked,
      recoil,
      start,
      target,
      expectedChange,
      constraintChange: ZERO_VECTOR,
      twist: start,
    };
  }

  /** Hands the predicted load to Havok: as the twist that it leads to, with the added mass for contacts and joints to meet. */
  public launch(move: BodyStep): Launch {
    const { body } = this;
    const { start, recoil } = move;
    const { dt } = move.prediction;
    if (!move.target.every((part) => Number.isFinite(Math.fround(part)))) {
      this.restart();
      move.target = start;
    }
    // Havok rests and bounces a body best when what presses it down is gravity, not a kick.
    const fall = join(body.gravity.scale(dt), Vector3.ZeroReadOnly);
    const gravityFactor = dot(fall, fall) > 0 ? dot(plus(move.target, start, -1), fall) / dot(fall, fall) : 0;
    const animated = recoil ? followRecoil(body, recoil, angularPart(move.target), dt) : ZERO_VECTOR;
    const { massProperties: own, angularDamping: damping } = body;
    this.effective = move.effective.properties;
    body.lendMassProperties(this.effective);
    const isInFluid = this.parts.length > 0 || recoil !== undefined;
    body.angularDamping = damping === DEFAULT_ANGULAR_DAMPING && isInFluid ? 0 : damping;
    body.twist = plus(plus(move.target, animated, -1), fall, -gravityFactor);
    body.isAwake = true;
    return { gravityFactor, animated, ownMass: own, ownDamping: damping };
  }

  /** Reads what Havok has made of that twist, and gives the user's settings back. */
  public land(move: BodyStep, { animated, ownMass, ownDamping }: Launch): void {
    const { body } = this;
    const solved = plus(body.twist, animated);
    move.twist = vector6((index) =>
      move.free.includes(index) && Number.isFinite(solved[index]) ? solved[index] : 0,
    );
    move.constraintChange = plus(move.twist, move.target, -1);
    body.massProperties = ownMass;
    body.angularDamping = ownDamping;
  }

  /** Gives the body the twist that the step ended with, and notes the load that was predicted for it. */
  public finish(move: BodyStep): void {
    const { prediction, total, effective, isLinked, start, constraintChange, expectedChange, twist } = move;
    this.body.twist = twist;
    // What was not predicted changed the twist of all of `total`, but its impulse was only that for the effective mass.
    const surprise = plus(constraintChange, expectedChange, -1);
    this.loads.predictor.addResidual(plus(times(effective.matrix, surprise), times(total, surprise), -1));
    this.constraints.record(times(effective.matrix, constraintChange), prediction.dt);
    if (move.pull) {
      this.pull.record(move.pull, start, twist, ZERO_VECTOR);
    }
    this.loads.record(prediction, start, twist, isLinked ? ZERO_VECTOR : constraintChange);
  }

  /**
   * Tells its parts and anchors how it yields, when a full tick takes this many seconds.
   * @param isHeld - whether joints take its anchors' pull however late it comes, so that mounts may be as stiff as with no latency
   */
  public publishCompliance({ seconds, timeRatio }: Latency, fullTick: number, isHeld: boolean): void {
    const properties = this.effective ?? this.body.massProperties;
    const delay = Math.max(seconds, fullTick) * timeRatio;
    const give = {
      mass: properties[1],
      moment: leastMoment(properties),
      latency: delay,
      latencyTicks: delay / fullTick,
      anchorCount: this.anchors.length,
    };
    this.parts.forEach((part) => (part.compliance = give));
    const latency = isHeld ? fullTick : delay;
    for (const anchor of this.anchors) {
      const last = anchor.compliance?.latency ?? 0;
      anchor.compliance = { ...give, latency: Math.max(latency, MOUNT_LATENCY_DECAY * last) };
    }
  }

  public keep(state: Keeper): void {
    state.field(
      "held",
      optional(record({ axes: ["axes", ROTATION], inertia: ["inertia", optional(list(NUMBER, 3))] })),
      this.lastFrame,
      (saved) => (this.lastFrame = saved),
    );
    if (state.has("constraints")) {
      this.constraints.keep(state.at("constraints"));
      this.pull.keep(state.at("pull"));
    }
    this.damper.keep(state);
    this.loads.keep(state.at("account"));
  }

  /**
   * The inertia that it is lent, if any, and the momentum of that before the step. It is the most that its motor, its
   * anchors and the grid ask for.
   * @param motorMoment - in kg·m²
   * @param isLoneRigid - whether it is no link and does not recoil
   */
  private findArmature(
    own: MassProperties,
    centre: Vector3,
    start: Vector6,
    motorMoment: number,
    isLoneRigid: boolean,
  ): Armature | undefined {
    const { parts, anchors, loads } = this;
    const unresolved = isLoneRigid
      ? parts.reduce(
          (sum, { medium, shape }) => sum + medium.density * (shape?.properties.unresolvedMoment ?? 0),
          0,
        )
      : 0;
    if (!(motorMoment > 0 || unresolved > 0 || anchors.length > 0)) {
      return undefined;
    }
    const [mass, heldMoment] = inertiaToHold(anchors, own, centre);
    const moment = Math.max(motorMoment, heldMoment, unresolved);
    const inertia = inertiaMatrix(mass, [moment, moment, moment], Quaternion.Identity());
    // A new body must spin up a moment that it is lent, or that would bring energy with it.
    const twist = loads.twist ?? (unresolved > 0 ? join(linearPart(start), Vector3.ZeroReadOnly) : start);
    return { inertia, momentum: times(inertia, twist) };
  }

  private predictLoad(
    { dt, latency }: Pick<PhysicsStep, "dt" | "latency">,
    centre: Vector3,
    start: Vector6,
    recoils: boolean,
    isLinked: boolean,
  ): Prediction {
    const { parts, loads } = this;
    const factor = isLinked ? LINK_ADDED_MASS_FACTOR : loads.predictor.addedMassFactor;
    const response = estimateResponse(parts, centre, start, latency.seconds, factor * latency.timeRatio);
    this.damper.piercing = response.piercing ?? 0;
    if (isLinked || (!recoils && this.damper.piercing === 0)) {
      return loads.predict(response, dt, start, isLinked ? 0 : undefined);
    }
    const share = Math.max(0, ...parts.map(({ shape }) => shape?.properties.rotationalShare ?? 1));
    const deformationSpeed = Math.max(0, ...parts.map(({ deformationSpeed }) => deformationSpeed));
    return loads.predict(withRotationalShare(response, share), dt, start, deformationSpeed);
  }
}
