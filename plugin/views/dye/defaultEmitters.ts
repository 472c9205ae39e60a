import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Emitter } from "../emitter.js";
import { defaultRake, rowOfEmitters } from "../rake.js";
import type { ViewSource } from "../viewSource.js";

/** A row has this many points, or fewer if they would lie closer than so many cells. */
const ROW_POINTS = 7;
const LEAST_GAP = 4;

function row(source: ViewSource): Emitter[] {
  const { from, to } = defaultRake(source);
  const length = Vector3.Distance(from, to);
  const count = Math.min(ROW_POINTS, 1 + 2 * Math.round(length / source.grid.unit / LEAST_GAP / 2));
  const radius = Math.max(length / count / 5, source.grid.unit);
  return rowOfEmitters(source, count).map((emitter) => ({ ...emitter, radius }));
}

/** In a stream, a row of points at the inlet. Otherwise whatever stirs the fluid, or failing that a row through the centre. */
export function defaultEmitters(source: ViewSource): Emitter[] {
  const { parts, drivers } = source;
  if (source.flow.length() > 0 || parts.length + drivers.size === 0) {
    return row(source);
  }
  const nodes = parts.map((part) => ("rest" in part ? part.rest.mesh : part.mesh.source.node));
  // A driver that is off keeps its place in the list, and so its colour.
  const nowhere = new Vector3(NaN, NaN, NaN);
  return [
    ...[...new Set(nodes)].map((node) => ({ source: node })),
    ...[...drivers].map(({ position, radius }) => ({ source: position ?? nowhere, radius })),
  ];
}
