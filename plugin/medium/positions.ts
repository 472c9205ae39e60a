import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Triple } from "../../src/grid/grid.js";
import { checkVector, describeValue, invalidOption, invalidValue } from "../options/checks.js";
import type { Box } from "./box.js";

/** A point this many cells outside the box is on its face. */
const FACE_TOLERANCE = 1e-3;

export function isInBox(point: Vector3, box: Box): boolean {
  return box.gapTo(point) <= FACE_TOLERANCE * box.grid.unit;
}

/** Checks that a value is a world position in the box, and returns it in grid units. */
export function checkPosition(owner: string, name: string, value: unknown, box: Box): Triple {
  const point = checkVector(owner, name, value);
  if (!isInBox(point, box)) {
    const corners = [box.low, box.high].map((corner) => describeValue(Vector3.FromArray(corner)));
    const cure = `Give world positions from ${corners[0]} to ${corners[1]}.`;
    throw invalidOption(owner, `${name} is ${describeValue(point)}, outside the volume. ${cure}`);
  }
  return box.toGrid(point);
}

/** Their buffer is an eighth of what a default engine can bind. */
const MOST_POINTS = 1_000_000;

/** Four floats a point, of which three are its position in grid units. */
export function checkPositions(owner: string, points: unknown, box: Box): Float32Array {
  if (!Array.isArray(points) || points.length > MOST_POINTS) {
    throw invalidValue(owner, "points", points, `an array of at most ${MOST_POINTS} Vector3s`);
  }
  const positions = new Float32Array(4 * points.length);
  for (let index = 0; index < points.length; index++) {
    positions.set(checkPosition(owner, `points[${index}]`, points[index], box), 4 * index);
  }
  return positions;
}
