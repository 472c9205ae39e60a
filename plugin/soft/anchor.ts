import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { addScaled, type ReadonlyVector } from "../../src/math/vectors.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import type { AnchorMotion } from "../../src/structure/records.js";
import { COMPLIANCE, type Attachment, type Compliance } from "../bodies/compliance.js";
import { findHavokBody, type HavokBody } from "../havok/havokInternals.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import { angularPart, linearPart, scaled, wrenchAbout, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import type { Box } from "../medium/box.js";
import type { Medium } from "../medium/medium.js";
import { POSE, VECTOR6 } from "../state/kinds.js";
import type { Tick } from "../tick.js";

/**
 * Havok gets the links' force one latency T late, so stiff links would be unstable. They are a damper c = 0.3·m/T, for a
 * Havok body of mass m, with a spring c/(4·T), and an integral term that closes the gap over 14·T. Chosen by trial;
 * the case softSail guards them.
 */
const DAMPED_SHARE = 0.3;
const SPRING_LATENCIES = 4;
const INTEGRAL_LATENCIES = 14;
/** The integral term's time is also at least this many times that in which the damper stops the soft body. */
const INTEGRAL_STOPS = 3;

/** The anchor of a hold that has none, or whose node has been disposed. */
export const NO_ANCHOR: AnchorMotion = {
  position: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  travel: [0, 0, 0],
  turn: [0, 0, 0],
  damping: 0,
  stiffness: 0,
  healing: 0,
  isPresent: 0,
};

/** An anchor as a tick was given it. */
export interface SentAnchor {
  readonly anchor: Anchor;
  readonly motion: AnchorMotion;
  /** From its origin to its Havok body's centre of mass, in m. */
  readonly offset: Vector3;
  /** In m/s. */
  readonly speed: number;
}

/** A node of the scene that holds part of a soft body. World space, SI units. */
export class Anchor implements Attachment {
  /** Set for each tick while a dynamic body carries it. */
  public compliance?: Compliance;
  /** What it holds: the count of links, their farthest point from its origin, and the mass that moves with them. */
  public load = { links: 1, radius: 0, mass: 0 };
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
    this.duration = 1;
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
    this.pose = pose;
    const motion = {
      ...this.linkConstants(offset, units.mass),
      position: box.toPlace(start.position),
      rotation: start.rotation.asArray(),
      travel: box.vectorToGrid(linearPart(move)),
      turn: box.spinToGrid(angularPart(move)),
      isPresent: Number(this.isPresent),
    };
    return { anchor: this, motion, offset, speed: this.bound(move, 0) / tick.duration };
  }

  /** The impulse that a tick gave it, about its Havok body's centre of mass. */
  public receive(
    { offset }: SentAnchor,
    reaction: Record<"impulse" | "angularImpulse", Float32Array>,
  ): Vector6 {
    const { impulse, angularImpulse } = reaction;
    return wrenchAbout(
      this.medium.units.toWrench(Vector3.FromArray(impulse), Vector3.FromArray(angularImpulse)),
      offset,
    );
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
    state.onLoad(() => this.findHavokBody());
  }

  private findHavokBody(): void {
    const physics = this.node.isDisposed() ? undefined : findHavokBody(this.node);
    this.physics = physics?.movesMesh ? physics : undefined;
  }

  /** @param offset - from the origin to the centre of mass */
  private linkConstants(
    offset: Vector3,
    unitMass: number,
  ): Pick<AnchorMotion, "damping" | "stiffness" | "healing"> {
    const { compliance, load } = this;
    if (!compliance || !this.havokBody?.isDynamic) {
      return { damping: 0, stiffness: 0, healing: 0 };
    }
    const mass = 1 / (1 / compliance.mass + (load.radius + offset.length()) ** 2 / compliance.moment);
    const damping = (DAMPED_SHARE * mass) / (compliance.latency * compliance.anchorCount);
    const each = damping / (load.links * unitMass);
    const healing =
      1 / Math.max(INTEGRAL_LATENCIES * compliance.latency, (INTEGRAL_STOPS * load.mass) / damping);
    return { damping: each, stiffness: each / (SPRING_LATENCIES * compliance.latency), healing };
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
      !this.node.isDisposed() &&
      this.node.computeWorldMatrix(true).decompose(undefined, pose.rotation, pose.position);
    pose.rotation.normalize();
    return isRead && Number.isFinite(pose.position.length() + pose.rotation.length()) ? pose : undefined;
  }
}
