import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, record } from "../../src/state/kinds.js";
import type { Pose } from "../math/pose.js";
import {
  inertiaToWorld,
  join,
  plus,
  scaled,
  times,
  wrenchAbout,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import type { Displacement, Medium } from "../medium/medium.js";
import { POSE, VECTOR } from "../state/kinds.js";
import { measureImmersion, worldCentroid, type Immersion } from "./immersion.js";
import type { ShapeProperties } from "./shapeProperties.js";

const IMMERSION = record<Omit<Immersion, "isCrossing">>({
  volume: ["volume", NUMBER],
  centroid: ["centroid", VECTOR],
});

const scratch = Vector3.Zero();

/** Where a rigid frame is in a volume, and the fluid that it displaces there. World space, SI units. */
export class Placement {
  /** Where the last tick left it. */
  public pose: Pose = { position: Vector3.Zero(), rotation: Quaternion.Identity() };
  /** How far its animation has moved its centre, in its own frame, while it recoils. It counts from the next `moveTo`. */
  public centreShift: Vector3 = Vector3.ZeroReadOnly;
  /** Its pose, moved that far. The shape's properties hold there. */
  public shiftedPose = this.pose;
  public immersion: Immersion = { volume: 0, centroid: Vector3.Zero() };
  /** Of the part of its solid that other bodies account for, at unit density, in its own frame. See `Overlaps`. */
  public sharedInertia?: Matrix6;
  /** Set in two fluids. */
  public displacement?: Displacement;
  private immersedAt?: { pose: Pose; properties: ShapeProperties; version: number };

  public constructor(private readonly medium: Medium) {}

  public moveTo(framePose: Pose, properties: ShapeProperties): void {
    const { centreShift, immersedAt: last } = this;
    const { box } = this.medium;
    const { position, rotation } = (this.pose = framePose);
    const pose = (this.shiftedPose = centreShift.equals(Vector3.ZeroReadOnly)
      ? framePose
      : { position: centreShift.applyRotationQuaternion(rotation).addInPlace(position), rotation });
    this.displacement = this.medium.surface?.wettingOf(this).displacement(properties.shape, pose);
    const isSame = last?.pose.position.equals(pose.position) && last.pose.rotation.equals(rotation);
    if (!(isSame && last?.properties === properties && last.version === box.version)) {
      this.immersion = measureImmersion(properties, pose, box);
      this.immersedAt = { pose, properties, version: box.version };
    }
  }

  /** It displaces nothing until it next moves. */
  public leave(): void {
    this.immersion = { volume: 0, centroid: this.pose.position };
    this.immersedAt = this.displacement = undefined;
  }

  /** How far its centroid lies beyond the box, in m. Negative inside. */
  public centroidGap(properties: ShapeProperties): number {
    return this.medium.box.gapTo(worldCentroid(properties, this.shiftedPose, scratch));
  }

  /** Whether none of it can be beyond a face. */
  public isWhollyIn(properties: ShapeProperties): boolean {
    const { radius, volume } = properties;
    return this.centroidGap(properties) < -radius || (volume > 0 && this.immersion.volume === volume);
  }

  /** Archimedes' force on the part in the fluid, −ρ·V·g, with its moment about a point. */
  public buoyancy(about: Vector3, gravity: Vector3, volume: number): Vector6 {
    const { immersion, displacement } = this;
    if (displacement) {
      const lift = gravity.scale(
        volume > 0 ? -immersion.volume / volume : -Number(this.medium.box.gapTo(immersion.centroid) < 0),
      );
      const ofOrigin = join(lift.scale(displacement.mass), displacement.moment.cross(lift));
      return wrenchAbout(ofOrigin, about.subtract(this.shiftedPose.position));
    }
    const force = join(
      gravity.scaleToRef(-this.medium.density * immersion.volume, scratch),
      Vector3.ZeroReadOnly,
    );
    const whole = wrenchAbout(force, about.subtractToRef(immersion.centroid, scratch));
    return this.sharedInertia
      ? plus(whole, this.sharedMomentum(join(gravity, Vector3.ZeroReadOnly), this.pose, about, volume))
      : whole;
  }

  /**
   * The momentum about a point that the fluid in its `sharedInertia` has, with a twist about the body's origin.
   * @param volume - of its whole solid
   */
  public sharedMomentum(twist: Vector6, pose: Pose, about: Vector3, volume: number): Vector6 {
    const { sharedInertia, medium, immersion } = this;
    if (!sharedInertia || !volume) {
      return ZERO_VECTOR;
    }
    const momentum = times(inertiaToWorld(sharedInertia, pose.rotation, Vector3.ZeroReadOnly), twist);
    return wrenchAbout(
      scaled(momentum, (medium.density * immersion.volume) / volume),
      about.subtract(pose.position),
    );
  }

  public keep(state: Keeper): void {
    state.field("pose", POSE, this.pose, (saved) => (this.pose = saved));
    state.field("hullPose", POSE, this.shiftedPose, (saved) => (this.shiftedPose = saved));
    state.field("immersion", IMMERSION, this.immersion, (saved) => (this.immersion = saved));
    state.field("sway", VECTOR, this.centreShift, (saved) => (this.centreShift = saved));
    state.onLoad(() => (this.immersedAt = undefined));
  }
}
