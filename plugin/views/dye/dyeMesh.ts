import type { Effect } from "@babylonjs/core/Materials/effect.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl } from "../../../src/gpu/module.js";
import { setGpuGeometry, stripIndices } from "../drawing/geometry.js";
import { LAYERS, ViewMaterial } from "../drawing/viewMaterial.js";
import type { SettingsOf } from "../optionChecks.js";
import type { ViewContext } from "../view.js";
import type { DYE } from "../viewSettings.js";
import { SlabVertex } from "./dyeKernels.js";
import { castShadows } from "./shadow.js";
import { marchWgsl, slabCornerWgsl, slabsOf } from "./slabs.js";

export type DyeContext = ViewContext<SettingsOf<typeof DYE>>;

/**
 * The dye, ray-marched in slabs. The depth test on each slab cuts the rays where the scene's meshes stand, for any
 * camera and with no depth texture.
 * @param spacing - between the dye's nodes, in grid units
 */
export function dressDyeMesh(
  context: DyeContext,
  texture: BaseTexture,
  vertices: GpuBuffer,
  { extinction, spacing }: { extinction: () => number; spacing: number },
): void {
  const { source, settings } = context;
  const { grid } = source;
  const [mesh] = context.meshes;
  const { count, thickness } = slabsOf(grid);
  const bind = (effect: Effect): void => void effect.setFloat("extinction", extinction());
  const material = new ViewMaterial(source, mesh, {
    vertex: wgsl({ imports: [slabCornerWgsl(grid, thickness)] })`
fn placeVertex() {
  vertexOutputs.position = project(slabCorner());
}
`,
    fragment: wgsl({ imports: [marchWgsl(grid, thickness, spacing)] })`
fn shade() -> vec4f {
  let light: vec4f = lightThrough(fragmentInputs.place);
  return vec4f(light.rgb / max(light.a, 1e-6), light.a);
}
`,
    isTransparent: true,
    clipsItself: true,
    layer: LAYERS.dye,
    isLit: () => settings().lit,
    bind(effect) {
      bind(effect);
      effect.setFloat("relief", settings().relief ?? 0);
    },
  });
  mesh.material = material.setTexture("dye", texture);
  castShadows(source, mesh, material, { texture, spacing, bind });
  setGpuGeometry(context, mesh, { vertices, struct: SlabVertex, count: 4 * count }, stripIndices(count, 1));
}
