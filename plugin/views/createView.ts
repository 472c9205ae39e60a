import {
  checkBoolean,
  checkChoice,
  checkColor,
  checkKeys,
  checkNumber,
  checkVector,
  invalidValue,
  isRecord,
} from "../options/checks.js";
import { drawGrid } from "./debug/gridLines.js";
import { drawMarkers } from "./debug/markers.js";
import { drawDye } from "./dye/dye.js";
import { checkEmitters } from "./emitters/emitter.js";
import { drawForces } from "./forces.js";
import { PLANE_KEYS, PlaneView } from "./plane.js";
import { QUANTITIES } from "./slice/quantities.js";
import { drawSlice } from "./slice/slice.js";
import type { Ends } from "./streamlines/rake.js";
import { StreamlinesView } from "./streamlines/streamlines.js";
import { drawSurface } from "./surface/surface.js";
import { SURFACE_QUANTITIES } from "./surface/surfaceQuantities.js";
import { drawTracers } from "./tracers/tracers.js";
import { View, viewOwner } from "./view.js";
import type { FluidViewOptions } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";
import { drawVortices } from "./vortices/vortices.js";

/** The vertices of this many take half of the 128 MiB that a default engine can bind. */
const MOST_TRACERS = 200_000;
const MOST_STREAMLINES = 1000;

interface ViewType {
  /** Its options, besides those that all views take. */
  readonly keys: readonly string[];
  create(owner: string, source: ViewSource, options: Partial<Record<string, unknown>>): View;
}

const optional = <Value>(value: unknown, check: () => Value): Value | undefined =>
  value === undefined ? undefined : check();

const keysOf = <Key extends string>(record: Record<Key, unknown>): Key[] => Object.keys(record) as Key[];

function checkRange(owner: string, value: unknown): [number, number] {
  if (!Array.isArray(value) || value.length !== 2) {
    throw invalidValue(owner, "range", value, "two speeds in m/s, [low, high]");
  }
  const low = checkNumber(owner, "range[0]", value[0], { min: 0 });
  return [low, checkNumber(owner, "range[1]", value[1], { above: low })];
}

function checkRake(owner: string, value: unknown): Ends {
  const { from, to } = checkKeys(owner, value, ["from", "to"], "rake");
  return { from: checkVector(owner, "rake.from", from), to: checkVector(owner, "rake.to", to) };
}

const TYPES: Record<FluidViewOptions["type"], ViewType> = {
  tracers: {
    keys: ["count", "color", "emitter"],
    create(owner, source, { count, color, emitter }) {
      const settings = {
        count: optional(count, () =>
          checkNumber(owner, "count", count, { min: 1, max: MOST_TRACERS, integer: true }),
        ),
        color: optional(color, () => checkColor(owner, "color", color)),
        emitters: checkEmitters(owner, emitter, source.scene, false),
      };
      return new View(source, "tracers", (gpu) => drawTracers(source, gpu, settings));
    },
  },
  slice: {
    keys: ["quantity", ...PLANE_KEYS],
    create(owner, source, { quantity = "speed", ...options }) {
      const choices = keysOf(QUANTITIES).filter(
        (name) => name !== "velocityZ" || source.grid.dimensions === 3,
      );
      const name = checkChoice(owner, "quantity", quantity, choices);
      const view = new PlaneView(source, "slice", options, (gpu, plane) =>
        drawSlice(source, gpu, plane, QUANTITIES[name]),
      );
      // The panel tells slices apart by it.
      return Object.assign(view, { quantity: name });
    },
  },
  streamlines: {
    keys: ["count", "color", "rake"],
    create: (owner, source, { count = 24, color, rake }) =>
      new StreamlinesView(source, {
        count: checkNumber(owner, "count", count, { min: 1, max: MOST_STREAMLINES, integer: true }),
        color: optional(color, () => checkColor(owner, "color", color)),
        rake: optional(rake, () => checkRake(owner, rake)),
      }),
  },
  vortices: {
    keys: ["threshold", "range"],
    create(owner, source, { threshold, range }) {
      const settings = {
        threshold: optional(threshold, () => checkNumber(owner, "threshold", threshold, { above: 0 })),
        range: optional(range, () => checkRange(owner, range)),
      };
      return new View(source, "vortices", (gpu) => drawVortices(source, gpu, settings));
    },
  },
  dye: {
    keys: ["emitter", "color", "fadeTime", "opacity", "detail"],
    create(
      owner,
      source,
      { emitter, color, fadeTime, opacity = 1, detail = source.grid.dimensions === 2 ? 2 : 1 },
    ) {
      const settings = {
        emitters: checkEmitters(owner, emitter, source.scene, true),
        color: optional(color, () => checkColor(owner, "color", color)),
        fadeTime: optional(fadeTime, () =>
          fadeTime === Infinity ? fadeTime : checkNumber(owner, "fadeTime", fadeTime, { above: 0 }),
        ),
        opacity: checkNumber(owner, "opacity", opacity, { above: 0, max: 1000 }),
        detail: checkNumber(owner, "detail", detail, { min: 0.25, max: 4 }),
      };
      return new View(source, "dye", (gpu) => drawDye(source, gpu, settings));
    },
  },
  surface: {
    keys: ["quantity"],
    create(owner, source, { quantity = "pressure" }) {
      const shown = SURFACE_QUANTITIES[checkChoice(owner, "quantity", quantity, keysOf(SURFACE_QUANTITIES))];
      return new View(source, "surface", (gpu) => drawSurface(source, gpu, shown));
    },
  },
  forces: {
    keys: ["buoyancy"],
    create(owner, source, { buoyancy = true }) {
      const withBuoyancy = checkBoolean(owner, "buoyancy", buoyancy);
      return new View(source, "forces", (gpu) => drawForces(source, gpu, withBuoyancy));
    },
  },
  markers: {
    keys: [],
    create: (_, source) => new View(source, "markers", (gpu) => drawMarkers(source, gpu)),
  },
  grid: {
    keys: PLANE_KEYS,
    create: (_, source, options) =>
      new PlaneView(source, "grid", options, (gpu, plane) => drawGrid(source, gpu, plane)),
  },
};

/** Checks the options and returns the view at once. It appears when its shaders have compiled. */
export function createView(source: ViewSource, options: unknown): View {
  const owner = viewOwner(source);
  if (!isRecord(options)) {
    throw invalidValue(owner, "options", options, 'an object such as { type: "tracers" }');
  }
  const type = TYPES[checkChoice(owner, "type", options.type, keysOf(TYPES))];
  const given = checkKeys(owner, options, ["type", ...type.keys, "legend"]);
  const legend = checkBoolean(owner, "legend", given.legend ?? false);
  const view = type.create(owner, source, given);
  view.isLegendVisible = legend;
  return view;
}
