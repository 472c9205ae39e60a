// What the kernels of the surface stresses hand to each other. Grid units and seconds, per unit density.
import { Struct } from "../../gpu/struct.js";

export const requestStruct = new Struct("Request", {
  /** The markers whose stresses are wanted. */
  firstMarker: "u32",
  markerCount: "u32",
  /** How many terms of the Taylor series to keep, from 1 to 3. */
  terms: "u32",
  /** One of `PROBE_CHOICES`, by its index. */
  probe: "u32",
  usesWallConditions: "u32",
});

export const PROBE_CHOICES = ["auto", "centered", "offCentered"] as const;

export interface StressMethod {
  /** Terms of the Taylor series: 1, 2 or 3, for the orders 1, 2 and 2+. */
  readonly terms: number;
  readonly probe: (typeof PROBE_CHOICES)[number];
  /**
   * Whether the motion of the wall fixes one more term. By default only in a Newtonian fluid, since the wall offset
   * is larger in one that thins.
   */
  readonly wallConditions?: boolean;
}

export const DEFAULT_STRESS_METHOD: StressMethod = { terms: 3, probe: "auto" };

/** The point of the true surface straight above a marker, at the end of the last tick. */
export const wallPointStruct = new Struct("WallPoint", {
  /** Along periodic axes, that of its image in the box. */
  position: "vec3f",
  /** The index of the next wall point of its bucket, plus one. Zero ends the list. */
  next: "u32",
  normal: "vec3f",
  /** How far under it the marker lies. */
  depth: "f32",
  /** From the body's origin. */
  lever: "vec3f",
  /** Zero outside the box. */
  area: "f32",
  /** The velocity that deformation adds to the rigid motion. */
  deformation: "vec3f",
  body: "u32",
  spin: "vec3f",
  isSheet: "u32",
  /** Of the rigid motion, along the normal. */
  acceleration: "f32",
  /** Its bucket, and the wall point that was added to that bucket before it. Each is an index plus one, or zero for none. */
  bucket: "u32",
  earlier: "u32",
});

/** Each marker has two: that of the side to which its normal points, and that of a sheet's other side. */
export const stressStruct = new Struct("Stress", {
  /** From the body's origin. */
  lever: "vec3f",
  /** Zero where the side is dry, as are the stresses. */
  area: "f32",
  /** Into the fluid. */
  normal: "vec3f",
  pressure: "f32",
  /** The viscous traction on the body. */
  shear: "vec3f",
  /** From the true surface. */
  probeLength: "f32",
  /** ∂(pressure)/∂(∂p/∂n at the wall): how the wall condition's term changes the extrapolated pressure. Zero if it is not used. */
  slopeGain: "f32",
});
