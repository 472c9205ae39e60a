import type { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { paintPattern } from "./sheets.js";
import { UNLIT } from "./studio.js";

/** How many times the pattern repeats along the bed. */
const TILES = 16;

/** A net of light, as waves cast it. It repeats in u and in v. */
function ripples(u: number, v: number): string {
  const wave = (across: number, along: number) => Math.sin(2 * Math.PI * (across * u + along * v));
  const height =
    Math.sin(6 * Math.PI * u + wave(1, 2)) + Math.sin(6 * Math.PI * v + wave(-2, 1)) + 0.5 * wave(4, 3);
  const light = Math.exp(-3 * Math.abs(height));
  return Color3.Lerp(new Color3(0.02, 0.07, 0.14), new Color3(0.035, 0.12, 0.2), light).toHexString();
}

/** An endless bed at a depth below the camera's target, against which a swimmer's travel shows. The fluid does not know it. */
export function addSeabed(scene: Scene, depth: number): void {
  const tile = 2 * depth;
  const bed = CreateGround("seabed", { width: tile * TILES, height: tile * TILES }, scene);
  bed.isPickable = false;
  const texture = paintPattern(bed, ripples, { ...UNLIT, backFaceCulling: true }).albedoTexture as Texture;
  texture.uScale = texture.vScale = TILES;
  texture.wrapU = texture.wrapV = Texture.WRAP_ADDRESSMODE;
  const { target } = scene.activeCamera as ArcRotateCamera;
  const snap = (value: number) => tile * Math.round(value / tile);
  scene.onBeforeRenderObservable.add(() =>
    bed.position.set(snap(target.x), target.y - depth, snap(target.z)),
  );
}
