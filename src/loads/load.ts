import { Struct, type Unpacked } from "../gpu/struct.js";

export const LOAD_FIELDS = {
  /** The momentum and angular momentum that the body received. */
  impulse: "vec3f",
  angularImpulse: "vec3f",
  /** What the excess band gained: the layer of fluid that the markers drag along, and a sharp wall would not. */
  bandImpulse: "vec3f",
  bandAngularImpulse: "vec3f",
  /** What that band holds at the end. */
  bandMomentum: "vec3f",
  /** At the end: ∫ ((U − u)·n) n dA over the wet surface, with U the wall's velocity and u the fluid's; and its moment. */
  normalSlip: "vec3f",
  normalSlipMoment: "vec3f",
  /** What the fluid inside the body holds at the end. */
  innerMomentum: "vec3f",
  innerEnergy: "f32",
  /** The part of the markers' impulse that lies along the surface. */
  friction: "vec3f",
  /** What the body did on the fluid outside it. */
  work: "f32",
  /** Where its tracked marker is at the end, from its origin. */
  tracked: "vec3f",
} as const;

/** A tick's report holds one for each row of the table of bodies. */
export const loadStruct = new Struct("Load", LOAD_FIELDS);

/** What the fluid did to a body in one tick. Per unit density, in grid units; moments are about its final origin. */
export type BodyLoad = Unpacked<typeof LOAD_FIELDS>;
