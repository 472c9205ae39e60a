import { Struct } from "../../gpu/struct.js";

/** The neighbours that a marker may have. */
export const MOST_NEIGHBOURS = 8;

/** How a marker lies among those of its body. Indices count from the body's first marker, and its own means none. */
export const linkStruct = new Struct("Link", {
  /** Its nearest markers on the same side of the surface, all round it. */
  neighbours: "array<u32, 8>",
  /** The marker across a thin part; on the rim of one, a marker of its side. */
  opposite: "u32",
  /** It forces along n − merging·n′, with n′ that marker's normal, so that a thin part acts as one sheet. */
  merging: "f32",
  /** 1 on such a rim, which the grid cannot see. */
  isRim: "u32",
  /** The share of such a rim's drag that acts. */
  rimShare: "f32",
  /** From 0 to 1: how far it has room under it to hold a vortex sheet. Sheets, thin parts and their rims have none. */
  thickness: "f32",
});

/** What a body's `kind` may be. */
export const LAYER_KINDS = { noSlip: 0, auto: 1, laminar: 2, turbulent: 3 } as const;

/** A body's flow as a whole. Means are over its area. */
export const bodyFlowStruct = new Struct("BodyFlow", {
  /** The mean velocity at its probes. */
  stream: "vec3f",
  /** The mean speed of its probes' fluid past the wall. */
  speed: "f32",
  /** The mean distance that this fluid has come along the surface: about half a chord. */
  path: "f32",
  /** The mean over its thick parts of cos² of the angle between the normal and a lasting stream, which is 1/3 for a sphere. See `FACE_ON` too. */
  bluntness: "f32",
  /** The share of its thick parts from which the flow has separated. */
  separated: "f32",
  /** One of `LAYER_KINDS`. The CPU writes it. */
  kind: "u32",
});

const HISTORY_FIELDS = {
  /** The length of flat plate on which the layer would grow as thick, in grid units. */
  run: "f32",
  /** The distance that the flow has come along the surface. */
  path: "f32",
  /** From 0 to 1. */
  separated: "f32",
  /** How much farther along the surface a separation frees the vorticity, in cells. */
  reach: "f32",
  /** From 0 to 1: how far the vorticity beside it is bound to the wall. */
  binding: "f32",
  /** The stream's velocity through the wall, as a mean over the distance in which a wake forms. */
  crossFlow: "f32",
} as const;

/** The boundary layer at a marker. */
export const layerStruct = new Struct("Layer", {
  ...HISTORY_FIELDS,
  /** From 0 to 1: how far the fluid may slide along the wall. */
  sliding: "f32",
  /** The velocity out of the wall that stands for the layer's displacement. */
  transpiration: "f32",
  /** How fast the normal and the binding change along the surface, in a cell. */
  unevenness: "f32",
  /** The stress of the fluid on the wall, over its density. On a sheet, that of its normal's side, and then the other's. */
  shear: "vec3f",
  backShear: "vec3f",
  /** On the wall, over the density; on a sheet, the mean of its sides'. */
  pressure: "f32",
});

export const SAVED_LAYER = {
  run: "run",
  path: "path",
  separated: "separated",
  reach: "reach",
  binding: "binding",
  sliding: "sliding",
  transpiration: "transpiration",
  shear: "shear",
  backShear: "backShear",
  pressure: "pressure",
  unevenness: null,
};

/** The outer flow at a marker when a substep begins, and its layer then. Its neighbours read this while its layer changes. */
export const probeStruct = new Struct("OuterFlow", {
  /** On the true surface. */
  position: "vec3f",
  area: "f32",
  normal: "vec3f",
  /** From the surface to the probe. */
  height: "f32",
  wallVelocity: "vec3f",
  /** The velocity toward the wall over the height, in 1/s. By continuity it is the rate at which the outer flow spreads. */
  stretching: "f32",
  /** At the probe; on a sheet, the mean of its two. */
  velocity: "vec3f",
  /** There too: p/ρ + w²/2, with w the velocity relative to the wall. */
  totalPressure: "f32",
  /** The velocity along the wall and relative to it, on the side of the normal, and on the other of a sheet. */
  front: "vec3f",
  back: "vec3f",
  ...HISTORY_FIELDS,
});

/** What the cells round a marker need of it in a stage, and what they return. */
export const wallStruct = new Struct("Wall", {
  position: "vec3f",
  area: "f32",
  normal: "vec3f",
  velocity: "vec3f",
  /** The share of the shear that goes with its binding. */
  shear: "vec3f",
  /** The acceleration that the rest of the shear gives a layer of fluid one cell thick, at the marker itself. */
  rubbing: "vec3f",
  /** The momentum that those cells have been given, in fixed point. */
  given: "array<atomic<i32>, 3>",
});
