// Options as JSON. What JSON lacks becomes an object whose "$" names its type.
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidError } from "../../../src/fluidError.js";
import { FluidBody } from "../../measure/fluidBody.js";
import { describeValue, isRecord } from "../../options/checks.js";

const ARRAYS = {
  Float64Array,
  Float32Array,
  Uint32Array,
  Int32Array,
  Uint16Array,
  Int16Array,
  Uint8Array,
  Int8Array,
};
/** No option lies this deep. */
const DEEPEST = 16;

/** What the names and numbers in a set-up stand for. */
export interface References {
  readonly scene: Scene;
  readonly bodies: readonly FluidBody[];
  /** By the path of the option, such as `options.initialVelocity`. */
  readonly functions?: Readonly<Partial<Record<string, unknown>>>;
}

export function damagedSetUp(path: string, cause: string): FluidError {
  return new FluidError(
    "INVALID_STATE",
    `The fluid volume's set-up cannot be read: ${path} ${cause}. Give what \`volume.serialize()\` returned.`,
  );
}

const mapValues = (record: object, map: (value: unknown, key: string) => unknown): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(record).flatMap(([key, value]) => (value === undefined ? [] : [[key, map(value, key)]])),
  );

const isPlain = (value: unknown): value is object =>
  isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;

/** A copy that the user cannot change later. Nodes, bodies and functions stay themselves. */
export function copyOptions(value: unknown): unknown {
  if (Array.isArray(value)) {
    return value.map(copyOptions);
  }
  return value instanceof Vector3 ? value.clone() : isPlain(value) ? mapValues(value, copyOptions) : value;
}

/** Babylon's ids need not differ, so a node is also known by its place among those that share its own. */
const nodesWithId = (scene: Scene, id: unknown): Node[] =>
  [...scene.meshes, ...scene.transformNodes, ...scene.cameras].filter((node) => node.id === id);

export function encode(value: unknown, references: References): unknown {
  if (typeof value === "function") {
    return { $: "function" };
  }
  if (typeof value === "number" && !Number.isFinite(value)) {
    return { $: "number", value: String(value) };
  }
  if (value instanceof Vector3 || value instanceof Color3) {
    return { $: value.getClassName(), value: value.asArray() };
  }
  if (value instanceof Node) {
    return { $: "node", id: value.id, index: nodesWithId(references.scene, value.id).indexOf(value) };
  }
  if (value instanceof FluidBody) {
    return { $: "body", index: references.bodies.indexOf(value) };
  }
  const array = Object.entries(ARRAYS).find(([, type]) => value instanceof type);
  if (array) {
    return { $: array[0], value: Array.from(value as ArrayLike<number>) };
  }
  if (Array.isArray(value)) {
    return value.map((item) => encode(item, references));
  }
  return isRecord(value) ? mapValues(value, (item) => encode(item, references)) : value;
}

function missing(what: string, cure: string): never {
  throw new FluidError("STATE_MISMATCH", `The fluid volume's set-up needs ${what}. ${cure}`);
}

function decodeTagged(
  { $: type, value, id, index }: Record<string, unknown>,
  path: string,
  { scene, bodies, functions }: References,
): unknown {
  const at = <Item>(items: readonly Item[]): Item | undefined =>
    typeof index === "number" ? items[index] : undefined;
  const numbers = Array.isArray(value) && value.every((item) => typeof item === "number") ? value : undefined;
  if (type === "function") {
    const given = functions?.[path];
    return typeof given === "function"
      ? given
      : missing(
          `a function for ${path}, which JSON cannot hold`,
          `Give it to ParseAsync as { "${path}": … }.`,
        );
  }
  if (type === "node") {
    return (
      at(nodesWithId(scene, id)) ??
      missing(`the node with the id ${describeValue(id)} for ${path}`, "Load the scene's meshes first.")
    );
  }
  if (type === "body") {
    return (
      at(bodies) ??
      missing(`a body for ${path} that was not in the volume`, "Serialize it again without that option.")
    );
  }
  if (type === "number") {
    return Number(value);
  }
  if ((type === "Vector3" || type === "Color3") && numbers?.length === 3) {
    return { Vector3, Color3 }[type].FromArray(numbers);
  }
  const array = Object.entries(ARRAYS).find(([name]) => name === type);
  if (!array || !numbers) {
    throw damagedSetUp(path, `is no ${describeValue(type)}`);
  }
  return new array[1](numbers);
}

export function decode(value: unknown, path: string, references: References, depth = 0): unknown {
  if (depth > DEEPEST) {
    throw damagedSetUp(path, "is nested too deeply");
  }
  if (Array.isArray(value)) {
    return value.map((item, index) => decode(item, `${path}[${index}]`, references, depth + 1));
  }
  if (!isRecord(value)) {
    return value;
  }
  return "$" in value
    ? decodeTagged(value, path, references)
    : mapValues(value, (item, key) => decode(item, `${path}.${key}`, references, depth + 1));
}
