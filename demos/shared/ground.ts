import type { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { byDevice, isSlowDevice } from "./device.js";
import { MATT, paint } from "./studio.js";

/** A round platform with its top at `y`, on which the sun casts the shadows of some meshes. */
export function addGround(
  sun: DirectionalLight,
  { diameter, y, color = "#31507a" }: { diameter: number; y: number; color?: string },
  casters: Mesh[],
): ShadowGenerator {
  const height = diameter / 60;
  const ground = CreateCylinder("ground", { diameter, height, tessellation: 64 }, sun.getScene());
  ground.position.y = y - height / 2;
  ground.receiveShadows = true;
  paint(ground, color, MATT);

  sun.position = sun.direction.scale(-diameter);
  const shadows = new ShadowGenerator(byDevice(320, 2048), sun);
  shadows.usePercentageCloserFiltering = true;
  shadows.filteringQuality = isSlowDevice() ? ShadowGenerator.QUALITY_LOW : ShadowGenerator.QUALITY_HIGH;
  casters.forEach((mesh) => shadows.addShadowCaster(mesh));
  return shadows;
}
