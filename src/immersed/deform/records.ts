// The tables that deform a body. Every index counts from the start of that body's own part of a table.
import { Struct } from "../../gpu/struct.js";

/** Floats in a matrix of a rig's state: the images of the x, y and z axes, then that of the origin. */
export const MATRIX_LENGTH = 12;

/** A vertex that some point follows. */
export const vertexStruct = new Struct("Vertex", {
  firstInfluence: "u32",
  influenceCount: "u32",
  firstMorph: "u32",
  morphCount: "u32",
});

/** A matrix's share in placing a vertex. */
export const influenceStruct = new Struct("Influence", {
  /** Where the matrix is in the state. */
  matrixAt: "u32",
  weight: "f32",
});

/** A morph target's pull on a vertex. */
export const morphStruct = new Struct("Morph", {
  /** The vertex's position at full weight. */
  position: "vec3f",
  /** Where the weight is in the state. */
  weightAt: "u32",
});

/** How a marker or an inner point is attached to three vertices. See `Attachment`. */
export const attachmentStruct = new Struct("Attachment", {
  corners: "vec3u",
  areaRatio: "f32",
  /** Multiples of the two edges from the first corner: in xy to the foot, in zw the tangent. */
  edgeShares: "vec4f",
  offset: "vec3f",
  normal: "vec3f",
});

/** Where a body's parts of the shared tables start. */
export const rigStruct = new Struct("Rig", {
  firstVertex: "u32",
  firstInfluence: "u32",
  firstMorph: "u32",
  firstAttachment: "u32",
  firstState: "u32",
  /** Where the vertices' positions are in the state. */
  positionsAt: "u32",
  /** The markers' attachments come before those of the inner points. */
  markerCount: "u32",
  firstMarker: "u32",
  firstInnerPoint: "u32",
  /** Its `AccelerationEstimate.smoothness`. */
  smoothness: "f32",
});

export const totalsStruct = new Struct("Totals", {
  rigs: "u32",
  vertices: "u32",
  attachments: "u32",
  /** The share of each point's move that is made through the tick. It is under 1 when time is dropped, and the rest is a jump. */
  simulatedShare: "f32",
  /** The tick's duration over the last one's, or zero if there was none. */
  durationRatio: "f32",
});
