import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import type { Pose } from "../math/pose.js";
import type { Matrix6 } from "../math/spatial.js";
import type { Box } from "./box.js";
import type { Units } from "./units.js";

/** What a body displaces, where it lies in two fluids. */
export interface Displacement {
  /** Of the volume's `fluid`, in m³. */
  readonly volume: number;
  /** Of both fluids, in kg, and its first moment about the body's origin, in world axes. Only the part across gravity counts. */
  readonly mass: number;
  readonly moment: Vector3;
}

/** The part of a body's surface that moves the volume's `fluid`. The rest counts by the other fluid's density over that one's. */
export interface WetSurface {
  /** Of the whole surface. */
  readonly share: number;
  /** Σ area·n nᵀ over that part, in the body's frame, as `ShapeProperties.normalArea` is over all. */
  readonly normalArea: Matrix6;
  /** From 0 to 1: how far it lies across the surface, and not above it or below. */
  readonly piercing: number;
}

/** The two fluids, as a body needs them. SI units. */
export interface StillWater {
  readonly box: Box;
  /** Against gravity. */
  readonly up: Vector3;
  /** That of the still surface, along `up`. */
  readonly height: number;
  readonly densities: readonly [number, number];
}

/** What the wetting needs of a body's `ShapeProperties`. */
export interface WettedShape {
  readonly shape: BodyShape;
  readonly addedMassLength: number;
  readonly centroid: Vector3;
  extent(direction: Vector3): [number, number];
}

/** How one rigid frame lies in a free surface. */
export interface Wetting {
  displacement(shape: BodyShape, pose: Pose): Displacement;
  /** Its surface as it may be wet once it has sunk by `travel`, in m. */
  wetSurface(properties: WettedShape, pose: Pose, travel: number): WetSurface;
}

/** A free surface. The loads that the flow reports then include buoyancy. */
export interface Surface {
  wettingOf(frame: object): Wetting;
  /** That of the fluids at rest, over that at their surface, in Pa. */
  stillPressure(position: Vector3): number;
}

/** What a body knows of the fluid that it is in. SI units. */
export interface Medium {
  readonly box: Box;
  readonly units: Units;
  readonly density: number;
  /** The velocity of the stream, in m/s, or zero. */
  readonly flow: Vector3;
  readonly kinematicViscosity: number;
  /** The largest kinematic viscosity, which differs in a fluid that thins. */
  readonly restViscosity: number;
  /** The largest velocity component of late. */
  readonly speed: number;
  /** In m/s². */
  readonly gravity: Vector3;
  readonly surface?: Surface;
}
