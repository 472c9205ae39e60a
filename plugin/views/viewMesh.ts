import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo.js";
import { ShaderLanguage } from "@babylonjs/core/Materials/shaderLanguage.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { Vector3, Vector4 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { FluidError } from "../../src/fluidError.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import type { Fields, Struct } from "../../src/gpu/struct.js";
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

/** `toEyeFrom(position)`: the unit vector to the camera, in grid space. Needs `bindEye`. */
export const eyeWgsl = /* wgsl */ `
uniform eye: vec4f;

fn toEyeFrom(position: vec3f) -> vec3f {
  return normalize(uniforms.eye.xyz - uniforms.eye.w * position);
}
`;

/** The two triangles of a quad whose corners come row by row. */
export const QUAD_CORNERS = [0, 1, 2, 2, 1, 3];

/** A two-sided material in WGSL, which ignores the scene's lights. */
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

/** Keeps the uniform `eye` at the camera that draws the mesh: its position, or its direction if its rays are parallel. */
export function bindEye(mesh: Mesh, material: ShaderMaterial): void {
  const scene = mesh.getScene();
  const eye = new Vector4();
  mesh.onBeforeBindObservable.add(() => {
    const toWorld = scene.getViewMatrix().clone().invert();
    const isParallel = scene.activeCamera?.mode === Camera.ORTHOGRAPHIC_CAMERA;
    const { x, y, z } = isParallel
      ? Vector3.TransformNormal(Vector3.Backward(scene.useRightHandedSystem), toWorld)
      : toWorld.getTranslation().subtractInPlace(mesh.position).divideInPlace(mesh.scaling);
    material.setVector4("eye", eye.set(x, y, z, Number(!isParallel)));
  });
}

/** Makes fields of the records that a kernel writes the mesh's attributes. */
export function setGpuVertices<F extends Fields>(
  mesh: Mesh,
  vertices: GpuBuffer,
  struct: Struct<F>,
  attributes: readonly (keyof F & string)[],
  vertexCount: number,
): void {
  const record = new Float32Array(struct.words);
  for (const kind of attributes) {
    const size = struct.read(record, 0, kind).length;
    const layout = { stride: struct.words, offset: struct.offsetOf(kind), size };
    const data = vertices.storage.getBuffer();
    // Each vertex buffer releases the memory once.
    data.references++;
    mesh.setVerticesBuffer(new VertexBuffer(mesh.getEngine(), data, kind, layout), true, vertexCount);
  }
}
