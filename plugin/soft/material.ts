import type { ReadonlyVector } from "../../src/math/vectors.js";
import type { Material } from "../../src/structure/model.js";
import { STRESS_MODELS } from "../../src/structure/records.js";
import type { Box } from "../medium/box.js";
import type { Medium } from "../medium/medium.js";
import { invalidOption } from "../options/checks.js";
import { toMuscleField } from "./muscle.js";
import type { SoftSettings } from "./softSettings.js";

/** Constants in grid units stay within this factor of 1, so that their products fit single precision. */
const WIDEST_RANGE = 1e24;

/** A soft body's constants in grid units, per unit density of its fluid. */
export function toGridMaterial(settings: SoftSettings, box: Box, { density, units }: Medium): Material {
  const { unit } = box.grid;
  const { youngModulus, poissonRatio, thickness, fibers, fungModulus, contentDensity = density } = settings;
  const pascal = 1 / units.pressure;
  const shear = (pascal * youngModulus) / (2 * (1 + poissonRatio));
  const direction = fibers?.direction;
  const material = {
    model: STRESS_MODELS[settings.model === "fung" ? "linear" : settings.model],
    shear,
    lame: (2 * shear * poissonRatio) / (1 - (settings.isSolid ? 2 : 1) * poissonRatio),
    fiberModulus: pascal * (fibers?.modulus ?? 0),
    stiffening: 1 / (pascal * (fungModulus ?? Infinity)),
    areaModulus: (pascal * settings.areaModulus) / (thickness ?? 1),
    tension: (pascal * settings.surfaceTension) / (thickness ?? 1),
    damping: settings.damping,
    contentExcess: contentDensity / density - 1,
    usesStresses: Number(settings.loads === "stresses"),
    density: settings.density / density,
    thickness: (thickness ?? unit) / unit,
    bendingModulus: (pascal * settings.bendingModulus) / unit ** 3,
    poissonRatio,
  };
  const smallest = Math.min(
    material.thickness,
    shear * material.thickness,
    material.density * material.thickness,
  );
  if (Object.values(material).some((value) => value > WIDEST_RANGE) || smallest < 1 / WIDEST_RANGE) {
    throw invalidOption(
      settings.owner,
      "its constants are out of all proportion to the fluid's. Give them in Pa, m and kg/m³.",
    );
  }
  const fiberAt =
    typeof direction === "function"
      ? (position: ReadonlyVector) => box.vectorToGrid(direction(box.fromPlace(position)))
      : undefined;
  return { ...material, fiberAt, muscles: settings.muscles.map((muscle) => toMuscleField(muscle, box)) };
}
