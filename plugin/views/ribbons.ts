import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Vector2 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { writes, type Binding } from "../../src/gpu/kernel.js";
import { wgsl, type WgslModule } from "../../src/gpu/module.js";
import { Struct } from "../../src/gpu/struct.js";
import { colorMapWgsl, type ColorMap } from "./colorMaps.js";
import { createViewMaterial, createViewMesh, outputColorWgsl, setGpuStrips } from "./viewMesh.js";
import type { ViewSource } from "./viewSource.js";

/** A point of a ribbon. `level` picks the colour. `direction` runs along it, and its length is a factor on the width. */
export const RibbonPoint = new Struct("RibbonPoint", {
  position: "vec3f",
  level: "f32",
  direction: "vec3f",
  opacity: "f32",
});

const ATTRIBUTES = ["position", "level", "direction", "opacity"] as const;

/** `edge` holds the distance from the middle, and the half width, in pixels times w, so that they vary evenly on the screen. */
const varyingsWgsl = wgsl()`
varying color: vec4f;
varying edge: vec3f;
`;

function vertexWgsl(colors: ColorMap): WgslModule {
  return wgsl({ imports: [varyingsWgsl, outputColorWgsl, colorMapWgsl(colors)] })`
attribute position: vec3f;
attribute level: f32;
attribute direction: vec3f;
attribute opacity: f32;
uniform worldViewProjection: mat4x4f;
uniform viewport: vec2f;

// Half a ribbon's width, as a part of the viewport's height, and its least in pixels.
const HALF_WIDTH = 0.0018;
const LEAST_HALF_WIDTH = 1.2;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let center = uniforms.worldViewProjection * vec4f(vertexInputs.position, 1.0);
  let ahead = uniforms.worldViewProjection * vec4f(vertexInputs.direction, 0.0);
  let along = (ahead.xy * center.w - center.xy * ahead.w) * uniforms.viewport;
  let across = vec2f(-along.y, along.x) / max(length(along), 1e-18);
  let halfWidth = length(vertexInputs.direction) * max(HALF_WIDTH * uniforms.viewport.y, LEAST_HALF_WIDTH);
  let offset = (2.0 * f32(vertexInputs.vertexIndex % 2u) - 1.0) * halfWidth;
  vertexOutputs.position = center + vec4f(2.0 * center.w * offset * across / uniforms.viewport, 0.0, 0.0);
  vertexOutputs.color = vec4f(outputColor(colorAt(vertexInputs.level)), vertexInputs.opacity);
  vertexOutputs.edge = center.w * vec3f(offset, halfWidth, 1.0);
}
`;
}

const fragmentSource = wgsl({ imports: [varyingsWgsl] })`
@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let edge = fragmentInputs.edge;
  let coverage = saturate(1.25 * (edge.y - abs(edge.x)) / edge.z);
  fragmentOutputs.color = vec4f(fragmentInputs.color.rgb, fragmentInputs.color.a * coverage);
}
`;

export interface RibbonStyle {
  /** Along each ribbon. */
  readonly points: number;
  readonly colors: ColorMap;
  /** Set to draw them through whatever is in front. */
  readonly isOverlay?: boolean;
}

/**
 * Lines of a set width on the screen, drawn straight from a kernel's vertices. They are one plain draw: compatibility
 * mode has no storage buffers in vertex shaders, and tiny instances fill a GPU badly.
 */
export class Ribbons {
  public readonly mesh: Mesh;
  /** For a kernel, which gets `POINTS` and `setPoint(ribbon, point, value)` with it. */
  public readonly binding: { vertices: Binding };
  public readonly vertices: GpuBuffer;
  private count = 0;

  public constructor(
    private readonly source: ViewSource,
    gpu: GpuContext,
    type: string,
    private readonly style: RibbonStyle,
  ) {
    this.vertices = gpu.buffer(`${type} ribbons`, RibbonPoint.bytes);
    // Each point is written twice. The vertex shader moves the two copies to opposite edges of the ribbon.
    const setPointWgsl = wgsl({ imports: [RibbonPoint], needs: ["vertices"] })`
const POINTS = ${style.points}u;

fn setPoint(ribbon: u32, point: u32, value: RibbonPoint) {
  vertices[2u * (ribbon * POINTS + point)] = value;
  vertices[2u * (ribbon * POINTS + point) + 1u] = value;
}`;
    this.binding = {
      vertices: { ...writes(this.vertices, RibbonPoint), imports: [setPointWgsl] },
    };
    const material = createViewMaterial(source, type, {
      vertexSource: vertexWgsl(style.colors),
      fragmentSource,
      attributes: [...ATTRIBUTES],
      uniforms: ["viewport"],
      needAlphaBlending: true,
    });
    this.mesh = createViewMesh(source, material);
    if (style.isOverlay) {
      material.depthFunction = Constants.ALWAYS;
      this.mesh.alwaysSelectAsActiveMesh = true;
      this.mesh.alphaIndex = Infinity;
    }
    const engine = source.scene.getEngine();
    const viewport = new Vector2();
    this.mesh.onBeforeBindObservable.add(() => {
      const { width, height } = engine.currentViewport ?? { width: 1, height: 1 };
      viewport.set(width * engine.getRenderWidth(), height * engine.getRenderHeight());
      material.setVector2("viewport", viewport);
    });
  }

  /** Draws this many ribbons, which a kernel must then fill. */
  public setCount(count: number): void {
    const { points } = this.style;
    if (count !== this.count) {
      this.count = count;
      this.vertices.reserve(2 * points * count * RibbonPoint.bytes);
      setGpuStrips(
        this.source,
        this.mesh,
        { vertices: this.vertices, struct: RibbonPoint, attributes: ATTRIBUTES },
        count,
        points - 1,
      );
    }
  }
}
