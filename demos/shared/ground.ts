import type { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { paint } from "./studio.js";

/** A round platform with its top at `y`, on which the sun casts the shadows of some meshes. */
export function addGround(
  sun: DirectionalLight,
  {
    diameter,
    y,
    color = "#31507a",
    mapSize = 256,
  }: { diameter: number; y: number; color?: string; mapSize?: number },
  casters: Mesh[],
): void {
  const height = diameter / 60;
  const ground = CreateCylinder("ground", { diameter, height, tessellation: 64 }, sun.getScene());
  ground.position.y = y - height / 2;
  ground.receiveShadows = true;
  paint(ground, color).specularColor.setAll(0);

  sun.position = sun.direction.scale(-diameter);
  const shadows = new ShadowGenerator(mapSize, sun);
  shadows.usePercentageCloserFiltering = true;
  shadows.filteringQuality = mapSize > 256 ? ShadowGenerator.QUALITY_HIGH : ShadowGenerator.QUALITY_LOW;
  casters.forEach((mesh) => shadows.addShadowCaster(mesh));
}
