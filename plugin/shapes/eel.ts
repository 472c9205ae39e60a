import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { checkKeys, checkNumber } from "../options/checks.js";
import { checkTessellation, createPatchMesh, spindle, type IShapeOptions } from "./patches.js";

export interface IEelOptions extends IShapeOptions {
  /** From nose to tail, in m. Default 1. */
  length?: number;
  /** Of the head, in m; at most half the length. Default 0.04 lengths, as in Kern & Koumoutsakos (2006). */
  radius?: number;
}

/** A closed body of round sections, a hemisphere and then a cone, centred on the origin with its nose to −x. */
export function CreateEel(name: string, options: IEelOptions = {}, scene?: Scene): Mesh {
  const owner = `Eel "${name}"`;
  const given = checkKeys(owner, options, ["length", "radius", "tessellation"]);
  const length = checkNumber(owner, "length", given.length ?? 1, { above: 0 });
  const radius = checkNumber(owner, "radius", given.radius ?? 0.04 * length, { above: 0, max: length / 2 });
  const tessellation = checkTessellation(owner, given.tessellation);
  const headShare = Math.ceil(tessellation / 8) / tessellation;

  function outlineAt(along: number): [number, number] {
    if (along < headShare) {
      const angle = (Math.PI / 2) * (along / headShare);
      return [radius * (1 - Math.cos(angle)), radius * Math.sin(angle)];
    }
    const taper = (1 - along) / (1 - headShare);
    return [length - taper * (length - radius), taper * radius];
  }
  const body = spindle(tessellation, (along) => {
    const [distance, halfWidth] = outlineAt(along);
    return [distance - length / 2, halfWidth, halfWidth];
  });
  return createPatchMesh(name, [body], { size: length, vAxis: 1 }, scene);
}
