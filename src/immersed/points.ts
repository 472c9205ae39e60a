import { Struct } from "../gpu/struct.js";
import { dot, subtract } from "../math/vectors.js";
import type { Marker } from "./shape/bodyShape.js";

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
  /** Markers only: how far under a solid's true surface it lies. On a sheet, minus its `profile`. */
  depth: "f32",
  /** A soft body's markers only: how much faster it turned out to move in this stage than `shift` says. */
  catchUp: "vec3f",
  /** A rig's points only: how much the velocity of its deformation grows during the step, times the step's duration. */
  speedUp: "vec3f",
});

export function markerDepth({ position, surfacePoint, normal, sheet, profile = 1 }: Marker): number {
  return sheet ? -profile : Math.max(0, dot(subtract(surfacePoint, position), normal));
}
