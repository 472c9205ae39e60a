import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { colorMapWgsl, type ColorMap } from "../colorMaps.js";
import {
  createDecalMesh,
  createViewMaterial,
  eyeWgsl,
  outputColorWgsl,
  setGpuGeometry,
} from "../viewMesh.js";
import type { ViewSource } from "../viewSource.js";
import { PaintedVertex } from "./paintKernels.js";

const ATTRIBUTES = ["position", "wetness", "normal", "frontLevel", "backLevel"] as const;

/** `levels` holds that of the side that faces the eye, times the wetness, and the wetness. */
const vertexSource = wgsl({ imports: [eyeWgsl] })`
attribute position: vec3f;
attribute wetness: f32;
attribute normal: vec3f;
attribute frontLevel: f32;
attribute backLevel: f32;
uniform worldViewProjection: mat4x4f;
varying levels: vec2f;

// The paint lies this far in front of its mesh, in cells: twice what a shape may be out of date by.
const LIFT = 0.1;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let toEye = toEyeFrom(vertexInputs.position);
  let level = select(vertexInputs.backLevel, vertexInputs.frontLevel, dot(toEye, vertexInputs.normal) >= 0.0);
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexInputs.position + LIFT * toEye, 1.0);
  vertexOutputs.levels = vertexInputs.wetness * vec2f(level, 1.0);
}
`;

function fragmentWgsl(colors: ColorMap): WgslModule {
  return wgsl({ imports: [outputColorWgsl, colorMapWgsl(colors)] })`
varying levels: vec2f;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  if (fragmentInputs.levels.y < 0.5) {
    discard;
  }
  fragmentOutputs.color = vec4f(outputColor(colorAt(fragmentInputs.levels.x / fragmentInputs.levels.y)), 1.0);
}
`;
}

/** A decal over the bodies' own meshes, which stay as they are. It has no geometry until `setPaintGeometry`. */
export function createPaintMesh(source: ViewSource, colors: ColorMap): Mesh {
  const material = createViewMaterial(source, "surface", {
    vertexSource,
    fragmentSource: fragmentWgsl(colors),
    attributes: [...ATTRIBUTES],
    uniforms: ["eye", "sight"],
  });
  return createDecalMesh(source, material);
}

/** Draws these triangles straight from the kernel's vertices. */
export function setPaintGeometry(
  source: ViewSource,
  mesh: Mesh,
  vertices: GpuBuffer,
  vertexCount: number,
  indices: Uint32Array,
): void {
  setGpuGeometry(
    source,
    mesh,
    { vertices, struct: PaintedVertex, attributes: ATTRIBUTES },
    vertexCount,
    indices,
  );
}
