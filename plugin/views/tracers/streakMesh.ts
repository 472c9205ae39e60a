import { Vector2 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { colorMapWgsl, type ColorMap } from "../colorMaps.js";
import {
  createViewMaterial,
  createViewMesh,
  outputColorWgsl,
  QUAD_CORNERS,
  setBounds,
  setGpuVertices,
} from "../viewMesh.js";
import type { ViewSource } from "../viewSource.js";
import { STREAK_POINTS, StreakVertex } from "./tracerKernel.js";

const varyingsWgsl = /* wgsl */ `
varying color: vec4f;
varying side: f32;
`;

function vertexWgsl(colors: ColorMap): string {
  return /* wgsl */ `
attribute position: vec3f;
attribute level: f32;
attribute direction: vec3f;
attribute opacity: f32;
uniform worldViewProjection: mat4x4f;
uniform viewport: vec2f;
${varyingsWgsl}
${outputColorWgsl}
${colorMapWgsl(colors)}

// Half a streak's width, as a part of the viewport's height, and its least in pixels.
const HALF_WIDTH = 0.0018;
const LEAST_HALF_WIDTH = 1.2;

@vertex
fn main(input: VertexInputs) -> FragmentInputs {
  let center = uniforms.worldViewProjection * vec4f(vertexInputs.position, 1.0);
  let ahead = uniforms.worldViewProjection * vec4f(vertexInputs.direction, 0.0);
  let along = (ahead.xy * center.w - center.xy * ahead.w) * uniforms.viewport;
  let across = vec2f(-along.y, along.x) / max(length(along), 1e-18);
  let side = 2.0 * f32(vertexInputs.vertexIndex % 2u) - 1.0;
  let pixels = side * max(HALF_WIDTH * uniforms.viewport.y, LEAST_HALF_WIDTH) * across;
  vertexOutputs.position = center + vec4f(2.0 * center.w * pixels / uniforms.viewport, 0.0, 0.0);
  vertexOutputs.color = vec4f(outputColor(colorAt(vertexInputs.level)), vertexInputs.opacity);
  vertexOutputs.side = side;
}
`;
}

const fragmentSource = /* wgsl */ `
${varyingsWgsl}

@fragment
fn main(input: FragmentInputs) -> FragmentOutputs {
  let coverage = saturate(1.0 - fragmentInputs.side * fragmentInputs.side);
  fragmentOutputs.color = vec4f(fragmentInputs.color.rgb, fragmentInputs.color.a * coverage);
}
`;

const ATTRIBUTES = ["position", "level", "direction", "opacity"] as const;

function ribbonIndices(count: number): Uint32Array {
  const ribbon = Array.from({ length: STREAK_POINTS - 1 }, (_, span) =>
    QUAD_CORNERS.map((corner) => 2 * span + corner),
  ).flat();
  return new Uint32Array(count * ribbon.length).map(
    (_, index) => 2 * STREAK_POINTS * Math.floor(index / ribbon.length) + ribbon[index % ribbon.length],
  );
}

/**
 * Ribbons that face the camera, drawn straight from the kernel's vertices. They are one plain draw:
 * compatibility mode has no storage buffers in vertex shaders, and tiny instances fill a GPU badly.
 */
export function createStreakMesh(
  source: ViewSource,
  vertices: GpuBuffer,
  count: number,
  colors: ColorMap,
): Mesh {
  const { scene, grid } = source;
  const engine = scene.getEngine();
  const material = createViewMaterial(source, "tracers", {
    vertexSource: vertexWgsl(colors),
    fragmentSource,
    attributes: [...ATTRIBUTES],
    uniforms: ["viewport"],
    needAlphaBlending: true,
  });
  const mesh = createViewMesh(source, material);

  const vertexCount = 2 * STREAK_POINTS * count;
  mesh.setIndices(ribbonIndices(count), vertexCount);
  setGpuVertices(mesh, vertices, StreakVertex, ATTRIBUTES, vertexCount);
  setBounds(mesh, [0, 0, 0], grid.extent);

  const viewport = new Vector2();
  mesh.onBeforeBindObservable.add(() => {
    const { width, height } = engine.currentViewport ?? { width: 1, height: 1 };
    viewport.set(width * engine.getRenderWidth(), height * engine.getRenderHeight());
    material.setVector2("viewport", viewport);
  });
  return mesh;
}
