import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { float, vec3f } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { clipWgsl, eyeWgsl, fogWgsl } from "../drawing/sceneWgsl.js";

/** A ray takes steps of a cell, or longer ones if it would need more than this many. */
const MOST_STEPS = 160;

/** `waterAt(position)`: the volume fraction, and then the outward normal, of any length. */
const sampleWgsl = ({ extent }: Grid): WgslModule => wgsl({ imports: [clipWgsl] })`
var water: texture_3d<f32>;
var waterSampler: sampler;
uniform tint: vec3f;
const EXTENT: vec3f = ${vec3f(extent)};

fn waterAt(at: vec3f) -> vec4f {
  return f32(!isClipped(at)) * textureSampleLevel(water, waterSampler, at / EXTENT, 0.0);
}
`;

/** In 2D: a fill, and a lighter line along the surface. */
export const outlineWgsl = (grid: Grid): WgslModule => wgsl({ imports: [sampleWgsl(grid)] })`
// In pixels.
const LINE_WIDTH: f32 = 2.0;

fn shade() -> vec4f {
  let share: f32 = waterAt(fragmentInputs.place).x;
  let depth: f32 = (share - 0.5) / max(length(vec2f(dpdx(share), dpdy(share))), 1e-4);
  let fill: vec3f = uniforms.tint * mix(0.6, 1.25, fragmentInputs.place.y / EXTENT.y);
  return vec4f(mix(mix(uniforms.tint, vec3f(1.0), 0.7), fill, saturate(depth - LINE_WIDTH + 0.5)), saturate(depth + 0.5));
}
`;

/** What lies behind the water. A distance is along a ray, in grid units. */
const backdropWgsl = wgsl()`
var colors: texture_2d<f32>;
var colorsSampler: sampler;
var depths: texture_2d<f32>;
var depthsSampler: sampler;
uniform worldViewProjection: mat4x4f;
// It gives a position's depth in front of the camera, in m.
uniform depthPlane: vec4f;
uniform backdropGamma: f32;

fn depthOf(at: vec3f) -> f32 {
  return dot(uniforms.depthPlane, vec4f(at, 1.0));
}

fn pictureOf(at: vec3f) -> vec2f {
  let clip: vec4f = uniforms.worldViewProjection * vec4f(at, 1.0);
  return 0.5 + 0.5 * clip.xy / max(clip.w, 1e-6);
}

// How far the nearest mesh lies behind a position, as a depth.
fn clearanceAt(at: vec3f) -> f32 {
  let depth: f32 = abs(textureSampleLevel(depths, depthsSampler, pictureOf(at), 0.0).x);
  return select(1e9, depth, depth > 0.0) - depthOf(at);
}

fn lightBehind(at: vec3f) -> vec3f {
  return pow(max(textureSampleLevel(colors, colorsSampler, pictureOf(at), 0.0).rgb, vec3f()), vec3f(uniforms.backdropGamma));
}
`;

const marchWgsl = (grid: Grid): WgslModule => wgsl({ imports: [sampleWgsl(grid)] })`
const STRIDE: f32 = ${float(Math.max(1, Math.hypot(...grid.extent) / MOST_STEPS))};

// Where a ray enters the box, and where it leaves.
fn spanOf(start: vec3f, ray: vec3f) -> vec2f {
  let slopes: vec3f = ray + 1e-9 * (1.0 - abs(sign(ray)));
  let entries: vec3f = min(-start / slopes, (EXTENT - start) / slopes);
  let exits: vec3f = max(-start / slopes, (EXTENT - start) / slopes);
  return vec2f(max(entries.x, max(entries.y, entries.z)), min(exits.x, min(exits.y, exits.z)));
}

// The distance to the surface, from under it if side is 1 and from above if it is −1. It is the reach if there is none.
fn distanceToSurface(start: vec3f, ray: vec3f, reach: f32, side: f32) -> f32 {
  var near: f32 = 0.0;
  for (var taken: i32 = 0; taken <= ${MOST_STEPS} && near < reach; taken++) {
    var far: f32 = min(near + STRIDE, reach);
    if (side * (waterAt(start + far * ray).x - 0.5) < 0.0) {
      for (var halving: i32 = 0; halving < 6; halving++) {
        let middle: f32 = 0.5 * (near + far);
        let isPast: bool = side * (waterAt(start + middle * ray).x - 0.5) < 0.0;
        near = select(middle, near, isPast);
        far = select(far, middle, isPast);
      }
      return 0.5 * (near + far);
    }
    near = far;
  }
  return reach;
}

// It faces the ray. Where a clip plane cuts the water, there is no gradient.
fn normalAt(at: vec3f, ray: vec3f) -> vec3f {
  let normal: vec3f = normalize(waterAt(at).yzw - 1e-4 * ray);
  return -sign(dot(normal, ray)) * normal;
}
`;

/** In 3D: each ray is marched to the surface, reflected and refracted there by Fresnel's and Snell's laws, and absorbed by Beer's. */
export const surfaceWgsl = (grid: Grid): WgslModule => wgsl({
  imports: [eyeWgsl, fogWgsl, backdropWgsl, marchWgsl(grid)],
})`
varying outward: vec3f;
uniform sunRay: vec3f;
uniform sunLight: vec3f;
uniform skyLight: vec3f;
// In grid units.
uniform visibility: f32;

const REFRACTIVE_INDEX: f32 = 1.33;
// The backdrop holds only what the camera sees, so a ray is bent by this share of Snell's angle, over this many cells at most.
const BENDING: f32 = 0.6;
const LONGEST_BEND: f32 = 10.0;

// Schlick's approximation, for the cosine on the side of the air.
fn reflectance(cosine: f32) -> f32 {
  return 0.02 + 0.98 * pow(1.0 - saturate(cosine), 5.0);
}

fn deepLight() -> vec3f {
  return pow(uniforms.tint, vec3f(2.2)) * (0.7 * uniforms.skyLight + 0.5 * uniforms.sunLight * saturate(-uniforms.sunRay.y));
}

// The colours that the tint lacks are absorbed soonest.
fn throughWater(light: vec3f, path: f32) -> vec3f {
  let hue: vec3f = uniforms.tint / max(max(uniforms.tint.r, uniforms.tint.g), max(uniforms.tint.b, 1e-3));
  return mix(deepLight(), light, exp(-(4.0 - 3.0 * hue) * path / uniforms.visibility));
}

fn skyAlong(ray: vec3f) -> vec3f {
  let sunward: f32 = saturate(-dot(ray, uniforms.sunRay));
  let glint: f32 = 30.0 * pow(sunward, 3000.0) + 2.5 * pow(sunward, 60.0);
  return uniforms.skyLight * mix(vec3f(1.3), vec3f(0.45, 0.7, 1.2), sqrt(saturate(ray.y))) + glint * uniforms.sunLight;
}

// A mesh that the ray meets in the picture, or else the sky. A ray that only passes behind a mesh does not meet it.
fn reflectedLight(start: vec3f, ray: vec3f) -> vec3f {
  var near: f32 = 0.0;
  var far: f32 = 0.5 * STRIDE;
  for (var taken: i32 = 0; taken < 16 && clearanceAt(start + far * ray) > 0.0; taken++) {
    near = far;
    far = 1.3 * far + 0.2 * STRIDE;
  }
  for (var halving: i32 = 0; halving < 6; halving++) {
    let middle: f32 = 0.5 * (near + far);
    let isPast: bool = clearanceAt(start + middle * ray) < 0.0;
    near = select(middle, near, isPast);
    far = select(far, middle, isPast);
  }
  let at: vec3f = start + far * ray;
  let margins: vec2f = 0.5 - abs(pictureOf(at) - 0.5);
  let behind: f32 = -clearanceAt(at) / (STRIDE * length(uniforms.depthPlane.xyz));
  let isMet: f32 = f32(behind > 0.0) * saturate(2.0 - behind) * saturate(20.0 * min(margins.x, margins.y));
  return mix(skyAlong(ray), lightBehind(at), isMet);
}

// What is seen along a bent ray, unless that would show a mesh which is in front.
fn refractedLight(start: vec3f, ray: vec3f, bent: vec3f, path: f32) -> vec3f {
  let end: vec3f = start + min(path, LONGEST_BEND * STRIDE) * mix(ray, bent, BENDING);
  return lightBehind(select(start, end, clearanceAt(end) + depthOf(end) > depthOf(start)));
}

// From inside the water. Beyond the critical angle the surface is a mirror of the depths.
fn lightFromWithin(start: vec3f, ray: vec3f, reach: f32, behind: vec3f) -> vec3f {
  let path: f32 = distanceToSurface(start, ray, reach, 1.0);
  if (path >= reach) {
    return throughWater(behind, path);
  }
  let at: vec3f = start + path * ray;
  let normal: vec3f = normalAt(at, ray);
  let bent: vec3f = refract(ray, normal, REFRACTIVE_INDEX);
  let mirrored: vec3f = deepLight() * (1.6 + 1.2 * reflect(ray, normal).y);
  let above: vec3f = mix(refractedLight(at, ray, bent, reach - path), skyAlong(bent), 0.25);
  return throughWater(mix(above, mirrored, reflectance(-dot(bent, normal))), path);
}

fn shade() -> vec4f {
  let ray: vec3f = -toEyeFrom(fragmentInputs.place);
  let slope: f32 = dot(uniforms.depthPlane.xyz, ray);
  let entry: f32 = max(spanOf(fragmentInputs.place, ray).x, -depthOf(fragmentInputs.place) / slope);
  var at: vec3f = fragmentInputs.place + (entry + 1e-3) * ray;
  let clearance: f32 = clearanceAt(fragmentInputs.place) / slope - entry;
  let reach: f32 = min(-entry, clearance);
  // Each ray is drawn where it leaves the box, so that the camera may be inside.
  if (dot(ray, fragmentInputs.outward) <= 0.0 || reach <= 0.0) {
    return vec4f();
  }
  var light: vec3f = vec3f();
  if (waterAt(at).x > 0.5) {
    light = lightFromWithin(at, ray, reach, lightBehind(fragmentInputs.place));
  } else {
    let flight: f32 = distanceToSurface(at, ray, reach, -1.0);
    if (flight >= reach) {
      return vec4f();
    }
    at += flight * ray;
    let normal: vec3f = normalAt(at, ray);
    let bent: vec3f = refract(ray, normal, 1.0 / REFRACTIVE_INDEX);
    let room: f32 = min(spanOf(at, bent).y, clearance - flight);
    let path: f32 = distanceToSurface(at - 0.1 * normal, bent, room, 1.0);
    let below: vec3f = throughWater(refractedLight(at, ray, bent, path), path);
    light = mix(below, reflectedLight(at, reflect(ray, normal)), reflectance(-dot(ray, normal)));
  }
  var color: vec3f = pow(light, vec3f(1.0 / 2.2));
#ifdef FOG
  color = mix(uniforms.vFogColor, color, clearShare(at));
#endif
  return vec4f(color, 1.0);
}
`;
