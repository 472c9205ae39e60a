// On WebGL a GPUParticleSystem lives in buffers that only WebGL can reach. So the velocity comes over as a texture, and a
// pass of transform feedback moves the particles.
import { Buffer, VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import type { Engine } from "@babylonjs/core/Engines/engine.js";
import "@babylonjs/core/Engines/Extensions/engine.transformFeedback.js";
import type { Effect } from "@babylonjs/core/Materials/effect.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import { unroll } from "../../src/gpu/wgsl.js";
import { planAdvection } from "../views/advection.js";
import { createVolumeTexture, fitTexels } from "../views/drawing/volumeTexture.js";
import type { FlowPass, PassContext } from "../views/flowReader.js";
import { fillTexture } from "./velocityTexture.js";

/** Feedback writes whole records, so all of a particle passes through, in parts of these sizes. The first is its position. */
const partsOf = (stride: number): number[] => [
  3,
  ...Array.from({ length: Math.ceil((stride - 3) / 4) }, (_, part) => Math.min(4, stride - 3 - 4 * part)),
];

const vertexGlsl = (parts: readonly number[]): string => `#version 300 es
${unroll(parts.length, (part) => ["in", "out"].map((way) => `${way} ${parts[part] > 1 ? `vec${parts[part]}` : "float"} ${way}${part};`).join("\n"))}
uniform highp sampler3D flow;
uniform vec3 center;
uniform vec3 sides;
uniform vec3 isBounded;
uniform vec3 stream;
uniform vec3 drift;
uniform float dt;
uniform int substeps;

vec3 velocityAt(vec3 position) {
  vec3 share = (position - center) / sides;
  return drift + (any(greaterThan(isBounded * abs(share), vec3(0.5))) ? stream : textureLod(flow, share + 0.5, 0.0).xyz);
}

void main() {
  ${unroll(parts.length, (part) => `out${part} = in${part};`)}
  for (int substep = 0; substep < substeps; substep++) {
    out0 += dt * velocityAt(out0 + 0.5 * dt * velocityAt(out0));
  }
}`;

function compile(engine: Engine, parts: readonly number[]): Effect {
  return engine.createEffect(
    { vertexSource: vertexGlsl(parts), fragmentSource: "#version 300 es\nvoid main() {\n  discard;\n}" },
    {
      attributes: parts.map((_, part) => `in${part}`),
      transformFeedbackVaryings: parts.map((_, part) => `out${part}`),
      uniformsNames: ["center", "sides", "isBounded", "stream", "drift", "dt", "substeps"],
      uniformBuffersNames: [],
      samplers: ["flow"],
      defines: "",
      fallbacks: null,
      onCompiled: null,
      onError: null,
    },
    engine,
  );
}

function feed(
  engine: Engine,
  effect: Effect,
  parts: readonly number[],
  { from, to, count }: { from: DataBuffer; to: DataBuffer; count: number },
): void {
  const stride = parts.reduce((sum, size) => sum + size);
  const inputs = parts.map((size, part) => {
    const layout = { stride, size, offset: Math.max(0, 4 * part - 1) };
    return [`in${part}`, new VertexBuffer(engine, from, `in${part}`, layout)] as const;
  });
  const attributes = engine.recordVertexArrayObject(Object.fromEntries(inputs), null, effect);
  engine.bindArrayBuffer(null);
  engine.bindVertexArrayObject(attributes, null);
  engine.bindTransformFeedbackBuffer(to);
  engine.setRasterizerState(false);
  engine.beginTransformFeedback(true);
  engine.drawArraysType(Constants.MATERIAL_PointListDrawMode, 0, count);
  engine.endTransformFeedback();
  engine.setRasterizerState(true);
  engine.bindTransformFeedbackBuffer(null);
  engine.wipeCaches(true);
  engine.releaseVertexArrayObject(attributes);
}

/** @param drift - the particles' velocity through the fluid, in m/s */
export function carryByFeedback(context: PassContext, system: GPUParticleSystem, drift: Vector3): FlowPass {
  const { source } = context;
  const { grid, box } = source;
  const engine = source.scene.getEngine() as unknown as Engine;
  const texels = fitTexels(source, grid.cells);
  const texture = createVolumeTexture(source, "velocity of particles", texels);
  const filling = fillTexture(context, texture, texels);
  const center = box.center.clone();
  let made: { effect: Effect; parts: number[]; spare: Buffer } | undefined;
  return {
    update(elapsed, moved) {
      filling.update(elapsed, moved);
      const positions = (system.vertexBuffers as Partial<typeof system.vertexBuffers> | undefined)?.position;
      const data = positions?.getBuffer();
      if (!positions || !data) {
        return;
      }
      const stride = positions.byteStride / 4;
      made ??= {
        effect: compile(engine, partsOf(stride)),
        parts: partsOf(stride),
        spare: new Buffer(engine, new Float32Array(stride * system.getCapacity()), true),
      };
      const { effect, parts } = made;
      const [spare, count] = [made.spare.getBuffer(), system.getActiveCount()];
      if (effect.isReady() && spare && elapsed > 0 && count > 0) {
        const { dt, substeps } = planAdvection(elapsed, source.speed);
        engine.enableEffect(effect);
        effect.setTexture("flow", texture);
        effect.setVector3("center", center).setVector3("sides", Vector3.FromArray(grid.size));
        effect.setVector3(
          "isBounded",
          Vector3.FromArray([0, 1, 2].map((axis) => Number(box.boundedAxes.includes(axis)))),
        );
        effect
          .setVector3("stream", source.flow)
          .setVector3("drift", drift)
          .setFloat("dt", dt)
          .setInt("substeps", substeps);
        feed(engine, effect, parts, { from: data, to: spare, count });
        engine.enableEffect(effect);
        effect.setInt("substeps", 0);
        feed(engine, effect, parts, { from: spare, to: data, count });
      }
    },
    onShown: (origin) => center.copyFrom(box.center).addInPlace(origin).subtractInPlace(source.origin),
    dispose: () => [texture, made?.spare, made?.effect].forEach((part) => part?.dispose()),
  };
}
