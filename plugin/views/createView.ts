import { checkChoice, invalidOption, invalidValue, isRecord } from "../options/checks.js";
import { DyeView } from "./dye/dyeView.js";
import type { FlowReader } from "./flowReader.js";
import { PlaneView } from "./plane.js";
import { StreamlinesView } from "./streamlines/streamlinesView.js";
import { View, viewOwner } from "./view.js";
import type { FluidViewOptions, IFluidView } from "./viewOptions.js";
import {
  FORCES,
  GRID,
  MARKERS,
  SLICE,
  STREAKLINES,
  SURFACE,
  TRACERS,
  VORTICES,
  WATER,
} from "./viewSettings.js";
import type { ViewSource } from "./viewSource.js";

/** A view of any type. */
export type AnyView = FlowReader & IFluidView;

/** Each makes a view with default options. Its kernels and its material are loaded when it is first asked for. */
const TYPES: Record<FluidViewOptions["type"], (source: ViewSource) => AnyView> = {
  tracers: (source) =>
    new View(source, {
      type: "tracers",
      options: TRACERS,
      compiled: ["count", "emitter"],
      loadAsync: async () => (await import("./tracers/tracers.js")).drawTracers,
    }),
  slice: (source) =>
    new PlaneView(source, {
      type: "slice",
      options: SLICE,
      compiled: ["quantity", "axis"],
      loadAsync: async () => (await import("./slice/slice.js")).drawSlice,
    }),
  streamlines: (source) => new StreamlinesView(source),
  streaklines: (source) =>
    new View(source, {
      type: "streaklines",
      options: STREAKLINES,
      compiled: ["emitter"],
      loadAsync: async () => (await import("./streaklines/streaklines.js")).drawStreaklines,
    }),
  vortices: (source) =>
    new View(source, {
      type: "vortices",
      options: VORTICES,
      compiled: ["clearance"],
      loadAsync: async () => (await import("./vortices/vortices.js")).drawVortices,
    }),
  dye: (source) => new DyeView(source),
  water: (source) => {
    if (!source.fields.fraction) {
      throw invalidOption(
        viewOwner(source),
        'the type "water" draws a free surface. Create the volume with freeSurface: true.',
      );
    }
    return new View(source, {
      type: "water",
      options: WATER,
      loadAsync: async () => (await import("./water/water.js")).drawWater,
    });
  },
  surface: (source) =>
    new View(source, {
      type: "surface",
      options: SURFACE,
      compiled: ["quantity"],
      moreMeshes: ["arrows"],
      loadAsync: async () => (await import("./surface/surface.js")).drawSurface,
    }),
  forces: (source) =>
    new View(source, {
      type: "forces",
      options: FORCES,
      moreMeshes: ["labels"],
      loadAsync: async () => (await import("./forces/forces.js")).drawForces,
    }),
  markers: (source) =>
    new View(source, {
      type: "markers",
      options: MARKERS,
      loadAsync: async () => (await import("./debug/markers.js")).drawMarkers,
    }),
  grid: (source) =>
    new PlaneView(source, {
      type: "grid",
      options: GRID,
      compiled: ["axis"],
      loadAsync: async () => (await import("./debug/gridLines.js")).drawGrid,
    }),
};

/** Gives a new view its options. If they are refused, nothing is left of it. */
export function withOptions<Made extends { setOptions(options: never): void; dispose(): void }>(
  view: Made,
  options: unknown,
): Made {
  try {
    view.setOptions(options as never);
  } catch (error) {
    view.dispose();
    throw error;
  }
  return view;
}

/** Checks the options and returns the view at once. It appears when its shaders have compiled. */
export function createView(source: ViewSource, options: unknown): AnyView {
  const owner = viewOwner(source);
  if (!isRecord(options)) {
    throw invalidValue(owner, "options", options, 'an object such as { type: "tracers" }');
  }
  const type = checkChoice(owner, "type", options.type, Object.keys(TYPES) as FluidViewOptions["type"][]);
  return withOptions(TYPES[type](source), options);
}
