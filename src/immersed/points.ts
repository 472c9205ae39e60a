import { Struct } from "../gpu/struct.js";
import type { Marker } from "./shape/bodyShape.js";
import { dot, subtract } from "./shape/vectors.js";

/**
 * A marker or an inner point, in its body's frame, in grid units. One buffer holds every body's markers,
 * in the order of its shape, and another every body's inner points.
 */
export const pointStruct = new Struct("Point", {
  /** At the start of the step. */
  position: "vec3f",
  /** A marker's area, or an inner point's volume. */
  weight: "f32",
  /** How far deformation moves it during the step. */
  shift: "vec3f",
  /** The body's place in the table of bodies. */
  body: "u32",
  /** Markers only: the unit normal, out of a solid. */
  normal: "vec3f",
  /** Markers only: how far under a solid's true surface it lies. Negative on a sheet. */
  depth: "f32",
});

/** The `depth` of a marker that is wet on both sides. */
export const SHEET_DEPTH = -1;

export function markerDepth({ position, surfacePoint, normal, sheet }: Marker): number {
  return sheet ? SHEET_DEPTH : Math.max(0, dot(subtract(surfacePoint, position), normal));
}
