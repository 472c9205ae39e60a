// What makes a view's material obey its scene. ShaderMaterial sets these defines and binds their uniforms.
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { unroll } from "../../../src/gpu/wgsl.js";

const sharedWgsl = wgsl()`
varying place: vec3f;
varying eyeDepth: f32;
#ifdef LOGARITHMICDEPTH
uniform logarithmicDepthConstant: f32;
#endif
`;

/** `project(place)`: a vertex's position in clip space, given that in its mesh's space. The fragment gets `place`. */
const projectWgsl = wgsl({ imports: [sharedWgsl] })`
uniform worldViewProjection: mat4x4f;

fn project(at: vec3f) -> vec4f {
  var clip: vec4f = uniforms.worldViewProjection * vec4f(at, 1.0);
  vertexOutputs.place = at;
  vertexOutputs.eyeDepth = clip.w;
#ifdef LOGARITHMICDEPTH
  clip.z = log2(max(1e-6, 1.0 + clip.w)) * uniforms.logarithmicDepthConstant;
#endif
  return clip;
}
`;

/** @param view - defines `placeVertex()` */
export const vertexMainWgsl = (view: WgslModule): WgslModule => wgsl({ imports: [projectWgsl, view] })`
@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  placeVertex();
}
`;

const forEachClipPlane = (statement: (name: string) => string): string =>
  unroll(6, (index) => {
    const suffix = index > 0 ? index + 1 : "";
    return `#ifdef CLIPPLANE${suffix}\n${statement(`vClipPlane${suffix}`)}\n#endif`;
  });

/** `isClipped(place)`: whether one of the scene's clip planes cuts a point away. */
export const clipWgsl = wgsl()`
uniform world: mat4x4f;
${forEachClipPlane((plane) => `uniform ${plane}: vec4f;`)}

fn isClipped(at: vec3f) -> bool {
  var isCut: bool = false;
  ${forEachClipPlane((plane) => `isCut = isCut || dot(uniforms.${plane}, uniforms.world * vec4f(at, 1.0)) > 0.0;`)}
  return isCut;
}
`;

/** The share of a point's colour that the fog lets through, by the scene's mode: 1 is exponential, 2 its square, 3 linear. */
export const fogWgsl = wgsl({ imports: [clipWgsl] })`
#ifdef FOG
uniform view: mat4x4f;
uniform vFogInfos: vec4f;
uniform vFogColor: vec3f;

fn clearShare(at: vec3f) -> f32 {
  let fog: vec4f = uniforms.vFogInfos;
  let reach: f32 = length((uniforms.view * uniforms.world * vec4f(at, 1.0)).xyz);
  let thickness: f32 = reach * fog.w;
  let exponential: f32 = exp(-thickness * select(1.0, thickness, fog.x > 1.5));
  return saturate(select(exponential, (fog.z - reach) / (fog.z - fog.y), fog.x > 2.5));
}
#endif
`;

/**
 * `beforeGrading(color)`: the colour that the image processing of a post-process turns into this one. `grading` holds
 * the exposure, the contrast, and Babylon's type of tone mapping plus one, or zero for none.
 */
const gradingWgsl = wgsl()`
uniform grading: vec3f;

// A brighter colour would take an exposure that floods any bloom.
const BRIGHTEST: f32 = 0.96;

fn beforeContrast(color: vec3f, contrast: f32) -> vec3f {
  if (contrast <= 1.0) {
    return saturate((color - 0.5) / max(contrast, 0.01) + 0.5);
  }
  // Newton's method on mix(x, smoothstep(x), contrast − 1).
  var x: vec3f = color;
  for (var turn: i32 = 0; turn < 4; turn++) {
    let slope: vec3f = mix(vec3f(1.0), 6.0 * x * (1.0 - x), contrast - 1.0);
    x = saturate(x - (mix(x, x * x * (3.0 - 2.0 * x), contrast - 1.0) - color) / max(slope, vec3f(0.1)));
  }
  return x;
}

// The inverses of the two matrices and the rational curve of Hill's fit.
fn beforeAces(color: vec3f) -> vec3f {
  let y: vec3f = mat3x3f(0.64304, 0.05927, 0.00596, 0.31119, 0.93144, 0.06393, 0.04578, 0.00929, 0.93012) * color;
  let a: vec3f = 1.0 - 0.983729 * y;
  let b: vec3f = 0.0245786 - 0.432951 * y;
  let x: vec3f = (sqrt(b * b + 4.0 * a * (0.000090537 + 0.238081 * y)) - b) / (2.0 * a);
  return mat3x3f(1.76474, -0.14703, -0.03634, -0.67578, 1.16025, -0.16244, -0.08896, -0.01322, 1.19877) * x;
}

// Khronos' PBR Neutral takes an offset away, and above 0.76 compresses the peak and desaturates.
fn beforeNeutral(color: vec3f) -> vec3f {
  let shown: f32 = max(color.r, max(color.g, color.b));
  var x: vec3f = color;
  if (shown > 0.76) {
    let peak: f32 = 0.24 * 0.24 / (1.0 - shown) + 0.52;
    let kept: f32 = 1.0 / (0.15 * (peak - shown) + 1.0);
    x = max(color - (1.0 - kept) * shown, vec3f()) / kept * peak / shown;
  }
  let least: f32 = min(x.r, min(x.g, x.b));
  return x + select(0.04, sqrt(least / 6.25) - least, least < 0.04);
}

fn beforeGrading(color: vec3f) -> vec3f {
  let grading: vec3f = uniforms.grading;
  var light: vec3f = pow(beforeContrast(saturate(color), grading.y), vec3f(2.2));
  let bounded: vec3f = min(light, vec3f(BRIGHTEST));
  if (grading.z > 2.5) {
    light = beforeNeutral(bounded);
  } else if (grading.z > 1.5) {
    light = beforeAces(bounded);
  } else if (grading.z > 0.5) {
    light = -log2(1.0 - bounded) / 1.590579;
  }
  return pow(max(light / grading.x, vec3f()), vec3f(1.0 / 2.2));
}
`;

/** @param view - defines `shade()`: a fragment's sRGB colour and its opacity */
export const fragmentMainWgsl = (
  view: WgslModule,
  { clipsItself = false, fogsItself = false },
): WgslModule => wgsl({
  imports: [sharedWgsl, fogWgsl, gradingWgsl, view],
})`
uniform opacity: f32;
uniform isLinear: f32;
// The polygon offset's factor and units, which the hardware does not add to a depth that the shader writes.
uniform depthOffset: vec2f;

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
#ifdef LOGARITHMICDEPTH
  let depth: f32 = 0.5 * log2(1.0 + fragmentInputs.eyeDepth) * uniforms.logarithmicDepthConstant;
  fragmentOutputs.fragDepth = depth + dot(uniforms.depthOffset, vec2f(fwidth(depth), 2.4e-7));
#endif
  let shaded: vec4f = shade();
  if (shaded.a <= 0.0 || (${!clipsItself} && isClipped(fragmentInputs.place))) {
    discard;
  }
  var color: vec3f = shaded.rgb;
  if (uniforms.grading.x > 0.0) {
    color = beforeGrading(color);
  }
#ifdef FOG
  color = mix(uniforms.vFogColor, color, ${fogsItself ? "1.0" : "clearShare(fragmentInputs.place)"});
#endif
  if (uniforms.isLinear > 0.0) {
    color = pow(color, vec3f(2.2));
  }
  fragmentOutputs.color = vec4f(color, uniforms.opacity * shaded.a);
}
`;

/** `toEyeFrom(place)`: the unit vector to the camera, in the mesh's space. `sight` is the way that it looks. */
export const eyeWgsl = wgsl()`
uniform eye: vec4f;
uniform sight: vec3f;

fn toEyeFrom(at: vec3f) -> vec3f {
  return normalize(uniforms.eye.xyz - uniforms.eye.w * at);
}
`;

/** `screen` holds the viewport's width and height in pixels, and the pixels of a CSS pixel. `shifted` moves a clip position by pixels. */
export const screenWgsl = wgsl()`
uniform screen: vec3f;

fn shifted(clip: vec4f, pixels: vec2f) -> vec4f {
  return clip + vec4f(2.0 * clip.w * pixels / uniforms.screen.xy, 0.0, 0.0);
}
`;

/** A longer colour map is resampled to this many colours. */
export const MOST_STOPS = 64;

/** `colorAt(level)`: the map's colour for a level from 0 to 1, and its end colours beyond. */
export const colorMapWgsl = wgsl()`
uniform stops: array<vec4f, ${MOST_STOPS}>;
uniform lastStop: f32;

fn colorAt(share: f32) -> vec3f {
  let stop: f32 = saturate(share) * uniforms.lastStop;
  return mix(uniforms.stops[i32(stop)].rgb, uniforms.stops[i32(ceil(stop))].rgb, fract(stop));
}
`;
