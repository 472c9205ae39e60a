// The dye is drawn in slabs that face the camera, or the light for a shadow.
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { float, vec3f } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { stretchWgsl } from "../../../src/grid/metricsWgsl.js";
import { clipWgsl, eyeWgsl } from "../drawing/sceneWgsl.js";

/** A slab is at least this thick, in grid units, and thicker if there would be more than so many. */
const THINNEST_SLAB = 2;
const MOST_SLABS = 96;
/** The height of white dye at a `relief` of 1, over the box's mean side. */
const RELIEF_HEIGHT = 0.012;

/** The slabs that cover the box from any side. A 2D volume is one quad. */
export function slabsOf({ dimensions, extent }: Grid): { count: number; thickness: number } {
  const diagonal = Math.hypot(...extent);
  const thickness = Math.max(THINNEST_SLAB, diagonal / MOST_SLABS);
  return { count: dimensions === 3 ? Math.ceil(diagonal / thickness) + 1 : 1, thickness };
}

const sharedWgsl = (thickness: number): WgslModule => wgsl({ imports: [eyeWgsl] })`
varying dyeLow: vec3f;
varying dyeHigh: vec3f;
const THICKNESS: f32 = ${float(thickness)};
`;

const flatCornerWgsl = ({ extent }: Grid): WgslModule => wgsl()`
attribute position: vec3f;
attribute slab: vec3f;

fn slabCorner() -> vec3f {
  return vertexInputs.position + vec3f(vertexInputs.slab.xy * ${vec3f(extent)}.xy, 0.5);
}
`;

/** Each slab is a quad that faces the eye, through the slab's middle. They run from back to front. */
const facingCornerWgsl = (thickness: number): WgslModule => wgsl({ imports: [sharedWgsl(thickness)] })`
attribute position: vec3f;
attribute slab: vec3f;
attribute low: vec3f;
attribute high: vec3f;

fn slabCorner() -> vec3f {
  let ahead: vec3f = uniforms.sight;
  let right: vec3f = normalize(cross(select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, 1.0), abs(ahead.y) > 0.9), ahead));
  let axes: mat3x3f = mat3x3f(right, cross(ahead, right), ahead);
  let sides: vec3f = vertexInputs.high - vertexInputs.low;
  let middle: vec3f = (vertexInputs.low + 0.5 * sides) * axes;
  let reach: vec3f = 0.5 * sides * mat3x3f(abs(axes[0]), abs(axes[1]), abs(axes[2]));
  let depth: f32 = THICKNESS * (ceil((middle.z + reach.z) / THICKNESS) - vertexInputs.slab.z - 0.5);
  let hasDye: bool = min(sides.x, min(sides.y, sides.z)) > 0.0 && depth + 0.5 * THICKNESS > middle.z - reach.z;
  let corner: vec2f = f32(hasDye) * (2.0 * vertexInputs.slab.xy - 1.0) * (reach.xy + 0.5 * THICKNESS);
  vertexOutputs.dyeLow = vertexInputs.low;
  vertexOutputs.dyeHigh = vertexInputs.high;
  return vertexInputs.position + axes * vec3f(middle.xy + corner, depth);
}
`;

/** `slabCorner()`: where a vertex lies, in grid units. */
export const slabCornerWgsl = (grid: Grid, thickness: number): WgslModule =>
  grid.dimensions === 3 ? facingCornerWgsl(thickness) : flatCornerWgsl(grid);

/** `layerAt(position, depth)`: the light that a layer of dye gives, and the share that it stops. */
const layerWgsl = (grid: Grid): WgslModule => wgsl({ imports: [stretchWgsl(grid), clipWgsl] })`
var dye: texture_3d<f32>;
var dyeSampler: sampler;
// In 3D, the extinction coefficient of undiluted dye, per grid unit. In 2D, its whole optical depth.
uniform extinction: f32;

fn layerAt(at: vec3f, depth: f32) -> vec4f {
  let coordinates: vec3f = ${grid.isStretched ? "smoothCoordinates(at)" : "at / SPACING"};
  let value: vec4f = textureSampleLevel(dye, dyeSampler, coordinates / ${vec3f(grid.cells)}, 0.0);
  return f32(!isClipped(at)) * value * (1.0 - exp(-uniforms.extinction * depth * value.a)) / max(value.a, 1e-4);
}
`;

/**
 * `lightThrough(place)`: marches the ray from the eye through the slab, from front to back.
 * @param spacing - between samples, in grid units
 */
export function marchWgsl(grid: Grid, thickness: number, spacing: number): WgslModule {
  if (grid.dimensions === 2) {
    return wgsl({ imports: [layerWgsl(grid)] })`
uniform relief: f32;
// The height of white dye at a relief of 1, in grid units.
const FULL_HEIGHT: f32 = ${float(RELIEF_HEIGHT * Math.sqrt(grid.extent[0] * grid.extent[1]))};
// Toward a lamp at the upper left, and half way from that to the eye.
const TO_LAMP: vec3f = vec3f(-0.45, 0.6, 0.66);
const HALF_WAY: vec3f = vec3f(-0.247, 0.329, 0.911);

fn slopeAlong(at: vec3f, offset: vec3f) -> f32 {
  let rise: f32 = length(layerAt(at + offset, 1.0).rgb) - length(layerAt(at - offset, 1.0).rgb);
  return uniforms.relief * FULL_HEIGHT * rise / (2.0 * length(offset));
}

fn lightThrough(at: vec3f) -> vec4f {
  let layer: vec4f = layerAt(at, 1.0);
  if (uniforms.relief == 0.0) {
    return layer;
  }
  let slopes: vec2f = vec2f(slopeAlong(at, ${vec3f([spacing, 0, 0])}), slopeAlong(at, ${vec3f([0, spacing, 0])}));
  let normal: vec3f = normalize(vec3f(-slopes, 1.0));
  let diffuse: f32 = mix(0.4, 1.0, max(dot(normal, TO_LAMP), 0.0) / TO_LAMP.z);
  let gloss: f32 = 0.4 * pow(max(dot(normal, HALF_WAY), 1e-6), 60.0);
  return vec4f(diffuse * layer.rgb + gloss * layer.a, layer.a);
}
`;
  }
  return wgsl({ imports: [sharedWgsl(thickness), layerWgsl(grid)] })`
const MOST_SAMPLES: f32 = 8.0;

fn lightThrough(at: vec3f) -> vec4f {
  let ray: vec3f = -toEyeFrom(at);
  let slopes: vec3f = ray + 1e-9 * (1.0 - abs(sign(ray)));
  let toLow: vec3f = (fragmentInputs.dyeLow - at) / slopes;
  let toHigh: vec3f = (fragmentInputs.dyeHigh - at) / slopes;
  let entries: vec3f = min(toLow, toHigh);
  let exits: vec3f = max(toLow, toHigh);
  let halfPath: f32 = 0.5 * THICKNESS / dot(ray, uniforms.sight);
  let start: f32 = max(-halfPath, max(entries.x, max(entries.y, entries.z)));
  let end: f32 = min(halfPath, min(exits.x, min(exits.y, exits.z)));
  let samples: f32 = min(ceil((end - start) / ${float(spacing)} - 0.2), MOST_SAMPLES);
  let stride: f32 = (end - start) / max(samples, 1.0);
  var light: vec4f = vec4f();
  for (var taken: f32 = 0.5; taken < samples; taken += 1.0) {
    light += (1.0 - light.a) * layerAt(at + (start + taken * stride) * ray, stride);
  }
  return light;
}
`;
}
