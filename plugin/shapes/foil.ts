import type { Vector2 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Vector } from "../../src/math/vectors.js";
import { checkKeys, checkNumber, invalidOption, invalidValue, isRecord } from "../options/checks.js";
import { heightAt, type IAerofoil } from "./aerofoil.js";
import { sectionPointAt, type NacaSection } from "./naca.js";
import { checkTessellation, createPatchMesh, crowdEnds, type IShapeOptions, type Patch } from "./patches.js";

export interface IFoilOptions extends IShapeOptions {
  /** The four digits of the NACA section. Default `"0012"`. */
  naca?: string;
  /** Any other section, as `ReadAerofoil` gives it. */
  aerofoil?: IAerofoil;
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

/** The point of the upper (1) or lower (−1) side, at a share of the chord. */
type Outline = (share: number, side: number) => [number, number];

const isSide = (side: unknown): boolean =>
  Array.isArray(side) &&
  side.length > 1 &&
  side.every(
    (point: Partial<Vector2> | null) => Number.isFinite(point?.y) && Math.abs((point?.x ?? NaN) - 0.5) <= 0.5,
  );

function checkOutline(owner: string, naca: unknown, aerofoil: unknown): Outline {
  if (aerofoil === undefined) {
    const section = checkSection(owner, naca ?? "0012");
    return (share, side) => sectionPointAt(section, share, side);
  }
  if (naca !== undefined) {
    throw invalidOption(owner, "it has both naca and aerofoil. Give one of them.");
  }
  if (!isRecord(aerofoil) || !isSide(aerofoil.upper) || !isSide(aerofoil.lower)) {
    const wanted = "the result of ReadAerofoil: upper and lower points, with x from 0 to 1";
    throw invalidValue(owner, "aerofoil", aerofoil, wanted);
  }
  const { upper, lower } = aerofoil as unknown as IAerofoil;
  return (x, side) => {
    const heights = [heightAt(upper, x), heightAt(lower, x)];
    // The sides meet at the nose. Where rounding in the file has crossed them, they touch.
    const half = x > 0 ? Math.max(0, heights[0] - heights[1]) / 2 : 0;
    return [x, (heights[0] + heights[1]) / 2 + side * half];
  };
}

/** A closed, straight wing of a NACA four-digit section or any other, with mid-chord at the origin and its nose to −x. */
export function CreateFoil(name: string, options: IFoilOptions = {}, scene?: Scene): Mesh {
  const owner = `Foil "${name}"`;
  const given = checkKeys(owner, options, ["naca", "aerofoil", "chord", "span", "tessellation"]);
  const outline = checkOutline(owner, given.naca, given.aerofoil);
  const chord = checkNumber(owner, "chord", given.chord ?? 1, { above: 0 });
  const span = checkNumber(owner, "span", given.span ?? 1, { above: 0 });
  const tessellation = checkTessellation(owner, given.tessellation);

  function pointAt(along: number, side: number, end: number): Vector {
    const [x, y] = outline(crowdEnds(along), side);
    return [(x - 0.5) * chord, y * chord, (end * span) / 2];
  }
  const steps = [1, tessellation] as const;
  const patches = [1, -1].flatMap((sign): Patch[] => [
    { steps, pointAt: (across, along) => pointAt(along, sign, sign * (2 * across - 1)) },
    { steps, pointAt: (across, along) => pointAt(along, sign * (1 - 2 * across), sign) },
  ]);
  if (outline(1, 1)[1] > outline(1, -1)[1]) {
    patches.push({ steps: [1, 1], pointAt: (up, across) => pointAt(1, 2 * up - 1, 2 * across - 1) });
  }
  return createPatchMesh(name, patches, { size: chord, vAxis: 2 }, scene);
}
