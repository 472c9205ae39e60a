import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import { nearestSpelling } from "./spelling.js";

/** The numbers that an option takes. All are finite. */
export interface NumberLimits {
  readonly min?: number;
  readonly max?: number;
  /** An exclusive lower limit. */
  readonly above?: number;
  readonly integer?: boolean;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A value as a message shows it. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") {
    return `"${value}"`;
  }
  if (typeof value === "function") {
    return "a function";
  }
  if (Array.isArray(value)) {
    return "an array";
  }
  if (isRecord(value)) {
    const parts = [value.x, value.y, value.z].map((part) => (isRecord(part) ? "…" : describeValue(part)));
    return "x" in value ? `(${parts.join(", ")})` : "an object";
  }
  return String(value);
}

/** @param owner - whose option it is, such as `Fluid volume "pool"` */
export function invalidOption(owner: string, causeAndCure: string): FluidError {
  return new FluidError("INVALID_OPTION", `${owner}: ${causeAndCure}`);
}

/** The error for a value of the wrong kind. `wanted` completes "Give …". */
export function invalidValue(owner: string, name: string, value: unknown, wanted: string): FluidError {
  const cause = value === undefined ? "is missing" : `is ${describeValue(value)}`;
  return invalidOption(owner, `${name} ${cause}. Give ${wanted}.`);
}

function suggestion(word: unknown, candidates: readonly unknown[]): string {
  const words = candidates.filter((candidate) => typeof candidate === "string");
  const nearest = typeof word === "string" ? nearestSpelling(word, words) : undefined;
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

/**
 * Checks that `object` is an object with no key but the `allowed` ones.
 * @param name - the option that holds `object`, when it is nested in another
 */
export function checkKeys<Key extends string>(
  owner: string,
  object: unknown,
  allowed: readonly Key[],
  name?: string,
): Partial<Record<Key, unknown>> {
  const list = allowed.join(", ");
  if (!isRecord(object)) {
    throw invalidValue(owner, name ?? "options", object, `an object with some of these keys: ${list}`);
  }
  const stranger = Object.keys(object).find((key) => !allowed.some((known) => known === key));
  if (stranger !== undefined) {
    const path = name === undefined ? stranger : `${name}.${stranger}`;
    throw invalidOption(owner, `there is no option "${path}".${suggestion(stranger, allowed)} Use: ${list}.`);
  }
  return object as Partial<Record<Key, unknown>>;
}

function describeLimits({ min, max, above, integer }: NumberLimits): string {
  const bounds = [
    above === undefined ? "" : ` above ${above}`,
    min === undefined ? "" : ` of at least ${min}`,
    max === undefined ? "" : ` of at most ${max}`,
  ];
  return `a ${integer ? "whole" : "finite"} number${bounds.filter(Boolean).join(" and")}`;
}

function isFiniteNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

export function checkNumber(owner: string, name: string, value: unknown, limits: NumberLimits = {}): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, integer = false } = limits;
  const isWithin = isFiniteNumber(value) && value >= min && value <= max && value > above;
  if (!isWithin || (integer && !Number.isInteger(value))) {
    throw invalidValue(owner, name, value, describeLimits(limits));
  }
  return value;
}

/** Takes anything with finite `x`, `y` and `z`, and returns a copy that the user cannot change later. */
export function checkVector(owner: string, name: string, value: unknown): Vector3 {
  if (isRecord(value)) {
    const { x, y, z } = value;
    if (isFiniteNumber(x) && isFiniteNumber(y) && isFiniteNumber(z)) {
      return new Vector3(x, y, z);
    }
  }
  throw invalidValue(owner, name, value, "a Vector3 of finite numbers");
}

/** Takes a vector of any length but zero, and returns a unit vector. */
export function checkDirection(owner: string, name: string, value: unknown): Vector3 {
  const vector = checkVector(owner, name, value);
  const scale = 1 / Math.hypot(vector.x, vector.y, vector.z);
  if (!Number.isFinite(scale)) {
    throw invalidValue(owner, name, value, "a Vector3 that is not zero");
  }
  return vector.scaleInPlace(scale);
}

/** Returns a copy that the user cannot change later. */
export function checkColor(owner: string, name: string, value: unknown): Color3 {
  if (!isRecord(value)) {
    throw invalidValue(owner, name, value, "a Color3");
  }
  const channel = (key: string): number => checkNumber(owner, `${name}.${key}`, value[key], { min: 0 });
  return new Color3(channel("r"), channel("g"), channel("b"));
}

export function checkChoice<const Choice extends string | number>(
  owner: string,
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) {
    const error = invalidValue(owner, name, value, `one of ${choices.map(describeValue).join(", ")}`);
    error.message += suggestion(value, choices);
    throw error;
  }
  return choice;
}

export function checkBoolean(owner: string, name: string, value: unknown): boolean {
  if (typeof value !== "boolean") {
    throw invalidValue(owner, name, value, "true or false");
  }
  return value;
}
