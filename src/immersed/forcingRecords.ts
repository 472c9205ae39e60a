import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";

const FORCED_FIELDS = {
  // Where it is in this stage. It is placed once, and the later passes read these. See `Placed`.

  position: "vec3f",
  /** The share of its cell that a layer one cell thick on its patch fills. */
  share: "f32",
  /** See `halfCellAt`. */
  halfCell: "vec3i",
  /** 0 if the fluid ignores its body in this tick. */
  isPresent: "u32",
  normal: "vec3f",
  /** That of its patch, times its `exposure`. */
  area: "f32",
  lever: "vec3f",
  /** From 0 to 1: how far it stores a force, if it is not crowded. */
  storing: "f32",
  velocity: "vec3f",
  /** The mean of `cellDensity` over its stencil. */
  density: "f32",

  /** The `forcedPart` of the wall's velocity less the fluid's. At `CROWDING`, the share of that slip that it removes. */
  slip: "vec4f",
  /** The `forcedPart` of what it interpolates once all markers have spread their slip. At `CROWDING`, once all have spread 1. */
  response: "vec4f",
  /** The acceleration that it gives the fluid before any slip is measured: an integral of past slips. */
  storedForce: "vec3f",
  /** The part of its slip that the forcing leaves alone. See `SlipHold`. */
  heldSlip: "vec3f",

  // What a model of the wall asks of it. With all zero, the wall has no slip.

  /** The share of its slip across `direction` that it leaves alone. */
  sliding: "f32",
  direction: "vec3f",
  /** Added to the wall's velocity, along its normal. */
  transpiration: "f32",
  /** The change of velocity that friction gives its layer of fluid in this stage. */
  rubbing: "vec3f",
  /** The momentum that the model itself has given the fluid for it in this stage. */
  given: "vec3f",
} as const;

/** What the forcing's passes know of one marker. */
export const forcedStruct = new Struct("Forced", FORCED_FIELDS);

/** `SlipHold` saves some more. The rest is found again in every stage. */
export const SAVED_FORCED = {
  response: "response",
  storedForce: "storedForce",
  heldSlip: null,
  position: null,
  share: null,
  halfCell: null,
  isPresent: null,
  normal: null,
  area: null,
  lever: null,
  storing: null,
  velocity: null,
  density: null,
  slip: null,
  sliding: null,
  direction: null,
  transpiration: null,
  rubbing: null,
  given: null,
};

export const forcedWgsl = wgsl({ imports: [forcedStruct], needs: ["forced"] })`
const CROWDING = 3;

// The part of a velocity that a marker forces.
fn forcedPart(marker: u32, whole: vec3f) -> vec3f {
  let sliding = forced[marker].sliding;
  if (sliding == 0.0) {
    return whole;
  }
  let direction = forced[marker].direction;
  return whole - sliding * (whole - dot(whole, direction) * direction);
}
`;

/** What one marker has given the fluid in this tick, per unit density. */
export const impulseStruct = new Struct("Impulse", {
  momentum: "vec3f",
  work: "f32",
  angularMomentum: "vec3f",
  /** The `sliding` of its last stage, and what a model's skin friction has given the body. */
  sliding: "f32",
  friction: "vec3f",
});

/** What a term has given the fluid at one inner point in this tick, per unit density. */
export const innerImpulseStruct = new Struct("InnerImpulse", {
  momentum: "vec3f",
  work: "f32",
  angularMomentum: "vec3f",
});
