import { Struct } from "../../gpu/struct.js";

/** Coulomb's coefficient, in every contact. */
export const FRICTION = 0.3;

/** A marker's point of the true surface at the start of a stage, as others find it. */
export const touchStruct = new Struct("Touch", {
  /** That of its image in the box. */
  position: "vec3f",
  /** The next marker of its bucket, plus one. Zero ends the list. */
  next: "u32",
  normal: "vec3f",
  /** The soft body, counted from 2. All rigid bodies are 1, since Havok keeps them apart. 0 touches nothing. */
  owner: "u32",
  /** Where a soft body's marker is at rest, or a rigid one's lever. */
  home: "vec3f",
  isSolid: "u32",
  /** Of a rigid body: the velocity, and the area over the mass. */
  velocity: "vec3f",
  mobility: "f32",
  area: "f32",
});

/** A soft body's marker against the plane of the nearest marker of another surface, for one stage. */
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
  /** The overlap if neither had moved in this stage, and what that rises to. */
  overlap: "f32",
  fullOverlap: "f32",
  /** The overlap in the last substep. */
  lastOverlap: "f32",
  stiffness: "f32",
  damping: "f32",
  /** The next contact with the same rigid marker, plus one. */
  next: "u32",
});

export const contactRecordsWgsl = /* wgsl */ `
${touchStruct.wgsl}
${contactStruct.wgsl}
const RIGID = 1u;
`;

/** Integers to a cell, for the move that a node's contacts alone would give it in a substep. */
export const PRESS_SCALE = "0x1p26f";
