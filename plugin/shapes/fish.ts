// The giant danio of Deng, Shao & Ren (2006), in lengths of its body without the fin, from the nose.
// Their mean line would lift the nose above the back, so it is left straight.
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Vector } from "../../src/math/vectors.js";
import { checkKeys, checkNumber } from "../options/checks.js";
import { halfThicknessAt } from "./naca.js";
import {
  checkTessellation,
  createPatchMesh,
  crowdEnds,
  spindle,
  type IShapeOptions,
  type Patch,
} from "./patches.js";

export interface IFishOptions extends IShapeOptions {
  /** From the nose to the tips of the tail, in m. Default 1. */
  length?: number;
}

const HEIGHT_OVER_WIDTH = 2.2;
const FIN_HALF_SPAN = 0.15;
const FIN_THICKNESS = 0.12;
/** The body runs on to the fin's thickest point and closes inside it, so that the two are one solid. */
const BODY_END = 1.035;

function halfHeightAt(x: number): number {
  return x < 0.4 ? 0.1525 * Math.tanh(6 * x) : 0.075 - 0.076 * Math.tanh(6.3 * x - 4.97);
}

function leadingEdgeAt(y: number): number {
  return 1 + 39.543 * y ** 3 - 3.685 * y ** 2 + 0.636 * y;
}

function trailingEdgeAt(y: number): number {
  return 1.1075 - 40.74 * y ** 3 + 9.666 * y ** 2 - 0.15 * y;
}

function createBody(tessellation: number): Patch {
  return spindle(tessellation, (along) => {
    const x = (BODY_END * (along + crowdEnds(along))) / 2;
    const halfHeight = along < 1 ? halfHeightAt(x) : 0;
    return [x, halfHeight, halfHeight / HEIGHT_OVER_WIDTH];
  });
}

/** One face of the fin, towards +z (1) or −z (−1). It meets the other all round its edge. */
function createFinFace(tessellation: number, side: number): Patch {
  return {
    steps: [2 * Math.ceil(tessellation / 4), Math.ceil(tessellation / 4)],
    pointAt(across, along) {
      const y = side * FIN_HALF_SPAN * (1 - 2 * across);
      const front = leadingEdgeAt(Math.abs(y));
      const chord = trailingEdgeAt(Math.abs(y)) - front;
      const share = crowdEnds(along);
      const half = across > 0 && across < 1 ? chord * halfThicknessAt(share, FIN_THICKNESS) : 0;
      return [front + share * chord, y, side * half];
    },
  };
}

/** A closed fish with a forked tail, centred on the origin with its nose to −x and its back to +y. */
export function CreateFish(name: string, options: IFishOptions = {}, scene?: Scene): Mesh {
  const owner = `Fish "${name}"`;
  const given = checkKeys(owner, options, ["length", "tessellation"]);
  const length = checkNumber(owner, "length", given.length ?? 1, { above: 0 });
  const tessellation = checkTessellation(owner, given.tessellation);

  const scale = length / trailingEdgeAt(FIN_HALF_SPAN);
  const place = ([x, y, z]: Vector): Vector => [scale * x - length / 2, scale * y, scale * z];
  const parts = [createBody(tessellation), createFinFace(tessellation, 1), createFinFace(tessellation, -1)];
  const patches = parts.map(({ steps, pointAt }): Patch => ({
    steps,
    pointAt: (u, v) => place(pointAt(u, v)),
  }));
  return createPatchMesh(name, patches, { size: length, vAxis: 1 }, scene);
}
