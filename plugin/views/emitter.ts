import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { checkColor, checkKeys, checkNumber, invalidValue, isRecord } from "../options/checks.js";
import { checkPlace, type Place } from "../options/place.js";

/** An emitter's options, checked. */
export interface Emitter {
  readonly source: Place;
  /** In m. */
  readonly radius?: number;
  readonly color?: Color3;
}

/** Each is looked at in every step. */
const MOST_EMITTERS = 1000;

/** Checks the option `emitter`, and returns a list. */
export function checkEmitters(owner: string, value: unknown, scene: Scene, takesColor: boolean): Emitter[] {
  const check = (one: unknown, name: string): Emitter => {
    if (!isRecord(one) || one instanceof TransformNode || "x" in one) {
      return { source: checkPlace(owner, name, one, scene) };
    }
    const { source, radius, color } = checkKeys(
      owner,
      one,
      takesColor ? ["source", "radius", "color"] : ["source", "radius"],
      name,
    );
    return {
      source: checkPlace(owner, `${name}.source`, source, scene),
      ...(radius !== undefined && { radius: checkNumber(owner, `${name}.radius`, radius, { min: 0 }) }),
      ...(color !== undefined && { color: checkColor(owner, `${name}.color`, color) }),
    };
  };
  if (!Array.isArray(value)) {
    return [check(value, "emitter")];
  }
  if (value.length === 0 || value.length > MOST_EMITTERS) {
    throw invalidValue(owner, "emitter", value, `from 1 to ${MOST_EMITTERS} emitters`);
  }
  return Array.from(value, (one, index) => check(one, `emitter[${index}]`));
}
