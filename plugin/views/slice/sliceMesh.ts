import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { triple, type Grid } from "../../../src/grid/grid.js";
import { stretchWgsl } from "../../../src/grid/metricsWgsl.js";
import type { ColorScale } from "../colorScale.js";
import { QUAD_CORNERS, sortAtFarSide } from "../drawing/geometry.js";
import { colorMapWgsl, screenWgsl } from "../drawing/sceneWgsl.js";
import { LAYERS, ViewMaterial } from "../drawing/viewMaterial.js";
import type { SettingsOf } from "../optionChecks.js";
import type { Plane } from "../plane.js";
import type { ViewContext } from "../view.js";
import { AXES, type SLICE } from "../viewSettings.js";
import type { ViewSource } from "../viewSource.js";
import { TEXEL_ROW } from "./sliceKernels.js";

export type SliceContext = ViewContext<SettingsOf<typeof SLICE>>;

const vertex = wgsl()`
attribute position: vec3f;

fn placeVertex() {
  vertexOutputs.position = project(vertexInputs.position);
}
`;

/** `sampleAt(point)`: the texels, interpolated at a point of the plane. The hardware's filter has too few bits for contours. */
const samplingWgsl = (grid: Grid, { axes, corners }: Plane): WgslModule => wgsl({
  imports: [stretchWgsl(grid)],
})`
var levels: texture_3d<f32>;

const CORNERS: vec2i = vec2i(${corners.join(", ")});

fn inPlane(vector: vec3f) -> vec2f {
  return vector.${AXES[axes[0]]}${AXES[axes[1]]};
}

fn texelOf(index: i32) -> vec4f {
  return textureLoad(levels, vec3i(index % ${TEXEL_ROW}, index / ${TEXEL_ROW}, 0), 0);
}

fn sampleAt(point: vec2f) -> vec4f {
  var at: vec3f = vec3f();
  at.${AXES[axes[0]]} = point.x;
  at.${AXES[axes[1]]} = point.y;
  let cell: vec2f = inPlane(${grid.isStretched ? "smoothCoordinates(at)" : "at / SPACING"});
  let low: vec2i = clamp(vec2i(cell), vec2i(0), CORNERS - 2);
  let t: vec2f = saturate(cell - vec2f(low));
  let below: i32 = low.x + low.y * CORNERS.x;
  let above: i32 = below + CORNERS.x;
  return mix(mix(texelOf(below), texelOf(below + 1), t.x), mix(texelOf(above), texelOf(above + 1), t.x), t.y);
}
`;

/**
 * Line integral convolution (Cabral and Leedom 1993): `combed(point, grain)` is noise of about unit variance, averaged
 * along the flow in the plane. Its cells are `grain` wide, in grid units.
 */
const combWgsl = (sampling: WgslModule): WgslModule => wgsl({ imports: [sampling] })`
// Each way from a point.
const COMB_STEPS: i32 = 14;

fn speck(cell: vec2f) -> f32 {
  var bits: u32 = (u32(i32(cell.x) + 4096) * 1597334677u) ^ (u32(i32(cell.y) + 4096) * 3812015801u);
  bits = (bits ^ (bits >> 15u)) * 2246822519u;
  return f32((bits ^ (bits >> 13u)) >> 31u) * 2.0 - 1.0;
}

fn octaveAt(point: vec2f) -> f32 {
  let low: vec2f = floor(point);
  let t: vec2f = point - low;
  return mix(mix(speck(low), speck(low + vec2f(1.0, 0.0)), t.x), mix(speck(low + vec2f(0.0, 1.0)), speck(low + 1.0), t.x), t.y);
}

// The two nearest octaves are blended, so that the noise stays on the plane as the camera moves.
fn noiseAt(point: vec2f, grain: f32) -> f32 {
  let scaled: vec2f = point * exp2(-floor(log2(grain)));
  let weights: vec2f = sqrt(vec2f(1.0 - fract(log2(grain)), fract(log2(grain))));
  return dot(weights, vec2f(octaveAt(scaled), octaveAt(0.5 * scaled)));
}

fn combed(start: vec2f, grain: f32) -> f32 {
  var sum: f32 = noiseAt(start, grain);
  for (var side: f32 = -1.0; side < 2.0; side += 2.0) {
    var point: vec2f = start;
    for (var stride: i32 = 1; stride <= COMB_STEPS; stride++) {
      let flow: vec2f = sampleAt(point).zw;
      point += side * grain * flow / max(length(flow), 1e-4);
      sum += (1.0 - f32(stride) / f32(COMB_STEPS + 1)) * noiseAt(point, grain);
    }
  }
  return 1.1 * sum / sqrt(f32(COMB_STEPS));
}
`;

const fragmentWgsl = (grid: Grid, plane: Plane): WgslModule => wgsl({
  imports: [colorMapWgsl, screenWgsl, combWgsl(samplingWgsl(grid, plane))],
})`
uniform contours: f32;
uniform isCombed: f32;

// How far the comb's streaks and the contours turn a colour toward black or white.
const COMB_DEPTH: f32 = 0.17;
const CONTOUR_DEPTH: f32 = 0.5;

// The share of a pixel that a line covers. The contours part the range into equal bands, and fade where they would merge.
fn contourShare(level: f32) -> f32 {
  let band: f32 = level * (uniforms.contours + 1.0);
  let bandsInPixel: f32 = max(length(vec2f(dpdx(band), dpdy(band))), 1e-9);
  let pixels: f32 = abs(band - clamp(floor(band + 0.5), 1.0, uniforms.contours)) / bandsInPixel;
  // Rounding error in an even flow draws no line.
  let isSloped: f32 = smoothstep(1e-5, 1e-4, bandsInPixel);
  return isSloped * min(uniforms.contours, 1.0) * saturate(0.5 * uniforms.screen.z + 0.6 - pixels) * (1.0 - smoothstep(0.25, 0.6, bandsInPixel));
}

fn shade() -> vec4f {
  let point: vec2f = inPlane(fragmentInputs.place);
  let texel: vec4f = sampleAt(point);
  let level: f32 = texel.x + texel.y;
  var color: vec3f = colorAt(level);
  let ink: vec3f = vec3f(1.0 - smoothstep(0.2, 0.3, dot(color, vec3f(0.3, 0.6, 0.1))));
  let line: f32 = contourShare(level);
  let grain: f32 = 1.3 * uniforms.screen.z * max(length(dpdx(point)), length(dpdy(point)));
  if (uniforms.isCombed > 0.0) {
    // Fluid at rest has no streaks.
    let streak: f32 = COMB_DEPTH * smoothstep(0.0, 0.01, length(texel.zw)) * clamp(combed(point, grain), -1.5, 1.5);
    color += streak * select(1.4 * color, 0.7 * (1.0 - color), streak > 0.0);
  }
  return vec4f(mix(color, ink, CONTOUR_DEPTH * line), 1.0);
}
`;

/** It needs the texture `levels`. Streaks that lie in the plane, as all do in 2D, win the depth test. */
export function createSliceMaterial(
  { source, meshes, settings }: SliceContext,
  plane: Plane,
  { colors }: ColorScale,
): ViewMaterial {
  return new ViewMaterial(source, meshes[0], {
    vertex,
    fragment: fragmentWgsl(source.grid, plane),
    layer: LAYERS.slice,
    colors,
    opacity: () => settings().opacity,
    bind(effect) {
      effect.setFloat("contours", settings().contours ?? 0);
      effect.setFloat("isCombed", Number(settings().texture === "lic"));
    },
  });
}

/** Makes the mesh a rectangle across the volume, where the plane is now. */
export function placeSliceMesh({ grid }: ViewSource, mesh: Mesh, plane: Plane): void {
  const cornerOf = (corner: number): number[] =>
    triple((axis) =>
      axis === plane.normal ? plane.offset : ((corner >> plane.axes.indexOf(axis)) & 1) * grid.extent[axis],
    );
  mesh.releaseSubMeshes();
  mesh.setVerticesData("position", [0, 1, 2, 3].flatMap(cornerOf));
  mesh.setIndices([...QUAD_CORNERS]);
  sortAtFarSide(mesh);
}
