import { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo.js";
import { ShaderLanguage } from "@babylonjs/core/Materials/shaderLanguage.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { FluidError } from "../../src/fluidError.js";
import type { Triple } from "../../src/grid/grid.js";
import type { ViewSource } from "./viewSource.js";

export interface ViewShaders {
  readonly vertexSource: string;
  readonly fragmentSource: string;
  readonly attributes: string[];
  /** Besides `worldViewProjection` and `isLinear`. */
  readonly uniforms?: string[];
  readonly storageBuffers?: string[];
  readonly needAlphaBlending?: boolean;
}

/** `outputColor(color)`: an sRGB colour as the render target wants it. */
export const outputColorWgsl = /* wgsl */ `
uniform isLinear: f32;

fn outputColor(color: vec3f) -> vec3f {
  if (uniforms.isLinear > 0.0) {
    return pow(color, vec3f(2.2));
  }
  return color;
}
`;

/** A two-sided, unlit material in WGSL. */
export function createViewMaterial(source: ViewSource, type: string, shaders: ViewShaders): ShaderMaterial {
  const { vertexSource, fragmentSource, uniforms = [], ...options } = shaders;
  const material = new ShaderMaterial(
    `${source.name} ${type}`,
    source.scene,
    { vertexSource, fragmentSource },
    {
      ...options,
      uniforms: ["worldViewProjection", "isLinear", ...uniforms],
      shaderLanguage: ShaderLanguage.WGSL,
    },
  );
  material.backFaceCulling = false;
  material.doNotSerialize = true;
  material.onError = (_, message) => {
    const cure = "Update the browser and the graphics driver, and report this if it stays.";
    source.report(new FluidError("SHADER_FAILED", `The ${type} view did not compile. ${cure}\n${message}`));
  };
  return material;
}

/** A hidden mesh without geometry, whose local space is the grid's. It owns the material. */
export function createViewMesh(source: ViewSource, material: ShaderMaterial): Mesh {
  const { scene, grid } = source;
  const mesh = new Mesh(material.name, scene);
  mesh.material = material;
  mesh.position.copyFrom(source.origin);
  mesh.scaling.setAll(grid.unit);
  mesh.isVisible = false;
  mesh.isPickable = false;
  mesh.applyFog = false;
  mesh.doNotSerialize = true;
  mesh.onBeforeBindObservable.add(() => {
    material.setFloat("isLinear", Number(scene.imageProcessingConfiguration.applyByPostProcess));
  });
  mesh.onDisposeObservable.add(() => material.dispose());
  return mesh;
}

/** Gives a mesh whose vertices only the GPU knows its bounds, in grid units. */
export function setBounds(mesh: Mesh, low: Triple, high: Triple): void {
  mesh.setBoundingInfo(
    new BoundingInfo(new Vector3(...low), new Vector3(...high), mesh.computeWorldMatrix(true)),
  );
}
