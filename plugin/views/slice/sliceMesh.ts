import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { triple, type Grid } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { colorMapWgsl, type ColorMap } from "../colorMaps.js";
import type { Plane } from "../plane.js";
import { createViewMaterial, createViewMesh, outputColorWgsl, QUAD_CORNERS } from "../viewMesh.js";
import type { ViewSource } from "../viewSource.js";
import { SliceRange } from "./sliceKernels.js";

const vertexSource = wgsl()`
attribute position: vec3f;
uniform worldViewProjection: mat4x4f;
varying place: vec3f;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexInputs.position, 1.0);
  vertexOutputs.place = vertexInputs.position;
}
`;

function fragmentWgsl(grid: Grid, plane: Plane, colors: ColorMap): WgslModule {
  return wgsl({ imports: [SliceRange, gridWgsl(grid), outputColorWgsl, colorMapWgsl(colors)] })`
var<storage, read> samples: array<f32>;
var<storage, read> range: array<SliceRange>;
varying place: vec3f;

const SAMPLES = vec2i(${plane.corners.join(", ")});

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let coordinates = cellCoordinates(fragmentInputs.place);
  let cell = vec2f(coordinates[${plane.axes[0]}], coordinates[${plane.axes[1]}]);
  let low = clamp(vec2i(cell), vec2i(), SAMPLES - 2);
  let t = cell - vec2f(low);
  let near = low.x + low.y * SAMPLES.x;
  let far = near + SAMPLES.x;
  let value = mix(mix(samples[near], samples[near + 1], t.x), mix(samples[far], samples[far + 1], t.x), t.y);
  fragmentOutputs.color = vec4f(outputColor(colorAt((value - range[0].low) / range[0].width)), 1.0);
}
`;
}

/** An opaque rectangle across the volume. */
export function createSliceMesh(
  source: ViewSource,
  plane: Plane,
  colors: ColorMap,
  buffers: { samples: GpuBuffer; range: GpuBuffer },
): Mesh {
  const material = createViewMaterial(source, "slice", {
    vertexSource,
    fragmentSource: fragmentWgsl(source.grid, plane, colors),
    attributes: ["position"],
    storageBuffers: Object.keys(buffers),
  });
  for (const [name, buffer] of Object.entries(buffers)) {
    material.setStorageBuffer(name, buffer.storage);
  }
  // Streaks that lie in the plane, as all do in 2D, must win the depth test.
  material.zOffset = 3;
  material.zOffsetUnits = 16;

  const mesh = createViewMesh(source, material);
  placeSliceMesh(source, mesh, plane);
  return mesh;
}

/** Puts the rectangle where the plane is now. */
export function placeSliceMesh({ grid }: ViewSource, mesh: Mesh, plane: Plane): void {
  const cornerOf = (corner: number): number[] =>
    triple((axis) =>
      axis === plane.normal ? plane.offset : ((corner >> plane.axes.indexOf(axis)) & 1) * grid.extent[axis],
    );
  const geometry = new VertexData();
  geometry.positions = [0, 1, 2, 3].flatMap(cornerOf);
  geometry.indices = [...QUAD_CORNERS];
  geometry.applyToMesh(mesh);
}
