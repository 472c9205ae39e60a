// Each type of view's options, with their checks. viewOptions.ts says what they mean.
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { checkChoice, checkKeys, checkNumber, checkVector } from "../options/checks.js";
import { checkEmitters, type Emitter } from "./emitter.js";
import {
  bodies,
  choice,
  color,
  flag,
  LINES,
  MAPPING,
  number,
  opacity,
  width,
  type Checked,
} from "./optionChecks.js";

/** The vertices of this many take half of the 128 MiB that a default engine can bind. */
const MOST_TRACERS = 200_000;
const MOST_STREAMLINES = 1000;

export const AXES = ["x", "y", "z"] as const;

/** Of a rake, the line of points from which streamlines start. In m, world space. */
export interface Ends {
  readonly from: Vector3;
  readonly to: Vector3;
}

const emitter = (value: unknown, { owner, source }: Checked): Emitter[] =>
  checkEmitters(owner, value, source.scene, false);

/** `false` stands for none, and `true` for a number that suits the flow. */
const flagOr = (check: (value: unknown, option: Checked) => number) => (value: unknown, option: Checked) =>
  typeof value === "boolean" ? value : check(value, option);

export const PLANE = {
  axis: (value: unknown, { owner, source }: Checked) =>
    checkChoice(owner, "axis", value, AXES.slice(source.grid.dimensions === 2 ? 2 : 0)),
  position: number({}),
  gizmo: flag,
};

export const TRACERS = { ...LINES, emitter, count: number({ min: 1, max: MOST_TRACERS, integer: true }) };

export const SLICE = {
  ...MAPPING,
  ...PLANE,
  quantity(value: unknown, { owner, source }: Checked) {
    const quantities = ["speed", "pressure", "vorticity", "velocityX", "velocityY", "velocityZ"] as const;
    return checkChoice(owner, "quantity", value, quantities.slice(0, 3 + source.grid.dimensions));
  },
  contours: number({ min: 0, max: 200, integer: true }),
  texture: choice(["none", "lic"]),
};

export const STREAMLINES = {
  ...LINES,
  count: number({ min: 1, max: MOST_STREAMLINES, integer: true }),
  rake(value: unknown, { owner }: Checked): Ends {
    const { from, to } = checkKeys(owner, value, ["from", "to"], "rake");
    return { from: checkVector(owner, "rake.from", from), to: checkVector(owner, "rake.to", to) };
  },
  showRake: flag,
};

export const STREAKLINES = { ...LINES, emitter, pulses: flagOr(number({ above: 0 })) };

export const VORTICES = {
  ...MAPPING,
  threshold: number({ above: 0 }),
  clearance: number({ min: 0, max: 4, integer: true }),
};

export const DYE = {
  emitter: (value: unknown, { owner, source }: Checked) =>
    value === null ? null : checkEmitters(owner, value, source.scene, true),
  color,
  fadeTime: (value: unknown, { owner }: Checked) =>
    value === Infinity ? value : checkNumber(owner, "fadeTime", value, { above: 0 }),
  opacity: number({ min: 0, max: 1000 }),
  detail: number({ min: 0.25, max: 4 }),
  lit: flag,
  relief: number({ min: 0, max: 10 }),
};

export const WATER = { color, visibility: number({ above: 0 }), opacity };

export const SURFACE = {
  ...MAPPING,
  bodies,
  quantity: choice(["pressure", "shear"]),
  arrows: flagOr(number({ min: 1, max: 10_000, integer: true })),
  width,
};

export const FORCES = {
  bodies,
  buoyancy: flag,
  scale: number({ above: 0 }),
  torque: flag,
  components: choice(["total", "liftAndDrag"]),
  width,
  opacity,
};

export const MARKERS = { ...MAPPING, bodies, width };

export const GRID = { ...MAPPING, ...PLANE, width };
