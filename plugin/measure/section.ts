import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Section } from "../../src/measure/flowRate.js";
import type { Box } from "../medium/box.js";
import { checkPosition } from "../medium/positions.js";
import { checkDirection, checkKeys, checkNumber, invalidOption, invalidValue } from "../options/checks.js";

/** A disc, a rectangle or, with no size, a whole plane. What lies outside the volume does not count. In m. */
export interface IFluidSection {
  /** A world position in the volume. */
  readonly center: Vector3;
  /** The direction in which flow counts as positive, of any length. */
  readonly normal: Vector3;
  /** Makes it a disc. 3D only. */
  readonly radius?: number;
  /** Its size at right angles to `up`. In 2D, the length of the line. */
  readonly width?: number;
  /** Its size along `up`. 3D only. */
  readonly height?: number;
  /** Projected on the plane. By default the y axis, or the z axis for a level plane. 3D only. */
  readonly up?: Vector3;
}

/** Directions whose angle has a smaller sine count as parallel. */
const PARALLEL = 1e-6;

/** Checks a user's section, and converts it to grid units. */
export function checkSection(owner: string, box: Box, section: unknown): Section {
  const is3D = box.grid.dimensions === 3;
  const given = checkKeys(owner, section, ["center", "normal", "radius", "width", "height", "up"], "section");
  const center = checkPosition(owner, "section.center", given.center, box);
  const normal = checkDirection(owner, "section.normal", given.normal);
  const hasAny = (...keys: (keyof typeof given)[]): boolean => keys.some((key) => given[key] !== undefined);
  if (!is3D && (hasAny("radius", "height", "up") || Math.abs(normal.z) > PARALLEL)) {
    throw invalidOption(
      owner,
      "in 2D a section is a line. Give only a center, a normal in the x–y plane, and if you wish a width.",
    );
  }
  if (hasAny("radius") && hasAny("width", "height")) {
    throw invalidOption(owner, "the section has both a radius and a width or height. Give one shape.");
  }
  const isLevel = Math.hypot(normal.x, normal.z) <= PARALLEL;
  const upward = given.up ?? (is3D && !isLevel ? new Vector3(0, 1, 0) : new Vector3(0, 0, 1));
  const across = checkDirection(owner, "section.up", upward).cross(normal);
  if (across.length() <= PARALLEL) {
    throw invalidValue(owner, "section.up", given.up, "a direction that is not along the normal");
  }
  across.normalize();
  const limit = (key: "radius" | "width" | "height"): number =>
    hasAny(key) ? checkNumber(owner, `section.${key}`, given[key], { above: 0 }) / box.grid.unit : Infinity;
  return {
    center,
    normal: normal.asArray(),
    across: across.asArray(),
    up: normal.cross(across).asArray(),
    width: limit("width"),
    height: limit("height"),
    radius: limit("radius"),
  };
}
