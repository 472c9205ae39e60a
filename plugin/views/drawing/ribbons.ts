import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { writes, type Binding } from "../../../src/gpu/kernel.js";
import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import type { ColorMap } from "../colorMaps.js";
import type { ViewContext } from "../view.js";
import { setGpuGeometry, stripIndices } from "./geometry.js";
import { colorMapWgsl, screenWgsl } from "./sceneWgsl.js";
import { ViewMaterial } from "./viewMaterial.js";

/** A point of a ribbon. `level` picks the colour. `direction` runs along it, and its length is a factor on the width. */
export const RibbonPoint = new Struct("RibbonPoint", {
  position: "vec3f",
  level: "f32",
  direction: "vec3f",
  alpha: "f32",
});

/** `edge` holds the distance from the middle, and the half width, in pixels times w, so that they vary evenly on the screen. */
const varyingsWgsl = wgsl()`
varying look: vec2f;
varying edge: vec3f;
`;

const vertex = wgsl({ imports: [varyingsWgsl, screenWgsl] })`
attribute position: vec3f;
attribute level: f32;
attribute direction: vec3f;
attribute alpha: f32;
// In CSS pixels, or else minus a factor on the default width.
uniform lineWidth: f32;

// The default width is this part of the viewport's height, and at least so many pixels.
const WIDTH: f32 = 0.0026;
const LEAST_WIDTH: f32 = 1.6;

fn placeVertex() {
  let center: vec4f = project(vertexInputs.position);
  let ahead: vec4f = uniforms.worldViewProjection * vec4f(vertexInputs.direction, 0.0);
  let along: vec2f = (ahead.xy * center.w - center.xy * ahead.w) * uniforms.screen.xy;
  let across: vec2f = vec2f(-along.y, along.x) / max(length(along), 1e-18);
  let unit: f32 = select(-max(WIDTH * uniforms.screen.y, LEAST_WIDTH), uniforms.screen.z, uniforms.lineWidth > 0.0);
  let halfWidth: f32 = 0.5 * length(vertexInputs.direction) * uniforms.lineWidth * unit;
  // Half a pixel more takes in every pixel that the line touches.
  let offset: f32 = (2.0 * f32(vertexInputs.vertexIndex % 2u) - 1.0) * (halfWidth + 0.5);
  vertexOutputs.position = shifted(center, offset * across);
  vertexOutputs.look = vec2f(vertexInputs.level, vertexInputs.alpha);
  vertexOutputs.edge = center.w * vec3f(offset, halfWidth, 1.0);
}
`;

const fragment = wgsl({ imports: [varyingsWgsl, colorMapWgsl] })`
fn shade() -> vec4f {
  let pixels: vec2f = abs(fragmentInputs.edge.xy) / fragmentInputs.edge.z;
  let coverage: f32 = saturate(min(pixels.y + 0.5 - pixels.x, 2.0 * pixels.y));
  return vec4f(colorAt(fragmentInputs.look.x), saturate(fragmentInputs.look.y) * coverage);
}
`;

/** An arrow's widths, over that of its shaft: at the base of its head, and at its tip. */
export const [HEAD_WIDTH, TIP_WIDTH] = [3.4, 0.05];

export type LineContext = ViewContext<{ readonly width?: number; readonly opacity?: number }>;

export interface RibbonStyle {
  readonly colors: () => ColorMap;
  /** Over that of a tracer's streak, unless the user gives a width. */
  readonly width?: number;
}

/** Draws a mesh's `RibbonPoint`s, each of which comes twice, as antialiased lines of a set width on the screen. */
export function createRibbonMaterial(
  { source, settings }: LineContext,
  mesh: Mesh,
  { colors, width = 1 }: RibbonStyle,
): ViewMaterial {
  return new ViewMaterial(source, mesh, {
    vertex,
    fragment,
    colors,
    isTransparent: true,
    opacity: () => settings().opacity,
    bind: (effect) => effect.setFloat("lineWidth", settings().width ?? -width),
  });
}

/**
 * Lines that a kernel fills. They are one plain draw: compatibility mode and WebGL have no storage buffers in vertex
 * shaders, and tiny instances fill a GPU badly.
 */
export class Ribbons {
  /** For a kernel, which gets `POINTS` and `setPoint(ribbon, point, value)` with it. */
  public readonly binding: { vertices: Binding };
  private readonly vertices: GpuBuffer;
  private count = 0;

  /** @param points - along each ribbon */
  public constructor(
    private readonly context: LineContext,
    private readonly points: number,
    style: RibbonStyle,
    private readonly mesh = context.meshes[0],
  ) {
    this.vertices = context.gpu.buffer("ribbons", RibbonPoint.bytes);
    // Each point is written twice. The vertex shader moves the two copies to opposite edges of the ribbon.
    const setPointWgsl = wgsl({ imports: [RibbonPoint], needs: ["vertices"] })`
const POINTS = ${points}u;

fn setPoint(ribbon: u32, point: u32, value: RibbonPoint) {
  vertices[2u * (ribbon * POINTS + point)] = value;
  vertices[2u * (ribbon * POINTS + point) + 1u] = value;
}`;
    this.binding = { vertices: { ...writes(this.vertices, RibbonPoint), imports: [setPointWgsl] } };
    mesh.material = createRibbonMaterial(context, mesh, style);
  }

  /** Draws this many ribbons, which a kernel must then fill. */
  public setCount(count: number): void {
    const { points, vertices } = this;
    if (count !== this.count) {
      this.count = count;
      vertices.reserve(2 * points * count * RibbonPoint.bytes);
      const records = { vertices, struct: RibbonPoint, count: 2 * points * count };
      setGpuGeometry(this.context, this.mesh, records, stripIndices(count, points - 1));
    }
  }
}
