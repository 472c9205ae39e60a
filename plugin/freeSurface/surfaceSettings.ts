import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Fluids } from "../fluids.js";
import { resolveBoundaries } from "../options/boundaries.js";
import {
  checkKeys,
  checkNumber,
  checkVector,
  invalidOption,
  invalidValue,
  isRecord,
} from "../options/checks.js";
import { checkCombination } from "../options/combinations.js";
import { checkFluid, type FluidSettings } from "../options/fluidOptions.js";
import type { IFluidFreeSurfaceOptions, IFluidWaveOptions } from "../options/freeSurfaceOptions.js";
import type { VolumeSettings } from "../options/volumeSettings.js";

/** Of clean water against air at 20 °C, in N/m. */
const WATER_TENSION = 0.072;
/** In single precision, the heavy fluid's rounding throws a fluid about that is lighter than this. */
const LARGEST_RATIO = 1e5;

/** The option `freeSurface`, checked. SI units, world space. */
export interface SurfaceSettings extends Pick<IFluidFreeSurfaceOptions, "level" | "initial"> {
  readonly above: FluidSettings;
  readonly tension: number;
  readonly contactAngle: number;
  /** Their direction is a horizontal unit vector. */
  readonly waves?: Required<IFluidWaveOptions>;
}

function checkWaves(settings: VolumeSettings, value: unknown): Required<IFluidWaveOptions> {
  const { owner, dimensions } = settings;
  const name = "freeSurface.waves";
  const given = checkKeys(owner, value, ["height", "period", "direction"], name);
  const wanted = checkVector(owner, `${name}.direction`, given.direction ?? Vector3.Right());
  const direction = new Vector3(wanted.x, 0, dimensions === 3 ? wanted.z : 0);
  if (direction.length() === 0) {
    throw invalidValue(owner, `${name}.direction`, wanted, dimensions === 3 ? "horizontal" : "along x");
  }
  const faces = resolveBoundaries(settings, settings.flow);
  if (direction.asArray().some((part, axis) => part !== 0 && faces[2 * axis].kind === "periodic")) {
    throw invalidOption(
      owner,
      `${name} run along a periodic axis, which has no side to make them. Use walls there.`,
    );
  }
  return {
    height: checkNumber(owner, `${name}.height`, given.height, { min: 0 }),
    period: checkNumber(owner, `${name}.period`, given.period, { above: 0 }),
    direction: direction.normalize(),
  };
}

function checkLevel({ owner, center, size }: VolumeSettings, value: unknown): number {
  const level = checkNumber(owner, "freeSurface.level", value);
  const [floor, lid] = [center.y - size.y / 2, center.y + size.y / 2];
  if (level <= floor || level >= lid) {
    const wanted = `a world height inside the box, which reaches from ${floor} to ${lid} m`;
    throw invalidValue(owner, "freeSurface.level", level, wanted);
  }
  return level;
}

function checkDensities({ owner, density }: VolumeSettings, above: number, hasInitial: boolean): void {
  if (above > density && !hasInitial) {
    throw invalidOption(
      owner,
      `fluid, of ${density} kg/m³, is lighter than freeSurface.above, of ${above}, and would not stay under it. ` +
        "Swap the two, or give freeSurface.initial to start them so on purpose.",
    );
  }
  if (Math.max(above / density, density / above) > LARGEST_RATIO) {
    throw invalidOption(
      owner,
      `the densities of fluid and freeSurface.above differ over ${LARGEST_RATIO} times. Give the lighter one that of air.`,
    );
  }
}

const isPreset = (fluid: FluidSettings, { density, dynamicViscosity }: typeof Fluids.Water): boolean =>
  fluid.density === density && fluid.kinematicViscosity === dynamicViscosity / density;

export function checkFreeSurface(settings: VolumeSettings): SurfaceSettings {
  const { owner, freeSurface: value } = settings;
  if (value !== true && !isRecord(value)) {
    throw invalidValue(owner, "freeSurface", value, "true, false, or an object such as { level: 0 }");
  }
  const keys = ["level", "initial", "above", "tension", "contactAngle", "waves"] as const;
  const given = checkKeys(owner, value === true ? {} : value, keys, "freeSurface");
  const { level, initial, tension, contactAngle = Math.PI / 2, waves } = given;
  if (initial !== undefined && typeof initial !== "function") {
    throw invalidValue(owner, "freeSurface.initial", initial, "a function, (position) => signed distance");
  }
  const above = checkFluid(owner, given.above ?? Fluids.Air, "freeSurface.above");
  checkDensities(settings, above.density, initial !== undefined);
  const used = {
    freeSurface: true,
    refinement: settings.refine,
    pressureFace: settings.boundaries.some((face) => face?.kind === "pressure"),
    thinning: settings.shearThinning ?? above.shearThinning,
  };
  checkCombination(owner, used, "freeSurface");
  if (typeof contactAngle === "number" && !(Math.abs(contactAngle - Math.PI / 2) <= Math.PI / 3 + 1e-9)) {
    throw invalidValue(owner, "freeSurface.contactAngle", contactAngle, "in radians, from π/6 to 5π/6");
  }
  const usualTension = isPreset(settings, Fluids.Water) && isPreset(above, Fluids.Air) ? WATER_TENSION : 0;
  return {
    level: level === undefined ? undefined : checkLevel(settings, level),
    initial: initial as SurfaceSettings["initial"],
    above,
    tension: checkNumber(owner, "freeSurface.tension", tension ?? usualTension, { min: 0 }),
    contactAngle: checkNumber(owner, "freeSurface.contactAngle", contactAngle),
    waves: waves === undefined ? undefined : checkWaves(settings, waves),
  };
}
