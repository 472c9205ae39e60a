import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import {
  checkChoice,
  checkKeys,
  checkNumber,
  invalidOption,
  invalidValue,
  isRecord,
} from "../options/checks.js";
import { QUANTITIES } from "./slice/quantities.js";
import { drawSlice } from "./slice/slice.js";
import { SlicePlane } from "./slice/slicePlane.js";
import { drawSurface } from "./surface/surface.js";
import { SURFACE_QUANTITIES } from "./surface/surfaceQuantities.js";
import { drawTracers } from "./tracers/tracers.js";
import { View } from "./view.js";
import type { FluidViewOptions } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";
import { drawVortices } from "./vortices/vortices.js";

export type { View } from "./view.js";
export type { FluidViewOptions, IFluidView, ISliceViewOptions, ITracersViewOptions } from "./viewOptions.js";

const PLANNED_TYPES = ["streamlines", "dye"];
const AXES = ["x", "y", "z"] as const;
/** Their vertices take half of the 128 MiB that a default engine can bind. */
const MOST_TRACERS = 200_000;
/** A position this far outside the box, as a part of its size, is rounding error. */
const FACE_TOLERANCE = 1e-6;

function checkColor(owner: string, value: unknown): Color3 {
  if (!isRecord(value)) {
    throw invalidValue(owner, "color", value, "a Color3");
  }
  const channel = (name: string): number => checkNumber(owner, `color.${name}`, value[name], { min: 0 });
  return new Color3(channel("r"), channel("g"), channel("b"));
}

function createTracers(owner: string, source: ViewSource, options: unknown): View {
  const { count, color } = checkKeys(owner, options, ["type", "count", "color"]);
  const limits = { min: 1, max: MOST_TRACERS, integer: true };
  const settings = {
    type: "tracers",
    count: count === undefined ? undefined : checkNumber(owner, "count", count, limits),
    color: color === undefined ? undefined : checkColor(owner, color),
  } as const;
  return new View(source, (gpu) => drawTracers(source, gpu, settings));
}

function checkPlane(owner: string, source: ViewSource, axis: unknown, position: unknown): SlicePlane {
  const { grid, flow, origin } = source;
  // The stream crosses the default plane least. Of equals, an upright plane comes first.
  const choices = grid.dimensions === 2 ? (["z"] as const) : (["z", "x", "y"] as const);
  const calmest = choices.toSorted((a, b) => Math.abs(flow[a]) - Math.abs(flow[b]))[0];
  const name = axis === undefined ? calmest : checkChoice(owner, "axis", axis, choices);
  const normal = AXES.indexOf(name);

  const size = grid.size[normal];
  const low = normal < grid.dimensions ? origin[name] : origin.z + (grid.unit - size) / 2;
  const part = position === undefined ? 0.5 : (checkNumber(owner, "position", position) - low) / size;
  if (Math.abs(part - 0.5) > 0.5 + FACE_TOLERANCE) {
    throw invalidValue(
      owner,
      "position",
      position,
      `a ${name} within the volume, from ${low} to ${low + size}`,
    );
  }
  const offset = normal < grid.dimensions ? part * grid.extent[normal] : 0.5;
  return new SlicePlane(grid, normal, offset);
}

function createSlice(owner: string, source: ViewSource, options: unknown): View {
  const {
    quantity = "speed",
    axis,
    position,
  } = checkKeys(owner, options, ["type", "quantity", "axis", "position"]);
  const shown = QUANTITIES[checkChoice(owner, "quantity", quantity, ["speed", "pressure", "vorticity"])];
  const plane = checkPlane(owner, source, axis, position);
  return new View(source, (gpu) => drawSlice(source, gpu, plane, shown));
}

function createSurface(owner: string, source: ViewSource, options: unknown): View {
  const { quantity = "pressure" } = checkKeys(owner, options, ["type", "quantity"]);
  const shown = SURFACE_QUANTITIES[checkChoice(owner, "quantity", quantity, ["pressure", "shear"])];
  return new View(source, (gpu) => drawSurface(source, gpu, shown));
}

function checkRange(owner: string, value: unknown): [number, number] {
  if (!Array.isArray(value) || value.length !== 2) {
    throw invalidValue(owner, "range", value, "two speeds in m/s, [low, high]");
  }
  const low = checkNumber(owner, "range[0]", value[0], { min: 0 });
  return [low, checkNumber(owner, "range[1]", value[1], { above: low })];
}

function createVortices(owner: string, source: ViewSource, options: unknown): View {
  const { threshold, range } = checkKeys(owner, options, ["type", "threshold", "range"]);
  const settings = {
    type: "vortices",
    threshold: threshold === undefined ? undefined : checkNumber(owner, "threshold", threshold, { above: 0 }),
    range: range === undefined ? undefined : checkRange(owner, range),
  } as const;
  return new View(source, (gpu) => drawVortices(source, gpu, settings));
}

/** Checks the options and returns the view at once. It appears when its shaders have compiled. */
export function createView(source: ViewSource, options: FluidViewOptions): View {
  const owner = `View of fluid volume "${source.name}"`;
  if (!isRecord(options)) {
    throw invalidValue(owner, "options", options, 'an object such as { type: "tracers" }');
  }
  const { type } = options;
  if (PLANNED_TYPES.includes(type)) {
    throw invalidOption(
      owner,
      `type "${type}" is not supported in this version. Use "tracers", "slice", "surface" or "vortices".`,
    );
  }
  const create = {
    tracers: createTracers,
    slice: createSlice,
    surface: createSurface,
    vortices: createVortices,
  };
  return create[checkChoice(owner, "type", type, ["tracers", "slice", "surface", "vortices"])](
    owner,
    source,
    options,
  );
}
