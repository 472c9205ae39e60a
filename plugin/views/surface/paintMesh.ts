import { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import "@babylonjs/core/Engines/Extensions/engine.rawTexture.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.rawTexture.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { wgsl } from "../../../src/gpu/module.js";
import type { ColorScale, MappingContext } from "../colorScale.js";
import { setGpuGeometry } from "../drawing/geometry.js";
import { colorMapWgsl, eyeWgsl } from "../drawing/sceneWgsl.js";
import { LAYERS, ViewMaterial } from "../drawing/viewMaterial.js";
import { PaintedBody, PaintedVertex } from "./paintKernels.js";

const TEXELS_A_BODY = PaintedBody.words / 4;
const BODIES_A_ROW = 64;

/**
 * On WebGL the kernel's positions come frames late, and a moving body would show through them. So a vertex of a body
 * that has a pose is placed from the CPU's data: `local` holds its position in the body, and the body's number plus one.
 * `levels` holds that of the side that faces the eye, times the wetness, and the wetness.
 */
const vertex = wgsl({ imports: [eyeWgsl] })`
attribute position: vec3f;
attribute local: vec4f;
attribute wetness: f32;
attribute normal: vec3f;
attribute frontLevel: f32;
attribute backLevel: f32;
var poses: texture_2d<f32>;
// The origin of the poses, in the mesh's space.
uniform poseOrigin: vec3f;
varying levels: vec2f;

// The paint lies this far in front of its mesh, in cells: twice what a shape may be out of date by.
const LIFT: f32 = 0.1;

fn posed(point: vec3f, body: i32) -> vec3f {
  let texel: vec2i = vec2i(${TEXELS_A_BODY} * (body % ${BODIES_A_ROW}), body / ${BODIES_A_ROW});
  let turn: vec4f = textureLoad(poses, texel + vec2i(${PaintedBody.offsetOf("rotation") / 4}, 0), 0);
  return uniforms.poseOrigin + textureLoad(poses, texel, 0).xyz + point + 2.0 * cross(turn.xyz, cross(turn.xyz, point) + turn.w * point);
}

fn placeVertex() {
  var at: vec3f = vertexInputs.position;
  if (vertexInputs.local.w > 0.0) {
    at = posed(vertexInputs.local.xyz, i32(vertexInputs.local.w) - 1);
  }
  let toEye: vec3f = toEyeFrom(at);
  let level: f32 = select(vertexInputs.backLevel, vertexInputs.frontLevel, dot(toEye, vertexInputs.normal) >= 0.0);
  vertexOutputs.position = project(at + LIFT * toEye);
  vertexOutputs.levels = vertexInputs.wetness * vec2f(level, 1.0);
}
`;

const fragment = wgsl({ imports: [colorMapWgsl] })`
varying levels: vec2f;

fn shade() -> vec4f {
  let wetness: f32 = fragmentInputs.levels.y;
  return vec4f(colorAt(fragmentInputs.levels.x / max(wetness, 0.5)), f32(wetness >= 0.5));
}
`;

/** A decal over the bodies' own meshes, which stay as they are. It has no geometry until `setGeometry`. */
export class PaintMesh {
  private readonly material: ViewMaterial;
  private readonly origin = Vector3.Zero();
  private poses?: RawTexture;
  private texels = new Float32Array();

  public constructor(
    private readonly context: MappingContext,
    { colors }: ColorScale,
  ) {
    const { source, settings } = context;
    const [mesh] = context.meshes;
    // Bodies reach beyond the box in 2D, and across periodic faces.
    mesh.alwaysSelectAsActiveMesh = true;
    mesh.material = this.material = new ViewMaterial(source, mesh, {
      vertex,
      fragment,
      colors,
      layer: LAYERS.paint,
      opacity: () => settings().opacity,
      bind: (effect) =>
        effect.setVector3("poseOrigin", this.origin.subtract(mesh.position).divideInPlace(mesh.scaling)),
    });
  }

  public setGeometry(vertices: GpuBuffer, count: number, indices: Uint32Array): void {
    const [mesh] = this.context.meshes;
    setGpuGeometry(this.context, mesh, { vertices, struct: PaintedVertex, count }, indices);
    mesh.geometry?.setVerticesBuffer(
      new VertexBuffer(mesh.getEngine(), new Float32Array(4 * count), "local", {
        updatable: true,
        stride: 4,
      }),
    );
  }

  /** Those of one body's vertices, in its own frame. */
  public setPositions(firstVertex: number, body: number, positions: Float64Array): void {
    const [mesh] = this.context.meshes;
    const buffer = mesh.getVertexBuffer("local");
    const locals = new Float32Array((4 * positions.length) / 3).fill(body + 1);
    for (let from = 0; from < positions.length; from++) {
      locals[from + Math.floor(from / 3)] = positions[from];
    }
    if (buffer) {
      mesh.getEngine().updateDynamicVertexBuffer(buffer.getBuffer() as DataBuffer, locals, 16 * firstVertex);
    }
  }

  /** @param records - of `PaintedBody`, whose positions are measured from `origin` */
  public setPoses(records: DataView, origin: Vector3): void {
    const words = new Float32Array(records.buffer);
    const width = TEXELS_A_BODY * BODIES_A_ROW;
    if (!this.poses || words.length > this.texels.length) {
      const rows = 1 + Math.floor(words.length / (4 * width));
      const { TEXTURE_NEAREST_SAMPLINGMODE, TEXTURETYPE_FLOAT } = Constants;
      this.texels = new Float32Array(4 * width * rows);
      this.poses?.dispose();
      this.poses = RawTexture.CreateRGBATexture(
        this.texels,
        width,
        rows,
        this.context.source.scene,
        false,
        false,
        TEXTURE_NEAREST_SAMPLINGMODE,
        TEXTURETYPE_FLOAT,
      );
      this.material.setTexture("poses", this.poses);
    }
    this.texels.set(words);
    this.poses.update(this.texels);
    this.origin.copyFrom(origin);
  }

  public dispose(): void {
    this.poses?.dispose();
  }
}
