import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { FluidError } from "../../src/fluidError.js";
import { checkKeys, checkVector, invalidOption, invalidValue } from "../options/checks.js";
import { checkCombination } from "../options/combinations.js";

type VectorField = (position: Vector3) => Vector3;

/** A muscle's contraction or its curvature. A muscle that has both has two of these. */
export interface MuscleSettings {
  /** The option that it came from, such as `muscles[0]`. */
  readonly name: string;
  readonly quantity: "contraction" | "curvature";
  readonly valueAt: (position: Vector3, time: number) => unknown;
  readonly where: (position: Vector3) => boolean;
  readonly direction?: VectorField;
  readonly toward?: VectorField;
}

/** The error for a user's function that has thrown. `aftermath` is a sentence on what happens now. */
export function thrownBy(owner: string, name: string, error: unknown, aftermath = ""): FluidError {
  const message = error instanceof Error ? error.message : String(error);
  const result = invalidOption(
    owner,
    `${name} threw "${message}". Make it return a value at every place.${aftermath}`,
  );
  result.cause = error;
  return result;
}

/** Checks that an option is a function of position, and names it in whatever it throws. */
function checkField(owner: string, name: string, value: unknown): (position: Vector3) => unknown {
  if (typeof value !== "function") {
    throw invalidValue(owner, name, value, "a function that takes a world position");
  }
  return (position) => {
    try {
      return (value as (at: Vector3) => unknown)(position);
    } catch (error) {
      throw thrownBy(owner, name, error);
    }
  };
}

/** Takes a vector that is not zero, or a function of position that gives vectors. */
export function checkDirection(owner: string, name: string, value: unknown, wanted: string): VectorField {
  if (typeof value === "function") {
    const field = checkField(owner, name, value);
    return (position) => checkVector(owner, name, field(position));
  }
  const vector = value === undefined ? undefined : checkVector(owner, name, value);
  if (!vector?.length()) {
    throw invalidValue(owner, name, value, wanted);
  }
  return () => vector;
}

function checkMuscle(owner: string, name: string, muscle: unknown, isSolid: boolean): MuscleSettings[] {
  const given = checkKeys(owner, muscle, ["contraction", "curvature", "direction", "toward", "where"], name);
  const quantities = (["contraction", "curvature"] as const).filter((key) => given[key] !== undefined);
  const curls = quantities.includes("curvature");
  if (quantities.length === 0) {
    throw invalidOption(
      owner,
      `${name} does nothing. Give it a contraction${isSolid ? "" : " or a curvature"}.`,
    );
  }
  checkCombination(owner, { curvature: curls, softSolid: isSolid }, `${name}.curvature`);
  if (!curls && given.toward !== undefined) {
    throw invalidOption(owner, `${name}.toward has no effect without a curvature. Leave it out.`);
  }
  const region = given.where === undefined ? () => true : checkField(owner, `${name}.where`, given.where);
  const shared = {
    name,
    where: (position: Vector3) => Boolean(region(position)),
    direction:
      isSolid || given.direction !== undefined
        ? checkDirection(owner, `${name}.direction`, given.direction, "a Vector3 along the fibres")
        : undefined,
    toward: curls
      ? checkDirection(
          owner,
          `${name}.toward`,
          given.toward,
          "a Vector3 to the side that a positive curvature curls to",
        )
      : undefined,
  };
  return quantities.map((quantity) => {
    const valueAt = given[quantity];
    if (typeof valueAt !== "function") {
      throw invalidValue(
        owner,
        `${name}.${quantity}`,
        valueAt,
        "a function of a world position and the time",
      );
    }
    return { ...shared, quantity, valueAt: valueAt as MuscleSettings["valueAt"] };
  });
}

export function checkMuscles(owner: string, muscles: unknown, isSolid: boolean): MuscleSettings[] {
  if (!Array.isArray(muscles)) {
    throw invalidValue(owner, "muscles", muscles, "an array of muscles");
  }
  return Array.from(muscles, (muscle: unknown, index) =>
    checkMuscle(owner, `muscles[${index}]`, muscle, isSolid),
  ).flat();
}
