import { CreateCylinderVertexData } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { wgsl } from "../../../src/gpu/module.js";
import { ViewMaterial } from "../drawing/viewMaterial.js";
import type { ViewSource } from "../viewSource.js";

const vertex = wgsl()`
attribute position: vec3f;
attribute normal: vec3f;
varying brightness: f32;

// The bar is drawn thinner than the pointer finds it.
const THINNING: vec3f = vec3f(0.14, 1.0, 0.14);

fn placeVertex() {
  vertexOutputs.position = project(vertexInputs.position * THINNING);
  let across: vec3f = (uniforms.worldViewProjection * vec4f(vertexInputs.normal, 0.0)).xyw;
  vertexOutputs.brightness = 0.8 - 0.4 * length(across.xy) / length(across);
}
`;

const fragment = wgsl()`
varying brightness: f32;

fn shade() -> vec4f {
  return vec4f(fragmentInputs.brightness * vec3f(0.95, 1.0, 1.1), 1.0);
}
`;

/** Makes a mesh a bar that the pointer can drag. It owns its material. */
export function dressRake(source: ViewSource, rake: Mesh): void {
  if (!rake.isDisposed()) {
    CreateCylinderVertexData({ height: 1, diameter: 1, tessellation: 12 }).applyToMesh(rake);
    const material = (rake.material = new ViewMaterial(source, rake, { vertex, fragment }));
    rake.onDisposeObservable.add(() => material.dispose());
    import("../handles.js")
      .then(({ makeDraggable }) => makeDraggable(rake, source.grid.dimensions))
      .catch((error: unknown) => source.report(error));
  }
}
