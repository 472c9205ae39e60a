import type { Effect } from "@babylonjs/core/Materials/effect.js";
import type { Material } from "@babylonjs/core/Materials/material.js";
import { ShadowDepthWrapper } from "@babylonjs/core/Materials/shadowDepthWrapper.js";
import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { float } from "../../../src/gpu/wgsl.js";
import { PortableMaterial } from "../drawing/portableMaterial.js";
import { eyeWgsl } from "../drawing/sceneWgsl.js";
import type { ViewSource } from "../viewSource.js";
import { marchWgsl, slabCornerWgsl, slabsOf } from "./slabs.js";

/** A shadow's slabs are this many times as thick as a picture's. Each adds its own grain. */
const THICKENING = 4;

/** Babylon puts its shadow map's code at the marks, and reads `worldPos`. The slabs have no normal to be biased along. */
const vertexWgsl = (corner: WgslModule): WgslModule => wgsl({ imports: [corner] })`
uniform world: mat4x4f;
uniform worldViewProjection: mat4x4f;
varying place: vec3f;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let at: vec3f = slabCorner();
  let worldPos: vec4f = uniforms.world * vec4f(at, 1.0);
  vertexOutputs.place = at;
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(at, 1.0);
#define SHADOWDEPTH_METRIC
}
`;

/** A slab covers as many texels as it stops of the light, by Roberts' low-discrepancy sequence. The map's filter blurs them. */
const fragmentWgsl = (march: WgslModule, thickness: number): WgslModule => wgsl({
  imports: [march, eyeWgsl],
})`
varying place: vec3f;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let slab: f32 = floor(dot(fragmentInputs.place, uniforms.sight) / ${float(thickness)});
  let threshold: f32 = fract(dot(fragmentInputs.position.xy, vec2f(0.7548777, 0.5698403)) + 0.618034 * slab);
  if (lightThrough(fragmentInputs.place).a <= threshold) {
    discard;
  }
#define SHADOWDEPTH_FRAGMENT
}
`;

function isDrawingShadows(scene: Scene): boolean {
  const pass = scene.getEngine().currentRenderPassId;
  return scene.lights.some((light) =>
    [...(light.getShadowGenerators()?.values() ?? [])].some((one) =>
      one.getShadowMap()?.renderPassIds.includes(pass),
    ),
  );
}

/** Has the dye shade the scene, once its mesh is among a shadow generator's casters. Nothing is compiled before that. */
export function castShadows(
  source: ViewSource,
  mesh: Mesh,
  material: Material,
  { texture, spacing, bind }: { texture: BaseTexture; spacing: number; bind: (effect: Effect) => void },
): void {
  const { scene, grid } = source;
  const thickness = THICKENING * slabsOf(grid).thickness;
  const march = marchWgsl(grid, thickness, spacing);
  const caster = new PortableMaterial(
    source,
    mesh,
    vertexWgsl(slabCornerWgsl(grid, thickness)),
    fragmentWgsl(march, thickness),
  );
  caster.name += " shadow";
  caster.setTexture("dye", texture).onBindObservable.add(() => bind(caster.getEffect()));
  const wrapper = (material.shadowDepthWrapper = new ShadowDepthWrapper(caster, scene, { standalone: true }));
  // A generator leaves out what is transparent, unless all such meshes are to cast shadows.
  const needsBlending = material.needAlphaBlendingForMesh.bind(material);
  material.needAlphaBlendingForMesh = (one) => needsBlending(one) && !isDrawingShadows(scene);
  material.onDisposeObservable.add(() => [wrapper, caster].forEach((part) => part.dispose()));
}
