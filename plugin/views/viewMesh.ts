import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { BoundingInfo } from "@babylonjs/core/Culling/boundingInfo.js";
import { ShaderLanguage } from "@babylonjs/core/Materials/shaderLanguage.js";
import { ShaderMaterial } from "@babylonjs/core/Materials/shaderMaterial.js";
import { Vector3, Vector4 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { FluidError } from "../../src/fluidError.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import { link, wgsl, type WgslModule } from "../../src/gpu/module.js";
import type { Fields, Struct } from "../../src/gpu/struct.js";
import type { ViewSource } from "./viewSource.js";

export interface ViewShaders {
  readonly vertexSource: WgslModule;
  readonly fragmentSource: WgslModule;
  readonly attributes: string[];
  /** Besides `worldViewProjection` and `isLinear`. */
  readonly uniforms?: string[];
  readonly storageBuffers?: string[];
  readonly samplers?: string[];
  readonly needAlphaBlending?: boolean;
}

/** `outputColor(color)`: an sRGB colour as the render target wants it. */
export const outputColorWgsl = wgsl()`
uniform isLinear: f32;

fn outputColor(color: vec3f) -> vec3f {
  if (uniforms.isLinear > 0.0) {
    return pow(color, vec3f(2.2));
  }
  return color;
}
`;

/** `toEyeFrom(position)`: the unit vector to the camera, in grid space. `sight` is the way that it looks. Needs `bindEye`. */
export const eyeWgsl = wgsl()`
uniform eye: vec4f;
uniform sight: vec3f;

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
    {
      vertexSource: link(type, vertexSource),
      fragmentSource: link(type, fragmentSource),
    },
    {
      ...options,
      uniforms: ["worldViewProjection", "isLinear", ...uniforms],
      shaderLanguage: ShaderLanguage.WGSL,
    },
  );
  material.backFaceCulling = false;
  material.doNotSerialize = true;
  material.onBindObservable.add(() => {
    material
      .getEffect()
      .setFloat("isLinear", Number(source.scene.imageProcessingConfiguration.applyByPostProcess));
  });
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
  mesh.onDisposeObservable.add(() => material.dispose());
  return mesh;
}

/** Keeps `eyeWgsl` at the camera that draws the mesh. `eye` is its position, or its direction if its rays are parallel. */
export function bindEye(mesh: Mesh, material: ShaderMaterial): void {
  const scene = mesh.getScene();
  const eye = new Vector4();
  mesh.onBeforeBindObservable.add(() => {
    const toWorld = scene.getViewMatrix().clone().invert();
    const isParallel = scene.activeCamera?.mode === Camera.ORTHOGRAPHIC_CAMERA;
    const backward = Vector3.TransformNormal(
      Vector3.Backward(scene.useRightHandedSystem),
      toWorld,
    ).normalize();
    material.setVector3("sight", backward.negate());
    const { x, y, z } = isParallel
      ? backward
      : toWorld.getTranslation().subtractInPlace(mesh.position).divideInPlace(mesh.scaling);
    material.setVector4("eye", eye.set(x, y, z, Number(!isParallel)));
  });
}

/** A decal: a view's mesh that coincides with the bodies' own, and is drawn in front of them. Its shaders have `eyeWgsl`. */
export function createDecalMesh(source: ViewSource, material: ShaderMaterial): Mesh {
  material.zOffset = -1;
  material.zOffsetUnits = -4;
  const mesh = createViewMesh(source, material);
  // Bodies reach beyond the box in 2D, and across periodic faces.
  mesh.alwaysSelectAsActiveMesh = true;
  bindEye(mesh, material);
  return mesh;
}

/** Records that a kernel writes, of which some fields are a mesh's attributes. */
export interface GpuVertices<F extends Fields> {
  readonly vertices: GpuBuffer;
  readonly struct: Struct<F>;
  readonly attributes: readonly (keyof F & string)[];
}

/** Draws these triangles straight from a kernel's vertices. Only the GPU knows those, so the bounds are the box's. */
export function setGpuGeometry<F extends Fields>(
  { grid }: ViewSource,
  mesh: Mesh,
  { vertices, struct, attributes }: GpuVertices<F>,
  vertexCount: number,
  indices: Uint32Array,
): void {
  mesh.geometry?.dispose();
  // Babylon would keep the old sub-mesh, and draw only as many triangles as there were before.
  mesh.releaseSubMeshes();
  if (indices.length > 0) {
    mesh.setIndices(indices, vertexCount);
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
  mesh.setBoundingInfo(
    new BoundingInfo(Vector3.Zero(), new Vector3(...grid.extent), mesh.computeWorldMatrix(true)),
  );
}

/** Draws `count` strips of so many quads each. A strip's vertices come in pairs, from one end to the other. */
export function setGpuStrips<F extends Fields>(
  source: ViewSource,
  mesh: Mesh,
  records: GpuVertices<F>,
  count: number,
  quads: number,
): void {
  const corners = QUAD_CORNERS.length;
  const indices = new Uint32Array(count * quads * corners).map((_, index) => {
    const quad = Math.floor(index / corners);
    return 2 * (quad + Math.floor(quad / quads)) + QUAD_CORNERS[index % corners];
  });
  setGpuGeometry(source, mesh, records, 2 * (quads + 1) * count, indices);
}
