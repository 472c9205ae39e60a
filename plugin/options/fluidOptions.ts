import type { IShearThinning } from "../fluids.js";
import { checkKeys, checkNumber, invalidOption, invalidValue, isRecord } from "./checks.js";

/** A fluid, checked. SI units. */
export interface FluidSettings {
  readonly density: number;
  /** Of a shear-thinning fluid, the least. */
  readonly kinematicViscosity: number;
  readonly shearThinning: Required<IShearThinning> | undefined;
}

function checkThinning(
  owner: string,
  value: unknown,
  leastViscosity: number,
  fluid: string,
): Required<IShearThinning> {
  const name = `${fluid}.shearThinning`;
  const given = checkKeys(
    owner,
    value,
    ["restViscosity", "relaxationTime", "powerIndex", "transition"],
    name,
  );
  return {
    restViscosity: checkNumber(owner, `${name}.restViscosity`, given.restViscosity, { min: leastViscosity }),
    relaxationTime: checkNumber(owner, `${name}.relaxationTime`, given.relaxationTime, { min: 0, max: 1e9 }),
    // Below 0, a faster shear would meet a smaller stress.
    powerIndex: checkNumber(owner, `${name}.powerIndex`, given.powerIndex, { min: 0, max: 1 }),
    transition: checkNumber(owner, `${name}.transition`, given.transition ?? 2, { min: 0.1, max: 10 }),
  };
}

export function checkFluid(owner: string, value: unknown, name = "fluid"): FluidSettings {
  if (!isRecord(value)) {
    throw invalidValue(owner, name, value, "a preset such as Fluids.Water, or { density, dynamicViscosity }");
  }
  const keys = ["density", "dynamicViscosity", "kinematicViscosity", "shearThinning"] as const;
  const fluid = checkKeys(owner, value, keys, name);
  const density = checkNumber(owner, `${name}.density`, fluid.density, { above: 0 });
  if ((fluid.dynamicViscosity === undefined) === (fluid.kinematicViscosity === undefined)) {
    throw invalidOption(
      owner,
      `${name} needs exactly one viscosity. Give dynamicViscosity in Pa·s, or kinematicViscosity in m²/s.`,
    );
  }
  const kinematicViscosity =
    fluid.dynamicViscosity === undefined
      ? checkNumber(owner, `${name}.kinematicViscosity`, fluid.kinematicViscosity, { min: 0 })
      : checkNumber(owner, `${name}.dynamicViscosity`, fluid.dynamicViscosity, { min: 0 }) / density;
  const least = Number((kinematicViscosity * density).toPrecision(12));
  const shearThinning =
    fluid.shearThinning === undefined ? undefined : checkThinning(owner, fluid.shearThinning, least, name);
  return { density, kinematicViscosity, shearThinning };
}

/** The largest kinematic viscosity that a fluid can have, in m²/s. */
export function restViscosityOf({ density, kinematicViscosity, shearThinning }: FluidSettings): number {
  return Math.max(kinematicViscosity, (shearThinning?.restViscosity ?? 0) / density);
}
