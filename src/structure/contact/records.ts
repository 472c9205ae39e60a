import { wgsl } from "../../gpu/module.js";
import { Struct } from "../../gpu/struct.js";

/** Coulomb's coefficient, in every contact. */
export const FRICTION = 0.3;

/** A marker's point of the true surface at the start of a stage, for the search for contacts. */
export const contactPointStruct = new Struct("ContactPoint", {
  /** That of its periodic image in the box. */
  position: "vec3f",
  /** The next marker of its bucket, plus one. Zero ends the list. */
  next: "u32",
  normal: "vec3f",
  /** `NO_OWNER`, `RIGID`, or `FIRST_SOFT` plus the number of its soft body. */
  owner: "u32",
  /** Where a soft body's marker is at rest, or a rigid body's marker from that body's origin. */
  home: "vec3f",
  isSolid: "u32",
  /** Of a rigid body: the velocity, and the area over the mass. */
  velocity: "vec3f",
  mobility: "f32",
  area: "f32",
});

/** A penalty contact of a soft body's marker with the plane of the nearest marker of another surface, for one stage. */
export const contactStruct = new Struct("Contact", {
  /** Away from the other. */
  normal: "vec3f",
  /** The other marker, plus one, or zero. */
  partner: "u32",
  /** The other's velocity if it is rigid, and how far that has taken it along the normal. */
  velocity: "vec3f",
  travel: "f32",
  /** What the marker has received. */
  impulse: "vec3f",
  /**
   * The penetration that the spring sees if neither moves in this stage. It rises gradually to the true one,
   * `fullOverlap`.
   */
  overlap: "f32",
  fullOverlap: "f32",
  /** The overlap in the last substep. */
  lastOverlap: "f32",
  stiffness: "f32",
  damping: "f32",
  /** The next contact with the same rigid marker, plus one. */
  next: "u32",
  /** The nodes that carry the marker and their weights, and those of the other if it is soft. */
  nodes: "vec3u",
  weights: "vec3f",
  otherNodes: "vec3u",
  otherWeights: "vec3f",
});

/** Havok keeps rigid bodies apart, so they all count as one owner. A point with no owner touches nothing. */
export const ownersWgsl = wgsl()`
const NO_OWNER = 0u;
const RIGID = 1u;
const FIRST_SOFT = 2u;
`;

/** The fixed-point scale of the move that a node's contacts alone would give it in a substep: integers in a cell. */
export const PRESS_SCALE = "0x1p26f";
