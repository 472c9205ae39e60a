import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Fluids } from "../fluids.js";
import { FACE_NAMES, resolveBoundaries, type BoundarySettings } from "./boundaries.js";
import { checkBoundaryLayer, type BoundaryLayer } from "./boundaryLayer.js";
import { checkBoundaryOptions } from "./boundaryOptions.js";
import {
  checkBoolean,
  checkChoice,
  checkKeys,
  checkNumber,
  checkVector,
  invalidOption,
  invalidValue,
  isRecord,
} from "./checks.js";
import { checkFluid, type FluidSettings } from "./fluidOptions.js";
import type {
  IFluidBodyOptions,
  IFluidForcingOptions,
  IFluidPortOptions,
  IFluidRefineOptions,
} from "./publicOptions.js";

export type ForcingSettings = Readonly<
  IFluidForcingOptions & Required<Omit<IFluidForcingOptions, "tolerance">>
>;

/** A volume's options, checked, copied and with their defaults filled in. SI units, world space. */
export interface VolumeSettings extends BoundarySettings, FluidSettings {
  readonly center: Vector3;
  /** `undefined` leaves the grid to `chooseGrid`. */
  readonly cellSize: number | undefined;
  readonly flow: Vector3 | undefined;
  readonly initialVelocity?: (position: Vector3) => Vector3;
  readonly turbulence: "auto" | "none" | "les";
  readonly forcing: ForcingSettings;
  /** For each face, whether it gets a collider if it is a wall. None if no face does. */
  readonly contain?: readonly boolean[];
  /** As it was given. The code that checks it is loaded on demand. */
  readonly freeSurface?: unknown;
  readonly courant?: number;
  readonly refine?: Required<IFluidRefineOptions>;
}

/** A body's options, checked. */
export interface BodySettings {
  readonly surface: NonNullable<IFluidBodyOptions["surface"]>;
  /** `undefined` leaves it to be detected from the mesh. */
  readonly deforming: boolean | undefined;
  readonly recoil: boolean;
  readonly boundaryLayer: BoundaryLayer;
  readonly thinInstanceIndex: number | undefined;
}

export const VOLUME_KEYS = [
  "size",
  "center",
  "follow",
  "fluid",
  "cellSize",
  "resolution",
  "flow",
  "boundaries",
  "initialVelocity",
  "dimensions",
  "refine",
  "turbulence",
  "forcing",
  "contain",
  "courant",
  "freeSurface",
] as const;

const DEFAULT_ITERATIONS = { corrected: 1, baseline: 1, iterative: 5, hybrid: 2 };
const MOST_ITERATIONS = 50;
/** The time scheme is not stable for more, with a margin for a flow that speeds up. */
const COURANT_LIMITS = { above: 0, max: 1.6 };

function checkSize(owner: string, value: unknown, name = "size"): Vector3 {
  const size = checkVector(owner, name, value);
  for (const axis of ["x", "y", "z"] as const) {
    checkNumber(owner, `${name}.${axis}`, size[axis], { above: 0 });
  }
  return size;
}

function checkRefine(
  owner: string,
  value: unknown,
  center: Vector3,
  size: Vector3,
  dimensions: number,
): Required<IFluidRefineOptions> {
  const given = checkKeys(owner, value, ["center", "size", "growth"], "refine");
  const refine = {
    center: checkVector(owner, "refine.center", given.center ?? center),
    size: checkSize(owner, given.size, "refine.size"),
    growth: checkNumber(owner, "refine.growth", given.growth ?? 1.1, { min: 1.02, max: 1.5 }),
  };
  for (const axis of (["x", "y", "z"] as const).slice(0, dimensions)) {
    if (2 * Math.abs(refine.center[axis] - center[axis]) >= refine.size[axis] + size[axis]) {
      throw invalidOption(
        owner,
        `refine lies outside the volume along ${axis}. Give its center in world space.`,
      );
    }
  }
  return refine;
}

function checkCellSize(
  owner: string,
  { cellSize, resolution }: { cellSize?: unknown; resolution?: unknown },
  longestSide: number,
): number | undefined {
  if (resolution === undefined) {
    return cellSize === undefined ? undefined : checkNumber(owner, "cellSize", cellSize, { above: 0 });
  }
  if (cellSize !== undefined) {
    throw invalidOption(owner, "cellSize and resolution both set the grid. Remove one of them.");
  }
  return longestSide / checkNumber(owner, "resolution", resolution, { min: 4, integer: true });
}

function checkForcing(owner: string, value: unknown): ForcingSettings {
  const given = checkKeys(owner, value, ["scheme", "iterations", "tolerance"], "forcing");
  const schemes = ["corrected", "baseline", "iterative", "hybrid"] as const;
  const scheme = checkChoice(owner, "forcing.scheme", given.scheme ?? "corrected", schemes);
  const tolerance =
    given.tolerance === undefined
      ? undefined
      : checkNumber(owner, "forcing.tolerance", given.tolerance, { above: 0 });
  if (given.iterations === undefined) {
    return { scheme, tolerance, iterations: DEFAULT_ITERATIONS[scheme] };
  }
  if (DEFAULT_ITERATIONS[scheme] === 1) {
    throw invalidOption(
      owner,
      `forcing.iterations is set, but the "${scheme}" scheme takes one pass. Remove it, or use "iterative" or "hybrid".`,
    );
  }
  const limits = { min: 1, max: MOST_ITERATIONS, integer: true };
  return {
    scheme,
    tolerance,
    iterations: checkNumber(owner, "forcing.iterations", given.iterations, limits),
  };
}

function checkContain(owner: string, value: unknown): boolean[] | undefined {
  if (!isRecord(value)) {
    return checkBoolean(owner, "contain", value) ? FACE_NAMES.map(() => true) : undefined;
  }
  const { open = [] } = checkKeys(owner, value, ["open"], "contain");
  if (!Array.isArray(open)) {
    throw invalidValue(owner, "contain.open", open, 'a list of faces, such as ["yMax"]');
  }
  const names = open.map((name, index) => checkChoice(owner, `contain.open[${index}]`, name, FACE_NAMES));
  return FACE_NAMES.map((name) => !names.includes(name));
}

function checkInitialVelocity(owner: string, value: unknown): VolumeSettings["initialVelocity"] {
  if (value !== undefined && typeof value !== "function") {
    throw invalidValue(owner, "initialVelocity", value, "a function, (position) => Vector3");
  }
  return value as VolumeSettings["initialVelocity"];
}

/** Checks everything about a volume's options that does not depend on the device. */
export function checkVolumeOptions(name: string, options: unknown): VolumeSettings {
  const owner = `Fluid volume "${name}"`;
  const given = checkKeys(owner, options, VOLUME_KEYS);
  const size = checkSize(owner, given.size);
  const dimensions = checkChoice(owner, "dimensions", given.dimensions ?? 3, [2, 3]);
  const center = checkVector(owner, "center", given.center ?? Vector3.ZeroReadOnly);
  const surface = given.freeSurface ?? false;
  const freeSurface = isRecord(surface) ? { ...surface } : surface === false ? undefined : surface;
  const faces = checkBoundaryOptions(owner, given.boundaries, dimensions);
  // Open water has sides that absorb its waves, as those of a volume that follows do.
  const isOpenWater = freeSurface !== undefined && faces.some((face) => face?.kind === "unbounded");
  const settings: VolumeSettings = {
    owner,
    size,
    center,
    follows: (given.follow ?? null) !== null || isOpenWater,
    refine:
      given.refine === undefined ? undefined : checkRefine(owner, given.refine, center, size, dimensions),
    ...checkFluid(owner, given.fluid ?? Fluids.Water),
    cellSize: checkCellSize(owner, given, Math.max(...size.asArray().slice(0, dimensions))),
    flow: given.flow === undefined ? undefined : checkVector(owner, "flow", given.flow),
    boundaries: faces.map((face) => (isOpenWater && face?.kind === "unbounded" ? undefined : face)),
    initialVelocity: checkInitialVelocity(owner, given.initialVelocity),
    dimensions,
    turbulence: checkChoice(owner, "turbulence", given.turbulence ?? "auto", ["auto", "none", "les"]),
    forcing: checkForcing(owner, given.forcing ?? {}),
    contain: checkContain(owner, given.contain ?? false),
    freeSurface,
    courant:
      given.courant === undefined ? undefined : checkNumber(owner, "courant", given.courant, COURANT_LIMITS),
  };
  resolveBoundaries(settings, settings.flow);
  return settings;
}

/** A volume's settings with the changes that `restartAsync` takes. */
export function checkRestartOptions(settings: VolumeSettings, options: unknown): VolumeSettings {
  const { owner, size, dimensions } = settings;
  const given = checkKeys(owner, options, ["fluid", "cellSize", "resolution"]);
  return {
    ...settings,
    ...(given.fluid === undefined ? {} : checkFluid(owner, given.fluid)),
    cellSize:
      checkCellSize(owner, given, Math.max(...size.asArray().slice(0, dimensions))) ?? settings.cellSize,
  };
}

export function checkBodyOptions(meshName: string, options: unknown = {}): BodySettings {
  const owner = `Fluid body "${meshName}"`;
  const keys = ["surface", "deforming", "recoil", "thinInstanceIndex", "boundaryLayer"] as const;
  const { surface, deforming, recoil, thinInstanceIndex, boundaryLayer } = checkKeys(owner, options, keys);
  return {
    surface: checkChoice(owner, "surface", surface ?? "auto", ["auto", "solid", "sheet"]),
    deforming: deforming === undefined ? undefined : checkBoolean(owner, "deforming", deforming),
    boundaryLayer: checkBoundaryLayer(owner, boundaryLayer),
    recoil: checkBoolean(owner, "recoil", recoil ?? true),
    thinInstanceIndex:
      thinInstanceIndex === undefined
        ? undefined
        : checkNumber(owner, "thinInstanceIndex", thinInstanceIndex, { min: 0, integer: true }),
  };
}

/** A port's flow rate, and its direction as a unit vector. */
export function checkPortOptions(meshName: string, options: unknown): IFluidPortOptions {
  const owner = `Fluid port "${meshName}"`;
  const given = checkKeys(owner, options, ["flowRate", "direction"]);
  const direction = checkVector(owner, "direction", given.direction);
  if (direction.length() === 0) {
    throw invalidValue(owner, "direction", direction, "the way that a positive flow goes through the cap");
  }
  return { flowRate: checkNumber(owner, "flowRate", given.flowRate), direction: direction.normalize() };
}
