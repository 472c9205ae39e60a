// The lights and the materials, neither of which the fluid knows.
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
// For meshes that are left unpainted.
import "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { addCamera, type Viewpoint } from "./camera.js";
import { createEnvironment } from "./environment.js";

/**
 * A PBR material takes the sun alone, with the environment for its sky. It divides a light by π, which smoke and water do not,
 * and these factors even that out.
 */
export const STUDIO_LIGHTING = { maxSimultaneousLights: 1, directIntensity: 3.6, environmentIntensity: 2.6 };

export const TWO_SIDED = { backFaceCulling: false, twoSidedLighting: true };
export const MATT = { roughness: 0.9 };
export const UNLIT = { unlit: true, directIntensity: 1 };
export const METAL = { metallic: 1, roughness: 0.3 };

/** Lights, and a camera that frames a box at the origin. Returns the sun. */
export function addStudio(scene: Scene, size: Vector3, viewpoint?: Viewpoint): DirectionalLight {
  addCamera(scene, size, viewpoint);
  const sun = new DirectionalLight("sun", new Vector3(0.5, -0.7, 0.7), scene);
  sun.intensity = 0.55;
  new HemisphericLight("sky", Vector3.Up(), scene).intensity = 0.55;
  scene.environmentTexture = createEnvironment(scene);
  scene.environmentIntensity = 0.35;
  return sun;
}

/** Gives a mesh a material of its own, in a CSS hex colour. It is glossy unless `finish` says otherwise. */
export function paint(mesh: Mesh, color: string, finish: Partial<PBRMaterial> = {}): PBRMaterial {
  const albedoColor = Color3.FromHexString(color).toLinearSpace();
  const material = new PBRMaterial(mesh.name, mesh.getScene());
  Object.assign(material, STUDIO_LIGHTING, { albedoColor, metallic: 0, roughness: 0.3 }, finish);
  Object.assign(mesh, { material });
  return material;
}
