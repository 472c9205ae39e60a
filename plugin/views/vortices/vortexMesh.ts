import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { colorMapWgsl, STREAK_COLORS } from "../colorMaps.js";
import {
  bindEye,
  createViewMaterial,
  createViewMesh,
  eyeWgsl,
  outputColorWgsl,
  setGpuStrips,
} from "../viewMesh.js";
import type { ViewSource } from "../viewSource.js";
import { VortexScale, VortexVertex } from "./records.js";

const ATTRIBUTES = ["position", "speed", "normal", "excess"] as const;

const varyingsWgsl = wgsl()`
varying outward: vec3f;
varying view: vec3f;
varying speedAndExcess: vec2f;
`;

const vertexSource = wgsl({ imports: [varyingsWgsl, eyeWgsl] })`
attribute position: vec3f;
attribute speed: f32;
attribute normal: vec3f;
attribute excess: f32;
uniform worldViewProjection: mat4x4f;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  vertexOutputs.position = uniforms.worldViewProjection * vec4f(vertexInputs.position, 1.0);
  vertexOutputs.outward = vertexInputs.normal;
  vertexOutputs.view = toEyeFrom(vertexInputs.position);
  vertexOutputs.speedAndExcess = vec2f(vertexInputs.speed, vertexInputs.excess);
}
`;

const tubeNormalWgsl = wgsl()`
fn normalAt(toEye: vec3f) -> vec3f {
  return fragmentInputs.outward / max(length(fragmentInputs.outward), 1e-9);
}
`;

const domeNormalWgsl = wgsl()`
// The dome's height, in grid units, over twice the root of the excess.
const RELIEF = 1.5;

fn normalAt(toEye: vec3f) -> vec3f {
  let excess = fragmentInputs.speedAndExcess.y;
  if (excess <= 0.0) {
    discard;
  }
  return normalize(vec3f(RELIEF * fragmentInputs.outward.xy, sign(toEye.z) * sqrt(max(excess, 1e-9))));
}
`;

function fragmentWgsl(dimensions: 2 | 3): WgslModule {
  return wgsl({
    imports: [
      VortexScale,
      varyingsWgsl,
      outputColorWgsl,
      colorMapWgsl(STREAK_COLORS),
      dimensions === 3 ? tubeNormalWgsl : domeNormalWgsl,
    ],
  })`
var<storage, read> scale: array<VortexScale>;

// One lamp goes with the eye, raised above it, so that the surfaces read in any scene and from any side.
const LAMP_LIFT = vec3f(0.0, 0.7, 0.0);
const AMBIENT = 0.35;
// The share of its light that reaches the inside of a tube, where a face of the box cuts one open.
const INNER_LIGHT = 0.4;
const GLOSS = 0.3;
const SHININESS = 40.0;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let toEye = normalize(fragmentInputs.view);
  let normal = normalAt(toEye);
  let toLamp = normalize(toEye + LAMP_LIFT);
  let facing = dot(normal, toLamp);
  let diffuse = mix(AMBIENT, 1.0, max(facing, -INNER_LIGHT * facing));
  let highlight = GLOSS * pow(saturate(dot(normal, normalize(toLamp + toEye))), SHININESS);
  let level = (fragmentInputs.speedAndExcess.x - scale[0].lowSpeed) / (scale[0].highSpeed - scale[0].lowSpeed);
  fragmentOutputs.color = vec4f(outputColor(saturate(diffuse * colorAt(level) + highlight)), 1.0);
}
`;
}

/** Opaque quads, drawn straight from the kernel's vertices. Those that it has left at zero have no area. */
export function createVortexMesh(
  source: ViewSource,
  capacity: number,
  { vertices, scale }: { vertices: GpuBuffer; scale: GpuBuffer },
): Mesh {
  const { grid } = source;
  const material = createViewMaterial(source, "vortices", {
    vertexSource,
    fragmentSource: fragmentWgsl(grid.dimensions),
    attributes: [...ATTRIBUTES],
    uniforms: ["eye", "sight"],
    storageBuffers: ["scale"],
  });
  material.setStorageBuffer("scale", scale.storage);
  if (grid.dimensions === 2) {
    // In their common plane, the cores lie over a slice and under the streaks.
    material.zOffset = 1.5;
    material.zOffsetUnits = 8;
  }
  const mesh = createViewMesh(source, material);
  setGpuStrips(source, mesh, { vertices, struct: VortexVertex, attributes: ATTRIBUTES }, capacity, 1);
  bindEye(mesh, material);
  return mesh;
}
