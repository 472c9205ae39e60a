import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { checkKeys, checkNumber } from "../options/checks.js";
import { checkTessellation, createPatchMesh, crowdEnds, type IShapeOptions, type Patch } from "./patches.js";
import { checkSide, signOfSide } from "./side.js";

export interface IWingOptions extends IShapeOptions {
  /** From root to tip, in m. Default 1. */
  length?: number;
  /** The greatest chord, in m. Default 0.4 lengths. */
  chord?: number;
  /** Default `"right"`: along +z in a left-handed scene, and along −z in a right-handed one. */
  side?: "left" | "right";
}

/** The share of each chord that lies ahead of the axis from root to tip. */
const AHEAD_OF_AXIS = 0.25;

/** The chord over the greatest, r·√(1 − r) scaled: pointed at the root, round at the tip, widest at 2/3. */
function chordAt(share: number): number {
  return 1.5 * share * Math.sqrt(3 * (1 - share));
}

/**
 * An insect's wing: a flat sheet in the x–z plane, with its root at the origin and its leading edge to −x.
 * Its normals point to +y, so give it a material without back-face culling.
 */
export function CreateWing(name: string, options: IWingOptions = {}, scene?: Scene): Mesh {
  const owner = `Wing "${name}"`;
  const given = checkKeys(owner, options, ["length", "chord", "side", "tessellation"]);
  const length = checkNumber(owner, "length", given.length ?? 1, { above: 0 });
  const chord = checkNumber(owner, "chord", given.chord ?? 0.4 * length, { above: 0 });
  const sign = signOfSide(checkSide(owner, given.side), scene ?? EngineStore.LastCreatedScene);
  const tessellation = checkTessellation(owner, given.tessellation);

  const sheet: Patch = {
    steps: [2 * Math.ceil(tessellation / 16), tessellation],
    pointAt(across, along) {
      const share = crowdEnds(along);
      const behind = sign > 0 ? 1 - across : across;
      return [(behind - AHEAD_OF_AXIS) * chord * chordAt(share), 0, sign * share * length];
    },
  };
  return createPatchMesh(name, [sheet], { size: length, vAxis: 2 }, scene);
}
