import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import type { ColorScale, MappingContext } from "../colorScale.js";
import { setGpuGeometry, stripIndices } from "../drawing/geometry.js";
import { colorMapWgsl, eyeWgsl } from "../drawing/sceneWgsl.js";
import { LAYERS, ViewMaterial } from "../drawing/viewMaterial.js";
import { VortexVertex } from "./records.js";

const varyingsWgsl = wgsl()`
varying outward: vec3f;
varying levelAndExcess: vec2f;
`;

const vertex = wgsl({ imports: [varyingsWgsl] })`
attribute position: vec3f;
attribute level: f32;
attribute normal: vec3f;
attribute excess: f32;

fn placeVertex() {
  vertexOutputs.position = project(vertexInputs.position);
  vertexOutputs.outward = vertexInputs.normal;
  vertexOutputs.levelAndExcess = vec2f(vertexInputs.level, vertexInputs.excess);
}
`;

const tubeNormalWgsl = wgsl()`
fn normalAt(toEye: vec3f) -> vec3f {
  return fragmentInputs.outward / max(length(fragmentInputs.outward), 1e-9);
}
`;

const domeNormalWgsl = wgsl()`
// The dome's height, in grid units, over twice the root of the excess.
const RELIEF: f32 = 1.5;

fn normalAt(toEye: vec3f) -> vec3f {
  return normalize(vec3f(RELIEF * fragmentInputs.outward.xy, sign(toEye.z) * sqrt(max(fragmentInputs.levelAndExcess.y, 1e-9))));
}
`;

const fragmentWgsl = (dimensions: 2 | 3): WgslModule => wgsl({
  imports: [varyingsWgsl, eyeWgsl, colorMapWgsl, dimensions === 3 ? tubeNormalWgsl : domeNormalWgsl],
})`
// One lamp goes with the eye, raised above it, so that the surfaces read in any scene and from any side.
const LAMP_LIFT: vec3f = vec3f(0.0, 0.7, 0.0);
const AMBIENT: f32 = 0.35;
// The share of its light that reaches the inside of a tube, where a face of the box cuts one open.
const INNER_LIGHT: f32 = 0.4;
const GLOSS: f32 = 0.3;
const SHININESS: f32 = 40.0;

fn shade() -> vec4f {
  let toEye: vec3f = toEyeFrom(fragmentInputs.place);
  let normal: vec3f = normalAt(toEye);
  let toLamp: vec3f = normalize(toEye + LAMP_LIFT);
  let facing: f32 = dot(normal, toLamp);
  let diffuse: f32 = mix(AMBIENT, 1.0, max(facing, -INNER_LIGHT * facing));
  let highlight: f32 = GLOSS * pow(saturate(dot(normal, normalize(toLamp + toEye))), SHININESS);
  let color: vec3f = saturate(diffuse * colorAt(fragmentInputs.levelAndExcess.x) + highlight);
  return vec4f(color, f32(fragmentInputs.levelAndExcess.y > 0.0));
}
`;

/** Quads that a kernel fills. Those that it has left at zero have no area. */
export function dressVortexMesh(
  context: MappingContext,
  { colors }: ColorScale,
  vertices: GpuBuffer,
  capacity: number,
): void {
  const { source, settings, meshes } = context;
  const { dimensions } = source.grid;
  meshes[0].material = new ViewMaterial(source, meshes[0], {
    vertex,
    fragment: fragmentWgsl(dimensions),
    layer: dimensions === 2 ? LAYERS.vortices : LAYERS.lines,
    colors,
    opacity: () => settings().opacity,
  });
  setGpuGeometry(
    context,
    meshes[0],
    { vertices, struct: VortexVertex, count: 4 * capacity },
    stripIndices(capacity, 1),
  );
}
