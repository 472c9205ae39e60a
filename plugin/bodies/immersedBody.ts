import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { keepShape, type KeptShape } from "../../src/immersed/keptShape.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, NUMBER, optional } from "../../src/state/kinds.js";
import { greaterJolt, NO_JOLT, scaledJolt, type Jolt } from "../../src/step/accelerationTrend.js";
import { findHavokBody, type HavokBody } from "../havok/havokInternals.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import {
  angularPart,
  linearPart,
  plus,
  scaled,
  twistAt,
  ZERO_VECTOR,
  type Vector6,
} from "../math/spatial.js";
import type { Medium, WetSurface } from "../medium/medium.js";
import { keepIdentity } from "../state/identity.js";
import { VECTOR6 } from "../state/kinds.js";
import type { Tick } from "../tick.js";
import { COMPLIANCE, type Compliance } from "./compliance.js";
import { toGridMotion } from "./gridMotion.js";
import { measureImmersion, worldCentroid, type Immersion } from "./immersion.js";
import { LoadMeter } from "./loadMeter.js";
import { MassDistribution } from "./massDistribution.js";
import type { BoundShape, MeshShape } from "./meshShape.js";
import type { OffsetRequest } from "./offset.js";
import { Placement } from "./placement.js";
import type { PortFlow } from "./portFlow.js";
import { PrescribedMotion, surfaceBound } from "./prescribedMotion.js";
import { ReceivedLoads } from "./receivedLoads.js";
import { resultKind, withoutSharedSurface, type BodyResult, type SentBody } from "./sentBody.js";
import { ownMotionImpulseOf, type Resistance } from "./smallBody.js";

/** Markers reach this many cells, so a body this near a face already touches the fluid. */
const REACH = 1.5;
/** A sudden move of more than the body's radius, and more than this many cells, is a jump. */
const JUMP_CELLS = 4;

const scratch = Vector3.Zero();

/** One rigid frame in one volume. It follows its mesh, or the Havok body that moves that, from tick to tick. World space, SI units. */
export class ImmersedBody {
  public readonly meter = new LoadMeter();
  public readonly placement: Placement;
  public readonly loads: ReceivedLoads;
  /** Whether it has just appeared where it is, with no past in this fluid. */
  public isNew = true;
  /** The shape of this step. None while it is disabled, or has no pose or no surface. */
  public shape?: BoundShape;
  /** A bound on the speed of its deformation in this step. */
  public deformationSpeed = 0;
  /** Set for each tick while it is part of a free body. */
  public compliance?: Compliance;
  /** Set for one tick, if it is part of a swimmer whose loads will come back late. */
  public offsetRequest?: OffsetRequest;
  /** The share of its loads that reaches its free body. It is under 1 where another volume holds the body too. */
  public loadShare = 1;
  /** Its last tick to be submitted. */
  public sent?: SentBody;
  /** While Havok moves it, this rests where it is, to go on from there if the user takes over. */
  private prescribed?: PrescribedMotion;
  private physics?: HavokBody;
  private knownDistribution?: MassDistribution;
  private hasDeformed = false;
  private jolt = NO_JOLT;
  /** The twist about the origin that the fluid last saw, with the part that an animation made. */
  private twist = ZERO_VECTOR;

  public constructor(
    public readonly mesh: MeshShape,
    public readonly medium: Medium,
    public readonly port?: PortFlow,
  ) {
    this.placement = new Placement(medium);
    this.loads = new ReceivedLoads(medium);
  }

  public get pose(): Pose {
    return this.placement.pose;
  }

  public get shiftedPose(): Pose {
    return this.placement.shiftedPose;
  }

  public get immersion(): Immersion {
    return this.placement.immersion;
  }

  /** The Havok body that moves it, if one does. The user may dispose of that at any moment. */
  public get havokBody(): HavokBody | undefined {
    return this.physics?.isDisposed ? undefined : this.physics;
  }

  /** The point that its torque is about. Before its first tick, where that would be now. */
  public get torqueCentre(): Vector3 {
    if (this.sent && this.hasResult) {
      return this.sent.centre.clone();
    }
    const { node, options } = this.mesh.source;
    const physics = findHavokBody(node, options.thinInstanceIndex);
    const pose = this.mesh.readPose() ?? this.pose;
    const shape = this.mesh.bindIfSmall();
    if (physics?.movesMesh) {
      return physics.centreOfMass();
    }
    return shape ? worldCentroid(shape.properties, pose) : pose.position.clone();
  }

  /** That of `torqueCentre`, at the end of the last tick to be submitted. */
  public get velocity(): Vector3 {
    const { sent } = this;
    return linearPart(sent ? twistAt(this.twist, sent.centre.subtract(sent.pose.position)) : ZERO_VECTOR);
  }

  /** Its markers. A large mesh has none until its first step. */
  public get markedShape(): BodyShape | undefined {
    return this.mesh.bindIfSmall()?.shape;
  }

  /** Whether its animation moves the mass of a dynamic body. */
  public get recoils(): boolean {
    return (
      this.hasDeformed && this.massDistribution?.bound.rig !== undefined && this.havokBody?.isDynamic === true
    );
  }

  /** Where its share of its Havok body's mass is. None if it has no shape, or is taken for massless. */
  public get massDistribution(): MassDistribution | undefined {
    const { shape, mesh, medium } = this;
    if (this.knownDistribution?.bound !== shape) {
      this.knownDistribution =
        shape && mesh.settings.recoil ? new MassDistribution(shape, medium.box.grid) : undefined;
    }
    return this.knownDistribution;
  }

  /** As of the last step. Before the first, it is measured now, so that a mass can be set from it. */
  public displacedVolume(): number {
    const { surface, box } = this.medium;
    if (this.prescribed && !surface) {
      return this.immersion.volume;
    }
    const pose = this.mesh.readPose();
    const shape = pose && (this.prescribed ? this.shape : this.mesh.bindIfSmall());
    if (!shape) {
      return 0;
    }
    const inBox = measureImmersion(shape.properties, pose, box).volume;
    const wet = surface?.wettingOf(this.placement).displacement(shape.shape, pose).volume;
    return wet === undefined
      ? inBox
      : shape.properties.volume > 0
        ? (wet * inBox) / shape.properties.volume
        : wet;
  }

  /** At a free surface, the part of it that may be wet within some time. */
  public wetSurfaceWithin(seconds: number): WetSurface | undefined {
    const { medium, shape, placement, shiftedPose } = this;
    if (!shape || !medium.surface) {
      return undefined;
    }
    const fall = Math.max(0, this.velocity.dot(medium.gravity.normalizeToNew()));
    return medium.surface.wettingOf(placement).wetSurface(shape.properties, shiftedPose, seconds * fall);
  }

  /** Whether loads have come back for its present shape. */
  public get hasResult(): boolean {
    const { result } = this.loads;
    return result !== undefined && result.sent.shape === this.mesh.bound;
  }

  /** Set if it is smaller than a cell, in one fluid. */
  public get resistance(): Resistance | undefined {
    const { shape } = this;
    return shape?.shape.forcedArea && !this.medium.surface
      ? this.loads.particle.resistanceOf(shape.properties, this.speed(Infinity))
      : undefined;
  }

  /** Whether it turns so far in this step that a tick of several substeps could not follow it. */
  public get isWhirling(): boolean {
    return !this.havokBody && this.prescribed?.isWhirling === true && this.isWet;
  }

  /** Whether the fluid feels it. */
  public get isWet(): boolean {
    return this.gap < 0;
  }

  /**
   * Runs before the step's own hooks move the mesh, and leaves out this share of what has moved it since
   * the last step. A body's first step begins wherever it is now.
   */
  public skip(share: number): void {
    const pose = share > 0 || !this.prescribed ? this.mesh.readPose() : undefined;
    if (!pose) {
      return;
    }
    if (this.prescribed) {
      this.mesh.skipDeformation(share);
      this.prescribed.skip(pose, share);
    } else {
      this.mesh.beginDeformation();
      this.prescribed = new PrescribedMotion(pose, this.mesh.source.node);
    }
  }

  /** Goes back to how it was before its first step, once its mesh has. */
  public reset(): void {
    this.prescribed = this.shape = this.compliance = undefined;
    this.twist = ZERO_VECTOR;
    this.isNew = true;
    this.hasDeformed = false;
    this.mesh.reset();
    this.loads.reset();
    this.port?.reset();
    this.meter.reset();
  }

  /** Leaves the fluid. It is new to it at its next step, wherever it then is. */
  public leave(): void {
    this.prescribed = this.shape = undefined;
    this.placement.leave();
  }

  public beginStep(duration: number): void {
    const pose = this.mesh.readPose();
    this.isNew ||= !this.shape;
    this.shape = pose && this.mesh.bound;
    this.findHavokBody();
    if (!pose || !this.shape) {
      this.leave();
      return;
    }
    const { properties } = this.shape;
    const { size, unit } = this.medium.box.grid;
    const jump = Math.max(properties.radius, JUMP_CELLS * unit);
    const { havokBody } = this;
    this.prescribed ??= new PrescribedMotion(pose, this.mesh.source.node);
    if (havokBody) {
      this.prescribed = this.prescribed.restingAt(pose);
    } else if (
      this.prescribed.begin(pose, duration, properties, jump, Math.hypot(...size) + 2 * properties.radius)
    ) {
      this.isNew = true;
    }
    this.port?.beginStep(this.shape, pose, this.medium);
    const lastSpeed = this.deformationSpeed;
    this.deformationSpeed = this.mesh.captureDeformation(2 * jump, duration) / duration;
    const ofRig = this.shape.rig?.acceleration.relativeJolt ?? NO_JOLT;
    this.jolt = greaterJolt(
      this.prescribed.jolt,
      scaledJolt(ofRig, Math.max(lastSpeed, this.deformationSpeed)),
    );
    this.hasDeformed ||= this.deformationSpeed > 0 && havokBody?.isDynamic === true;
    if (this.recoils) {
      this.massDistribution?.beginStep();
    }
    this.shiftCentre(0);
    if (!havokBody) {
      this.placement.moveTo(this.prescribed.poseAt(0), properties);
    }
  }

  /** How suddenly the user has changed its surface's speed, in m/s. Only a step's first tick gets that. */
  public takeJolt(): Jolt {
    const { jolt } = this;
    this.jolt = NO_JOLT;
    return this.isWet ? jolt : NO_JOLT;
  }

  /** Runs before each tick. Havok's bodies may have been put somewhere else since the last. */
  public followHavok(): void {
    const { havokBody, shape } = this;
    if (havokBody && shape) {
      havokBody.agreeWithMesh();
      const pose = this.mesh.readPose() ?? this.pose;
      this.isNew ||=
        pose !== this.pose &&
        surfaceBound(moveBetween(this.pose, pose), shape.properties, pose) > this.medium.box.grid.unit;
      this.placement.moveTo(pose, shape.properties);
    }
  }

  /** A bound on its surface's speed, or zero if it cannot reach the fluid within `horizon` seconds. */
  public speed(horizon: number): number {
    if (!this.shape || !this.prescribed) {
      return 0;
    }
    const { havokBody } = this;
    const twist = havokBody ? carriedTwist(havokBody, this.shiftedPose) : this.prescribed.twistBound;
    const speed =
      surfaceBound(twist, this.shape.properties, this.shiftedPose) +
      this.deformationSpeed +
      (this.port?.speed ?? 0);
    return this.gap < speed * horizon ? speed : 0;
  }

  /** Archimedes' force on the part in the fluid, −ρ·V·g, with its moment about a point. */
  public buoyancy(about: Vector3, gravity: Vector3): Vector6 {
    return this.placement.buoyancy(about, gravity, this.shape?.properties.volume ?? 0);
  }

  /** Moves on to the end of a tick, and returns its part in it, if it has a shape. */
  public send({ progress, simulatedShare, gravity }: Tick): SentBody | undefined {
    const { shape, prescribed, havokBody, medium, placement, port } = this;
    if (!shape || !prescribed) {
      return undefined;
    }
    const { properties } = shape;
    const wasWet = this.isWet;
    const pose = havokBody ? (this.mesh.readPose() ?? this.pose) : prescribed.poseAt(progress);
    const move = scaled(moveBetween(this.pose, pose), simulatedShare);
    const start = movedBy(pose, move, -1);
    const twist = havokBody ? carriedTwist(havokBody, pose) : prescribed.twistAt(progress);
    const { isNew } = this;
    const [startTwist, endTwist] = frameTwists(havokBody, isNew ? twist : this.twist, twist, pose);
    const centre = havokBody ? havokBody.centreOfMass() : worldCentroid(properties, pose);
    const travel = linearPart(twistAt(move, centre.subtractToRef(pose.position, scratch)));
    this.shiftCentre(progress);
    placement.moveTo(pose, properties);
    this.twist = twist;
    this.isNew = false;
    if (havokBody) {
      this.prescribed = prescribed.restingAt(pose);
    }

    const { resistance } = this;
    const frame = {
      start,
      move,
      startTwist,
      endTwist,
      isPresent: wasWet || this.isWet,
      isCrossing: placement.immersion.isCrossing === true,
      isJointed: havokBody?.isJointed === true,
      compliance: havokBody?.isDynamic ? this.compliance : undefined,
      resistance,
      port,
      through: port?.advance(progress),
    };
    const sharedInertia = medium.surface ? undefined : placement.sharedInertia;
    return (this.sent = {
      shape,
      motion: toGridMotion(frame, properties, medium),
      pose,
      centre,
      travel,
      isNew,
      isWhollyIn: placement.isWhollyIn(properties),
      resistance: resistance?.free,
      ownMotionImpulse:
        resistance &&
        ownMotionImpulseOf(properties, medium, resistance, {
          pose,
          centre,
          change: plus(endTwist, startTwist, -1),
          turn: angularPart(move),
        }),
      ownShare: sharedInertia && 1 - sharedInertia[0][0] / properties.volume,
      buoyancy: this.buoyancy(centre, gravity),
      sharedImpulse:
        sharedInertia &&
        plus(
          placement.sharedMomentum(endTwist, pose, centre, properties.volume),
          placement.sharedMomentum(startTwist, start, centre, properties.volume),
          -1,
        ),
    });
  }

  /** Takes in the loads of a tick of this duration, and returns the fluid's impulse without buoyancy. */
  public receive(whole: BodyResult, duration: number): Vector6 {
    const result = withoutSharedSurface(whole);
    const { resistance, buoyancy } = result.sent;
    const reported = this.loads.receive(result, duration, resistance ? this.speed(Infinity) : 0);
    const impulse = this.medium.surface ? plus(reported, buoyancy, -duration) : reported;
    this.meter.add(impulse, buoyancy, duration);
    this.port?.receive(result, duration, this.medium.units);
    return impulse;
  }

  /** Loading must follow that of its mesh. Returns the result of its last tick, as it is or will be, and its points. */
  public keep(state: Keeper): { result: BodyResult; points: KeptShape } | undefined {
    const { mesh } = this;
    const { bound } = mesh;
    const whole = bound?.shape.uncut ?? bound?.shape;
    keepIdentity(state, "the body", {
      description: `"${mesh.source.node.name}"${this.port ? ", a port" : ""}${this.port?.load ? " with a Windkessel" : ""}${bound?.rig ? ", deforming" : ""}`,
      soup: bound?.soup,
      isSolid: (bound?.properties.volume ?? 0) > 0,
      volume: (whole?.volume ?? 0) * this.medium.units.volume,
      area: whole?.markers.reduce((sum, { area }) => sum + area, 0) ?? 0,
    });
    // A state from before point particles has their markers with other weights.
    const mayBeSame = !bound?.shape.forcedArea || state.has("slipSpeed");
    const points = bound && keepShape(state, bound.shape, undefined, mayBeSame);
    this.placement.keep(state);
    this.loads.keep(state);
    state.field("isFresh", FLAG, this.isNew, (saved) => (this.isNew = saved));
    state.field("hasDeformed", FLAG, this.hasDeformed, (saved) => (this.hasDeformed = saved));
    state.field(
      "deformationSpeed",
      NUMBER,
      this.deformationSpeed,
      (saved) => (this.deformationSpeed = saved),
    );
    state.field("give", COMPLIANCE, this.compliance, (saved) => (this.compliance = saved));
    state.field("twist", VECTOR6, this.twist, (saved) => (this.twist = saved));
    const hasShape = state.value("hasShape", FLAG, this.shape !== undefined);
    const hasScript = state.value("hasScript", FLAG, this.prescribed !== undefined);
    const script = hasScript
      ? (this.prescribed ?? new PrescribedMotion(this.pose, mesh.source.node))
      : undefined;
    script?.keep(state.at("script"));
    const last = this.hasResult ? this.loads.result : undefined;
    const result = bound && state.value("outcome", optional(resultKind(bound)), last);
    this.meter.keep(state.at("meter"));
    this.port?.keep(state.at("pump"));
    bound?.rig?.keep(state.at("rig"), points?.markers.isSame === true);
    state.onLoad(() => {
      this.shape = hasShape ? bound : undefined;
      this.prescribed = script;
      this.loads.result = result;
      this.sent = result?.sent;
      // The state has the points. Writing them again would drop the stored forces.
      mesh.hasChanged = false;
      this.findHavokBody();
    });
    return result && points && { result, points };
  }

  private findHavokBody(): void {
    const { node, options } = this.mesh.source;
    const physics = findHavokBody(node, options.thinInstanceIndex);
    this.physics = physics?.movesMesh ? physics : undefined;
  }

  /** The distance from its bounding sphere to the fluid's reach, in m. */
  private get gap(): number {
    const { shape, medium } = this;
    if (!shape) {
      return Infinity;
    }
    // A deforming body may stretch beyond the sphere of the shape that was read.
    const radius = shape.properties.radius * (shape.rig ? 2 : 1);
    return this.placement.centroidGap(shape.properties) - radius - REACH * medium.box.grid.unit;
  }

  private shiftCentre(progress: number): void {
    this.placement.centreShift =
      (this.recoils ? this.massDistribution?.centreShiftAt(progress) : undefined) ?? Vector3.ZeroReadOnly;
  }
}

/** A Havok body's twist about the origin of a frame that it carries. */
function carriedTwist(carrier: HavokBody, { position }: Pose): Vector6 {
  const twist = twistAt(carrier.twist, position.subtractToRef(carrier.centreOfMass(scratch), scratch));
  return twist.every(Number.isFinite) ? twist : ZERO_VECTOR;
}

/** Takes from the twists at a tick's two ends what an animation made of them, which the markers add themselves. */
function frameTwists(
  carrier: HavokBody | undefined,
  startTwist: Vector6,
  endTwist: Vector6,
  end: Pose,
): [Vector6, Vector6] {
  if (!carrier?.animation) {
    return [startTwist, endTwist];
  }
  const offset = end.position.subtract(carrier.centreOfMass());
  const { twist, change } = carrier.animation;
  const [before, after] = [-0.5, 0.5].map((share) => twistAt(plus(twist, change, share), offset));
  return [plus(startTwist, before, -1), plus(endTwist, after, -1)];
}
