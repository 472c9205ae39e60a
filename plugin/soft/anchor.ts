import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { addScaled, type ReadonlyVector } from "../../src/math/vectors.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, withDefault } from "../../src/state/kinds.js";
import type { AnchorMotion } from "../../src/structure/records.js";
import { COMPLIANCE, LEAST_INERTIA_SHARE, type Attachment, type Compliance } from "../bodies/compliance.js";
import type { OffsetRequest } from "../bodies/offset.js";
import { findHavokBody, type HavokBody } from "../havok/havokInternals.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import { angularPart, linearPart, scaled, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import type { Box } from "../medium/box.js";
import type { Medium } from "../medium/medium.js";
import { originOf } from "../mesh/bodyFrame.js";
import { POSE, VECTOR6 } from "../state/kinds.js";
import type { Tick } from "../tick.js";

/**
 * Havok gets the mount's force one latency T late, so stiff springs would be unstable. For a Havok body of inertia m, the
 * damper is c = 0.5·m/T, the spring is 0.4·c/T, and an integral term closes the gap over 14·T. A linear analysis of a
 * mass on a spring behind the mount finds these stable for mass ratios from 0.003 to 5, and a latency of 1 to 3 ticks.
 */
const DAMPED_SHARE = 0.5;
const SPRING_SHARE = 0.4;
const INTEGRAL_LATENCIES = 14;
/** The integral term's time is also at least this many times that in which the damper stops the soft body. */
const INTEGRAL_STOPS = 3;
/** A mount is no stiffer than it would be on a body with this many times the inertia that it holds. */
const RIGID_RATIO = 100;
/** Ticks are short enough that the load of late moves the soft body by no more than this, in cells, from its place. */
const GAP_CELLS = 0.1;
/** The peak of that load fades by this factor a tick. */
const LOAD_MEMORY = 0.998;
/** Before any load is known, the latency is at most this, in s, on a body with the least inertia. */
const FIRST_LATENCY = 1 / 240;

/** The anchor of a hold that has none, or whose node has been disposed. */
export const NO_ANCHOR: AnchorMotion = {
  position: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  travel: [0, 0, 0],
  turn: [0, 0, 0],
  centre: [0, 0, 0],
  damping: [0, 0],
  stiffness: [0, 0],
  healing: 0,
  swimmer: 0,
  arm: [0, 0, 0],
  isPresent: 0,
};

/** An anchor as a tick was given it. */
export interface SentAnchor {
  readonly anchor: Anchor;
  readonly motion: AnchorMotion;
  /** In m/s. */
  readonly speed: number;
}

/** A node of the scene that holds part of a soft body. World space, SI units. */
export class Anchor implements Attachment {
  /** Set for each tick while a dynamic body carries it. */
  public compliance?: Compliance;
  public offsetRequest?: OffsetRequest;
  /**
   * What it holds: the farthest held point from its origin; the mass that moves with it; and the mean and the variance of
   * the places, in its own frame, at which that mass bears on it.
   */
  public load = { radius: 0, mass: 0, centroid: Vector3.Zero(), variance: 0 };
  /** The recent peak of the acceleration that the pull alone would give its Havok body, at the soft body. In m/s². */
  private peakPull = 0;
  /** Where it was when the body was added. */
  private readonly first: Pose;
  /** Where the last tick left it, and where the step began. */
  private pose: Pose;
  private from: Pose;
  private move = ZERO_VECTOR;
  private duration = 1;
  private physics?: HavokBody;

  public constructor(
    public readonly node: TransformNode,
    public readonly medium: Medium,
  ) {
    this.first = this.readPose() ?? { position: Vector3.Zero(), rotation: Quaternion.Identity() };
    this.pose = this.from = this.first;
  }

  public get isPresent(): boolean {
    return !this.node.isDisposed();
  }

  /** How far it has gone since the body was added. */
  public get travel(): Vector3 {
    return this.pose.position.subtract(this.first.position);
  }

  /** The Havok body that moves it, if one does. */
  public get havokBody(): HavokBody | undefined {
    return this.physics?.isDisposed || this.node.isDisposed() ? undefined : this.physics;
  }

  public heldInertia(about: Vector3): [number, number] {
    return [this.load.mass, this.load.mass * this.leverFrom(about) ** 2];
  }

  /** A pull that would give the Havok body the acceleration a opens the gap a·T²/0.2. */
  public get longestTick(): number {
    const { compliance, havokBody } = this;
    if (!compliance || !havokBody) {
      return FIRST_LATENCY;
    }
    const [mass, moment] = this.heldInertia(havokBody.centreOfMass());
    const share = Math.min(compliance.mass / mass, compliance.moment / moment) / compliance.anchorCount;
    const gap = GAP_CELLS * this.medium.box.grid.unit;
    return Math.min(
      FIRST_LATENCY * Math.sqrt(Math.max(1, share / LEAST_INERTIA_SHARE)),
      Math.sqrt((DAMPED_SHARE * SPRING_SHARE * gap) / this.peakPull),
    );
  }

  /** A bound on the speed of what it holds. */
  public get speed(): number {
    const { havokBody } = this;
    const lever = havokBody ? Vector3.Distance(havokBody.centreOfMass(), this.pose.position) : 0;
    return this.bound(havokBody?.twist ?? scaled(this.move, 1 / this.duration), lever) || 0;
  }

  /** Returns the function from a place in a box to its place in the anchor's frame, as that was at first. */
  public framing(box: Box): (position: ReadonlyVector) => ReadonlyVector {
    const [origin, inverse] = [this.first.position, this.first.rotation.conjugate()];
    return (position) =>
      box
        .fromPlace(position)
        .subtractInPlace(origin)
        .applyRotationQuaternionInPlace(inverse)
        .scaleInPlace(1 / box.grid.unit)
        .asArray();
  }

  /** Goes back to how it was before the first step. */
  public reset(): void {
    this.pose = this.from = this.first;
    this.move = ZERO_VECTOR;
    [this.duration, this.peakPull] = [1, 0];
    this.compliance = this.physics = undefined;
  }

  public beginStep(duration: number): void {
    this.findHavokBody();
    this.from = this.pose;
    this.move = this.chase(Math.hypot(...this.medium.box.grid.size) / 2);
    this.duration = duration;
  }

  /** Moves on to the end of a tick. */
  public send(tick: Tick): SentAnchor {
    const { havokBody, pose: start } = this;
    const { box, units } = this.medium;
    const farthest = (2 * this.speed * tick.duration) / tick.simulatedShare + units.length;
    const pose = havokBody
      ? movedBy(start, this.chase(farthest), 1)
      : movedBy(this.from, this.move, tick.progress);
    const move = moveBetween(start, pose);
    const offset = (havokBody?.centreOfMass() ?? pose.position).subtract(pose.position);
    const request = this.offsetRequest;
    [this.pose, this.offsetRequest] = [pose, undefined];
    const motion = {
      swimmer: (request?.index ?? -1) + 1,
      arm: box.vectorToGrid(pose.position.subtract(request?.centre ?? pose.position)),
      ...this.mountConstants(),
      centre: box.vectorToGrid(offset),
      position: box.toPlace(start.position),
      rotation: start.rotation.asArray(),
      travel: box.vectorToGrid(linearPart(move)),
      turn: box.spinToGrid(angularPart(move)),
      isPresent: Number(this.isPresent),
    };
    return { anchor: this, motion, speed: this.bound(move, 0) / tick.duration };
  }

  /** The impulse that a tick gave it, about its Havok body's centre of mass. */
  public receive(
    { impulse, angularImpulse }: Record<"impulse" | "angularImpulse", Float32Array>,
    duration: number,
  ): Vector6 {
    const { compliance, havokBody } = this;
    const wrench = this.medium.units.toWrench(Vector3.FromArray(impulse), Vector3.FromArray(angularImpulse));
    if (compliance && havokBody) {
      const lever = this.leverFrom(havokBody.centreOfMass());
      const change =
        linearPart(wrench).length() / compliance.mass +
        (lever * angularPart(wrench).length()) / compliance.moment;
      this.peakPull = Math.max(
        LOAD_MEMORY * this.peakPull,
        (compliance.anchorCount * change) / duration || 0,
      );
    }
    return wrench;
  }

  /** Where the last tick left a point of its frame. Both are in grid units. */
  public locate(place: ReadonlyVector): ReadonlyVector {
    const arm = Vector3.FromArray(place).applyRotationQuaternionInPlace(this.pose.rotation);
    return addScaled(this.medium.box.toPlace(this.pose.position), arm.asArray(), 1);
  }

  public keep(state: Keeper): void {
    state.field("pose", POSE, this.pose, (saved) => (this.pose = saved));
    state.field("from", POSE, this.from, (saved) => (this.from = saved));
    state.field("move", VECTOR6, this.move, (saved) => (this.move = saved));
    state.field("duration", NUMBER, this.duration, (saved) => (this.duration = saved));
    state.field("give", COMPLIANCE, this.compliance, (saved) => (this.compliance = saved));
    state.field("peakPull", withDefault(NUMBER, 0), this.peakPull, (saved) => (this.peakPull = saved));
    state.onLoad(() => this.findHavokBody());
  }

  private findHavokBody(): void {
    const physics = this.node.isDisposed() ? undefined : findHavokBody(this.node);
    this.physics = physics?.movesMesh ? physics : undefined;
  }

  /** The root mean square distance from a point to where the held mass bears. */
  private leverFrom(point: Vector3): number {
    const { pose, load } = this;
    const centroid = load.centroid.applyRotationQuaternion(pose.rotation).addInPlace(pose.position);
    return Math.sqrt(Vector3.DistanceSquared(centroid, point) + load.variance);
  }

  private mountConstants(): Pick<AnchorMotion, "damping" | "stiffness" | "healing"> {
    const { compliance, havokBody } = this;
    if (!compliance || !havokBody?.isDynamic) {
      return { damping: [0, 0], stiffness: [0, 0], healing: 0 };
    }
    const { latency, anchorCount } = compliance;
    const { units } = this.medium;
    const held = this.heldInertia(havokBody.centreOfMass());
    const inertia = [compliance.mass, compliance.moment].map((own, index) =>
      Math.min(own / anchorCount, RIGID_RATIO * (held[index] || held[0] * units.length ** 2)),
    );
    const damping = inertia.map(
      (own, index) => (DAMPED_SHARE * own) / (latency * units.mass * units.length ** (2 * index)),
    );
    const stops = Math.max(...held.map((one, index) => one / (DAMPED_SHARE * inertia[index])));
    return {
      damping,
      stiffness: damping.map((one) => (SPRING_SHARE * one) / latency),
      healing: 1 / (latency * Math.max(INTEGRAL_LATENCIES, INTEGRAL_STOPS * stops)),
    };
  }

  /** The move toward the node's pose. After a jump it takes several, so that the body is dragged and not torn. */
  private chase(farthest: number): Vector6 {
    const move = moveBetween(this.pose, this.readPose() ?? this.pose);
    return scaled(move, Math.min(1, farthest / this.bound(move, 0)));
  }

  private bound(twist: Vector6, lever: number): number {
    return linearPart(twist).length() + angularPart(twist).length() * (this.load.radius + lever);
  }

  private readPose(): Pose | undefined {
    const pose = { position: Vector3.Zero(), rotation: Quaternion.Identity() };
    const isRead =
      !this.node.isDisposed() && this.node.computeWorldMatrix(true).decompose(undefined, pose.rotation);
    pose.position = originOf(this.node, this.medium.box.grid.unit);
    pose.rotation.normalize();
    return isRead && Number.isFinite(pose.position.length() + pose.rotation.length()) ? pose : undefined;
  }
}
