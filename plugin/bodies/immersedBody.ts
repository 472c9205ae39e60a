import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { keepShape, type KeptShape } from "../../src/immersed/keptShape.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, NUMBER, optional, record } from "../../src/state/kinds.js";
import { greaterJolt, NO_JOLT, scaledJolt, type Jolt } from "../../src/step/accelerationTrend.js";
import { findHavokBody, type HavokBody } from "../havok/havokInternals.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import {
  angularPart,
  inertiaToWorld,
  join,
  linearPart,
  plus,
  scaled,
  times,
  twistAt,
  wrenchAbout,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import type { Medium } from "../medium/medium.js";
import { keepIdentity } from "../state/identity.js";
import { POSE, VECTOR, VECTOR6 } from "../state/kinds.js";
import type { Tick } from "../tick.js";
import { COMPLIANCE, type Compliance } from "./compliance.js";
import { measureImmersion, worldCentroid, type Immersion } from "./immersion.js";
import { LoadMeter } from "./loadMeter.js";
import { MassDistribution } from "./massDistribution.js";
import type { BoundShape, MeshShape } from "./meshShape.js";
import type { OffsetRequest } from "./offset.js";
import type { PortFlow } from "./portFlow.js";
import { PrescribedMotion, surfaceBound } from "./prescribedMotion.js";
import {
  bandDrift,
  impulseOf,
  outstandingImpulse,
  resultKind,
  withoutSharedSurface,
  type BodyResult,
  type SentBody,
} from "./sentBody.js";
import { FORCED_AREA, ownMotionImpulseOf, PointParticle, type Resistance } from "./smallBody.js";

/** Markers reach this many cells, so a body this near a face already touches the fluid. */
const REACH = 1.5;
/** A sudden move of more than the body's radius, and more than this many cells, is a jump. */
const JUMP_CELLS = 4;

/** One rigid frame in one volume: how it moves, and what the fluid does to it. World space, SI units. */
export class ImmersedBody {
  public readonly meter = new LoadMeter();
  /** Where the last tick left it. */
  public pose: Pose = { position: Vector3.Zero(), rotation: Quaternion.Identity() };
  /** That pose, moved as far as its animation has moved its centre. The shape's properties hold there. */
  public shiftedPose = this.pose;
  public immersion: Immersion = { volume: 0, centroid: Vector3.Zero() };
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
  /** Of the part of its solid that other bodies account for, at unit density, in its own frame. See `Overlaps`. */
  public sharedInertia?: Matrix6;
  /** The share of its loads that reaches its free body. It is under 1 where another volume holds the body too. */
  public loadShare = 1;
  /** The momentum that its free body has yet to pass on to the fluid, beyond `outstanding`, when loads last came back. */
  public pending = Vector3.Zero();
  /** The linear part of `outstanding`, over its added-mass length. */
  public slipImpulse = Vector3.Zero();
  /** The impulse that it had yet to give the fluid, when loads last came back. */
  private outstanding = ZERO_VECTOR;
  /** Its last tick to be submitted, and its last to come back. */
  public sent?: SentBody;
  private result?: BodyResult;
  private prescribed?: PrescribedMotion;
  private physics?: HavokBody;
  private knownDistribution?: MassDistribution;
  private hasDeformed = false;
  private jolt = NO_JOLT;
  private readonly particle: PointParticle;
  /** How far its animation has moved its centre, in its own frame, while it recoils. */
  private centreShift = Vector3.Zero();
  /** The twist about the origin that the fluid last saw, with the part that an animation made. */
  private twist = ZERO_VECTOR;
  private immersedAt?: { pose: Pose; shape: BoundShape; version: number };

  public constructor(
    public readonly mesh: MeshShape,
    public readonly medium: Medium,
    public readonly port?: PortFlow,
  ) {
    this.particle = new PointParticle(medium);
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
    if (this.prescribed) {
      return this.immersion.volume;
    }
    const pose = this.mesh.readPose();
    const shape = pose && this.mesh.bindIfSmall();
    return shape ? measureImmersion(shape.properties, pose, this.medium.box).volume : 0;
  }

  /** Whether loads have come back for its present shape. */
  public get hasResult(): boolean {
    return this.result !== undefined && this.result.sent.shape === this.mesh.bound;
  }

  /** Set if it is smaller than a cell. */
  public get resistance(): Resistance | undefined {
    const { shape } = this;
    return shape?.shape.forcedArea
      ? this.particle.resistanceOf(shape.properties, this.speed(Infinity))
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
    this.prescribed = this.shape = this.compliance = this.result = this.immersedAt = undefined;
    this.outstanding = this.twist = ZERO_VECTOR;
    this.isNew = true;
    this.hasDeformed = false;
    this.mesh.bound?.rig?.reset();
    this.particle.reset();
    this.port?.reset();
    this.meter.reset();
  }

  public beginStep(duration: number): void {
    const pose = this.mesh.readPose();
    this.isNew ||= !this.shape;
    this.shape = pose && this.mesh.bound;
    this.findHavokBody();
    if (!pose || !this.shape) {
      this.prescribed = undefined;
      this.immersion = { volume: 0, centroid: this.pose.position };
      this.immersedAt = undefined;
      return;
    }
    const { properties } = this.shape;
    const { size, unit } = this.medium.box.grid;
    const jump = Math.max(properties.radius, JUMP_CELLS * unit);
    if (this.havokBody || !this.prescribed) {
      this.prescribed = new PrescribedMotion(pose, this.havokBody ? undefined : this.mesh.source.node);
    }
    const jumps = this.prescribed.begin(
      pose,
      duration,
      properties,
      jump,
      Math.hypot(...size) + 2 * properties.radius,
    );
    this.isNew ||= jumps;
    this.port?.beginStep(this.shape, pose, this.medium);
    const lastSpeed = this.deformationSpeed;
    this.deformationSpeed = this.mesh.captureDeformation(2 * jump, duration) / duration;
    const ofRig = this.shape.rig?.acceleration.relativeJolt ?? NO_JOLT;
    this.jolt = greaterJolt(
      this.prescribed.jolt,
      scaledJolt(ofRig, Math.max(lastSpeed, this.deformationSpeed)),
    );
    this.hasDeformed ||= this.deformationSpeed > 0 && this.havokBody?.isDynamic === true;
    if (this.recoils) {
      this.massDistribution?.beginStep();
    }
    this.centreShift = this.centreShiftAt(0);
    if (!this.havokBody) {
      this.moveTo(this.prescribed.poseAt(0));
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
    if (this.havokBody && this.shape) {
      this.havokBody.agreeWithMesh();
      const pose = this.mesh.readPose() ?? this.pose;
      this.isNew ||=
        surfaceBound(moveBetween(this.pose, pose), this.shape.properties, pose) > this.medium.box.grid.unit;
      this.moveTo(pose);
    }
  }

  /** A bound on its surface's speed, or zero if it cannot reach the fluid within `horizon` seconds. */
  public speed(horizon: number): number {
    if (!this.shape || !this.prescribed) {
      return 0;
    }
    const twist = this.havokBody
      ? this.carriedTwist(this.havokBody, this.shiftedPose)
      : this.prescribed.twistBound;
    const speed =
      surfaceBound(twist, this.shape.properties, this.shiftedPose) +
      this.deformationSpeed +
      (this.port?.speed ?? 0);
    return this.gap < speed * horizon ? speed : 0;
  }

  /** Archimedes' force on the part in the fluid, −ρ·V·g, with its moment about a point. */
  public buoyancy(about: Vector3, gravity: Vector3): Vector6 {
    const force = gravity.scale(-this.medium.density * this.immersion.volume);
    const whole = wrenchAbout(join(force, Vector3.ZeroReadOnly), about.subtract(this.immersion.centroid));
    return this.sharedInertia
      ? plus(whole, this.sharedMomentum(join(gravity, Vector3.ZeroReadOnly), this.pose, about))
      : whole;
  }

  /** The momentum about a point that the fluid in its `sharedInertia` has, with a twist about the body's origin. */
  private sharedMomentum(twist: Vector6, pose: Pose, about: Vector3): Vector6 {
    const { sharedInertia, shape, medium, immersion } = this;
    if (!sharedInertia || !shape?.properties.volume) {
      return ZERO_VECTOR;
    }
    const momentum = times(inertiaToWorld(sharedInertia, pose.rotation, Vector3.ZeroReadOnly), twist);
    return wrenchAbout(
      scaled(momentum, (medium.density * immersion.volume) / shape.properties.volume),
      about.subtract(pose.position),
    );
  }

  /** Moves on to the end of a tick, and returns its part in it, if it has a shape. */
  public send({ progress, simulatedShare, gravity }: Tick): SentBody | undefined {
    const { shape, prescribed, havokBody, medium } = this;
    if (!shape || !prescribed) {
      return undefined;
    }
    const wasWet = this.isWet;
    const pose = havokBody ? (this.mesh.readPose() ?? this.pose) : prescribed.poseAt(progress);
    const move = scaled(moveBetween(this.pose, pose), simulatedShare);
    const start = movedBy(pose, move, -1);
    const twist = havokBody ? this.carriedTwist(havokBody, pose) : prescribed.twistAt(progress);
    const { isNew } = this;
    const [startTwist, endTwist] = this.frameTwists(isNew ? twist : this.twist, twist, pose);
    this.centreShift = this.centreShiftAt(progress);
    this.moveTo(pose);
    this.twist = twist;
    this.isNew = false;
    if (havokBody) {
      this.prescribed = new PrescribedMotion(pose);
    }

    const [{ box }, { resistance }] = [medium, this];
    const [startThrough, endThrough] = this.port?.advance(progress) ?? [
      Vector3.ZeroReadOnly,
      Vector3.ZeroReadOnly,
    ];
    const compliance = havokBody?.isDynamic ? this.compliance : undefined;
    const isCrossing = compliance !== undefined && this.immersion.isCrossing === true;
    const motion = {
      isSoft: 0,
      isCrossing: Number(isCrossing),
      // One that has a joint may be a valve, which must seal.
      isVented: Number(isCrossing && !havokBody?.isJointed),
      mobility: compliance
        ? (compliance.latencyTicks * medium.density * box.grid.unit * shape.properties.surfaceInertia[0][0]) /
          compliance.mass
        : 0,
      permeability: resistance
        ? (FORCED_AREA * medium.units.mass) / resistance.onGrid
        : (this.port?.permeability ?? 0),
      startThrough: box.vectorToGrid(startThrough),
      endThrough: box.vectorToGrid(endThrough),
      isPresent: Number(wasWet || this.isWet),
      position: box.toGrid(start.position),
      rotation: start.rotation.asArray(),
      travel: box.vectorToGrid(linearPart(move)),
      turn: box.spinToGrid(angularPart(move)),
      startVelocity: box.vectorToGrid(linearPart(startTwist)),
      startSpin: box.spinToGrid(angularPart(startTwist)),
      endVelocity: box.vectorToGrid(linearPart(endTwist)),
      endSpin: box.spinToGrid(angularPart(endTwist)),
    };
    const centre = havokBody ? havokBody.centreOfMass() : worldCentroid(shape.properties, pose);
    const travel = linearPart(twistAt(move, centre.subtract(pose.position)));
    return (this.sent = {
      shape,
      motion,
      pose,
      centre,
      travel,
      isNew,
      isWhollyIn: this.isWhollyIn,
      resistance: resistance?.free,
      ownMotionImpulse:
        resistance &&
        ownMotionImpulseOf(shape.properties, medium, resistance, {
          pose,
          centre,
          change: plus(endTwist, startTwist, -1),
          turn: angularPart(move),
        }),
      ownShare: this.sharedInertia && 1 - this.sharedInertia[0][0] / shape.properties.volume,
      buoyancy: this.buoyancy(centre, gravity),
      sharedImpulse:
        this.sharedInertia &&
        plus(this.sharedMomentum(endTwist, pose, centre), this.sharedMomentum(startTwist, start, centre), -1),
    });
  }

  /** Takes in the loads of a tick of this duration, and returns the fluid's impulse without buoyancy. */
  public receive(whole: BodyResult, duration: number): Vector6 {
    const { units } = this.medium;
    const result = withoutSharedSurface(whole);
    const { sent } = result;
    const before = sent.isNew ? ZERO_VECTOR : this.outstanding;
    let impulse = impulseOf(result, units);
    if (sent.resistance) {
      const last = sent.isNew ? result : (this.result ?? result);
      const inner = Vector3.FromArray(result.load.innerMomentum).subtractInPlace(
        Vector3.FromArray(last.load.innerMomentum),
      );
      const push = units.toWrench(inner, Vector3.ZeroReadOnly);
      const tick = { resistance: sent.resistance, duration, speed: this.speed(Infinity) };
      impulse = plus(this.particle.receive(impulse, push, tick), sent.ownMotionImpulse ?? ZERO_VECTOR, -1);
    } else {
      this.outstanding = outstandingImpulse(result, units);
      const delivered = plus(before, this.outstanding, -1);
      impulse = plus(plus(impulse, delivered), bandDrift(this.result, result, units));
    }
    impulse = sent.sharedImpulse ? plus(impulse, sent.sharedImpulse, -1) : impulse;
    this.result = result;
    this.pending = Vector3.Zero();
    this.slipImpulse = linearPart(this.outstanding).scaleInPlace(1 / sent.shape.properties.addedMassLength);
    this.meter.add(impulse, sent.buoyancy, duration);
    this.port?.receive(result, duration, units);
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
    state.field("pose", POSE, this.pose, (saved) => (this.pose = saved));
    state.field("hullPose", POSE, this.shiftedPose, (saved) => (this.shiftedPose = saved));
    state.field(
      "immersion",
      record<Omit<Immersion, "isCrossing">>({ volume: ["volume", NUMBER], centroid: ["centroid", VECTOR] }),
      this.immersion,
      (saved) => (this.immersion = saved),
    );
    state.field("isFresh", FLAG, this.isNew, (saved) => (this.isNew = saved));
    state.field("hasDeformed", FLAG, this.hasDeformed, (saved) => (this.hasDeformed = saved));
    state.field(
      "deformationSpeed",
      NUMBER,
      this.deformationSpeed,
      (saved) => (this.deformationSpeed = saved),
    );
    state.field("give", COMPLIANCE, this.compliance, (saved) => (this.compliance = saved));
    state.field("pending", VECTOR, this.pending, (saved) => (this.pending = saved));
    state.field("lag", VECTOR, this.slipImpulse, (saved) => (this.slipImpulse = saved));
    state.field("sway", VECTOR, this.centreShift, (saved) => (this.centreShift = saved));
    state.field("outstanding", VECTOR6, this.outstanding, (saved) => (this.outstanding = saved));
    state.field("twist", VECTOR6, this.twist, (saved) => (this.twist = saved));
    this.particle.keep(state);
    const hasShape = state.value("hasShape", FLAG, this.shape !== undefined);
    const hasScript = state.value("hasScript", FLAG, this.prescribed !== undefined);
    const script = hasScript
      ? (this.prescribed ?? new PrescribedMotion(this.pose, mesh.source.node))
      : undefined;
    script?.keep(state.at("script"));
    const last = this.hasResult ? this.result : undefined;
    const result = bound && state.value("outcome", optional(resultKind(bound)), last);
    this.meter.keep(state.at("meter"));
    this.port?.keep(state.at("pump"));
    bound?.rig?.keep(state.at("rig"), points?.markers.isSame === true);
    state.onLoad(() => {
      [this.shape, this.prescribed, this.result, this.immersedAt] = [
        hasShape ? bound : undefined,
        script,
        result,
        undefined,
      ];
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

  private get isWhollyIn(): boolean {
    const { shape, shiftedPose, medium } = this;
    if (!shape || medium.box.gapTo(worldCentroid(shape.properties, shiftedPose)) < -shape.properties.radius) {
      return shape !== undefined;
    }
    return shape.properties.volume > 0 && this.immersion.volume === shape.properties.volume;
  }

  /** The distance from its bounding sphere to the fluid's reach, in m. */
  private get gap(): number {
    const { shape, medium } = this;
    if (!shape) {
      return Infinity;
    }
    // A deforming body may stretch beyond the sphere of the shape that was read.
    const radius = shape.properties.radius * (shape.rig ? 2 : 1);
    return (
      medium.box.gapTo(worldCentroid(shape.properties, this.shiftedPose)) -
      radius -
      REACH * medium.box.grid.unit
    );
  }

  private carriedTwist(carrier: HavokBody, pose: Pose): Vector6 {
    const twist = twistAt(carrier.twist, pose.position.subtract(carrier.centreOfMass()));
    return twist.every(Number.isFinite) ? twist : ZERO_VECTOR;
  }

  /** Takes from the twists at a tick's two ends what an animation made of them, which the markers add themselves. */
  private frameTwists(startTwist: Vector6, endTwist: Vector6, end: Pose): [Vector6, Vector6] {
    const { havokBody } = this;
    if (!havokBody?.animation) {
      return [startTwist, endTwist];
    }
    const offset = end.position.subtract(havokBody.centreOfMass());
    const { twist, change } = havokBody.animation;
    const [before, after] = [-0.5, 0.5].map((share) => twistAt(plus(twist, change, share), offset));
    return [plus(startTwist, before, -1), plus(endTwist, after, -1)];
  }

  private centreShiftAt(progress: number): Vector3 {
    return (this.recoils ? this.massDistribution?.centreShiftAt(progress) : undefined) ?? Vector3.Zero();
  }

  private moveTo(framePose: Pose): void {
    const { shape, immersedAt: last } = this;
    const { position, rotation } = (this.pose = framePose);
    const pose = (this.shiftedPose = {
      position: this.centreShift.applyRotationQuaternion(rotation).addInPlace(position),
      rotation,
    });
    const isSame = last?.pose.position.equals(pose.position) && last.pose.rotation.equals(pose.rotation);
    const { version } = this.medium.box;
    if (shape && !(isSame && last?.shape === shape && last.version === version)) {
      this.immersion = measureImmersion(shape.properties, pose, this.medium.box);
      this.immersedAt = { pose, shape, version };
    }
  }
}
