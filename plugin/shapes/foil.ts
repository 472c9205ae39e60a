import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Vector } from "../../src/math/vectors.js";
import { checkKeys, checkNumber, invalidValue } from "../options/checks.js";
import { sectionPointAt, type NacaSection } from "./naca.js";
import { checkTessellation, createPatchMesh, crowdEnds, type IShapeOptions, type Patch } from "./patches.js";

export interface IFoilOptions extends IShapeOptions {
  /** The four digits of the NACA section. Default `"0012"`. */
  naca?: string;
  /** Along x, in m. Default 1. */
  chord?: number;
  /** Along z, in m. Default 1. */
  span?: number;
}

function checkSection(owner: string, digits: unknown): NacaSection {
  if (typeof digits !== "string" || !/^(0\d|[1-9][1-9])(?!00)\d\d$/.test(digits)) {
    const wanted = `four digits in a string, such as "0012" or "2412". The thickness cannot be 00, nor a camber's place 0`;
    throw invalidValue(owner, "naca", digits, wanted);
  }
  return { camber: +digits[0] / 100, camberPosition: +digits[1] / 10, thickness: +digits.slice(2) / 100 };
}

/** A closed, straight wing of a NACA four-digit section, with mid-chord at the origin and its nose to −x. */
export function CreateFoil(name: string, options: IFoilOptions = {}, scene?: Scene): Mesh {
  const owner = `Foil "${name}"`;
  const given = checkKeys(owner, options, ["naca", "chord", "span", "tessellation"]);
  const section = checkSection(owner, given.naca ?? "0012");
  const chord = checkNumber(owner, "chord", given.chord ?? 1, { above: 0 });
  const span = checkNumber(owner, "span", given.span ?? 1, { above: 0 });
  const tessellation = checkTessellation(owner, given.tessellation);

  function pointAt(along: number, side: number, end: number): Vector {
    const [x, y] = sectionPointAt(section, crowdEnds(along), side);
    return [(x - 0.5) * chord, y * chord, (end * span) / 2];
  }
  const steps = [1, tessellation] as const;
  const patches = [1, -1].flatMap((sign): Patch[] => [
    { steps, pointAt: (across, along) => pointAt(along, sign, sign * (2 * across - 1)) },
    { steps, pointAt: (across, along) => pointAt(along, sign * (1 - 2 * across), sign) },
  ]);
  return createPatchMesh(name, patches, { size: chord, vAxis: 2 }, scene);
}
