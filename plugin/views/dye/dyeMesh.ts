import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { float } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import {
  bindEye,
  createViewMaterial,
  createViewMesh,
  eyeWgsl,
  outputColorWgsl,
  setGpuStrips,
} from "../viewMesh.js";
import type { ViewSource } from "../viewSource.js";
import { SlabVertex } from "./dyeKernels.js";

/** A slab is at least this thick, in grid units, and thicker if there would be more than so many. */
const THINNEST_SLAB = 2;
const MOST_SLABS = 96;

export interface DyeOptics {
  /** In 3D, the extinction coefficient of undiluted dye, per grid unit. In 2D, its whole optical depth. */
  readonly extinction: number;
  /** Between the dye's nodes, in grid units. */
  readonly spacing: number;
}

/** The slabs that cover the box from any side. A 2D volume is one quad. */
export function slabsOf({ dimensions, extent }: Grid): { count: number; thickness: number } {
  const diagonal = Math.hypot(...extent);
  const thickness = Math.max(THINNEST_SLAB, diagonal / MOST_SLABS);
  return { count: dimensions === 3 ? Math.ceil(diagonal / thickness) + 1 : 1, thickness };
}

const vertexInputsWgsl = (grid: Grid): WgslModule => wgsl({ imports: [varyingsWgsl(grid)] })`
attribute position: vec3f;
attribute low: vec3f;
attribute high: vec3f;
uniform worldViewProjection: mat4x4f;
`;

const varyingsWgsl = (grid: Grid): WgslModule => wgsl({ imports: [eyeWgsl, gridWgsl(grid)] })`
varying place: vec3f;
varying dyeLow: vec3f;
varying dyeHigh: vec3f;
const THICKNESS = ${float(slabsOf(grid).thickness)};
`;

const flatVertexWgsl = /* wgsl */ `
@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  vertexOutputs.place = vec3f(vertexInputs.position.xy * EXTENT.xy, 0.5);
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexOutputs.place, 1.0);
}
`;

/** Each slab is a quad that faces the camera, through the slab's middle. They run from back to front. */
const slabVertexWgsl = /* wgsl */ `
@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let ahead = uniforms.sight;
  let right = normalize(cross(select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0), abs(ahead.y) > 0.9), ahead));
  let axes = mat3x3f(right, cross(ahead, right), ahead);
  let middle = 0.5 * (vertexInputs.low + vertexInputs.high) * axes;
  let reach = 0.5 * (vertexInputs.high - vertexInputs.low) * mat3x3f(abs(axes[0]), abs(axes[1]), abs(axes[2]));
  let depth = THICKNESS * (ceil((middle.z + reach.z) / THICKNESS) - vertexInputs.position.z - 0.5);
  let hasDye = all(vertexInputs.high > vertexInputs.low) && depth + 0.5 * THICKNESS > middle.z - reach.z;
  let corner = f32(hasDye) * (2.0 * vertexInputs.position.xy - 1.0) * (reach.xy + 0.5 * THICKNESS);
  vertexOutputs.place = axes * vec3f(middle.xy + corner, depth);
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexOutputs.place, 1.0);
  vertexOutputs.dyeLow = vertexInputs.low;
  vertexOutputs.dyeHigh = vertexInputs.high;
}
`;

const flatLightWgsl = wgsl()`
fn lightAlongRay() -> vec4f {
  return layerAt(fragmentInputs.place, 1.0);
}
`;

/** Marches the ray through one slab, from front to back. */
const slabLightWgsl = wgsl({ imports: [eyeWgsl] })`
const MOST_SAMPLES = 8.0;

fn lightAlongRay() -> vec4f {
  let place = fragmentInputs.place;
  let ray = -toEyeFrom(place);
  let slopes = select(ray, vec3f(1e-9), abs(ray) < vec3f(1e-9));
  let toLow = (fragmentInputs.dyeLow - place) / slopes;
  let toHigh = (fragmentInputs.dyeHigh - place) / slopes;
  let entries = min(toLow, toHigh);
  let exits = max(toLow, toHigh);
  let halfPath = 0.5 * THICKNESS / dot(ray, uniforms.sight);
  let start = max(-halfPath, max(entries.x, max(entries.y, entries.z)));
  let end = min(halfPath, min(exits.x, min(exits.y, exits.z)));
  let samples = min(ceil((end - start) / NODE_SPACING - 0.2), MOST_SAMPLES);
  let stride = (end - start) / max(samples, 1.0);
  var light = vec4f();
  for (var sample = 0.5; sample < samples; sample += 1.0) {
    light += (1.0 - light.a) * layerAt(place + (start + sample * stride) * ray, stride);
  }
  return light;
}
`;

function fragmentWgsl(grid: Grid, { extinction, spacing }: DyeOptics): WgslModule {
  return wgsl({
    imports: [varyingsWgsl(grid), outputColorWgsl, grid.dimensions === 3 ? slabLightWgsl : flatLightWgsl],
  })`
var dye: texture_3d<f32>;
var dyeSampler: sampler;

const EXTINCTION = ${float(extinction)};
const NODE_SPACING = ${float(spacing)};

// The light that a layer of dye gives, and the share that it stops.
fn layerAt(position: vec3f, depth: f32) -> vec4f {
  let value = textureSampleLevel(dye, dyeSampler, cellCoordinates(position) / vec3f(CELLS), 0.0);
  return value * (1.0 - exp(-EXTINCTION * depth * value.a)) / max(value.a, 1e-4);
}

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let light = lightAlongRay();
  if (light.a <= 0.0) {
    discard;
  }
  fragmentOutputs.color = vec4f(outputColor(saturate(light.rgb / light.a)), light.a);
}
`;
}

/**
 * The dye, ray-marched in slabs. The depth test on each slab cuts the rays where the scene's meshes stand, for any
 * camera and with no depth texture.
 */
export function createDyeMesh(
  source: ViewSource,
  texture: BaseTexture,
  vertices: GpuBuffer,
  optics: DyeOptics,
): Mesh {
  const { grid } = source;
  const attributes = ["position", "low", "high"] as const;
  const material = createViewMaterial(source, "dye", {
    vertexSource: {
      imports: [vertexInputsWgsl(grid)],
      code: grid.dimensions === 3 ? slabVertexWgsl : flatVertexWgsl,
    },
    fragmentSource: fragmentWgsl(grid, optics),
    attributes: [...attributes],
    uniforms: ["eye", "sight"],
    samplers: ["dye"],
    needAlphaBlending: true,
  });
  material.setTexture("dye", texture);
  const mesh = createViewMesh(source, material);
  if (grid.dimensions === 2) {
    // In their common plane, dye lies over a slice and under the streaks.
    material.zOffset = 0.75;
    material.zOffsetUnits = 4;
  }
  setGpuStrips(source, mesh, { vertices, struct: SlabVertex, attributes }, slabsOf(grid).count, 1);
  bindEye(mesh, material);
  return mesh;
}
