// Every use of the WebGPU engine's internals by the numerics.
import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import type { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { InternalTexture } from "@babylonjs/core/Materials/Textures/internalTexture.js";
import { FluidError } from "../fluidError.js";
import type { Range } from "./memory.js";

interface EngineInternals {
  _device: GPUDevice;
  _adapterInfo: GPUAdapterInfo;
  _renderEncoder: GPUCommandEncoder;
  _endCurrentRenderPass(): void;
  _contextWasLost: boolean;
  _bufferManager: { destroyDeferredBuffers(): void };
  _releaseComputeEffect(effect: object): void;
  flushFramebuffer(): void;
}

function internals(engine: WebGPUEngine): EngineInternals {
  return engine as unknown as EngineInternals;
}

/** @throws if this release of Babylon has renamed one of them */
export function checkEngineInternals(engine: WebGPUEngine): void {
  requireMembers("WebGPUEngine", engine, [
    "_device",
    "_adapterInfo",
    "_renderEncoder",
    "_endCurrentRenderPass",
    "_contextWasLost",
    "_bufferManager",
    "_releaseComputeEffect",
  ] satisfies (keyof EngineInternals)[]);
}

/** A renamed member would otherwise freeze the fluid, or step Havok twice, with no error. */
export function requireMembers(className: string, instance: object, members: readonly string[]): void {
  const missing = members.find((member) => !(member in instance));
  if (missing !== undefined) {
    throw new FluidError(
      "UNSUPPORTED_BABYLON",
      `The fluid needs ${className}.${missing}, which this release of Babylon.js lacks. ` +
        "Update babylon-immersed-fluid, or go back to an earlier Babylon.js 9.",
    );
  }
}

export function endRenderPass(engine: WebGPUEngine): void {
  internals(engine)._endCurrentRenderPass();
}

/** From now on, whatever asks the engine for its command encoder gets what `lend` returns for it. */
export function interceptEncoder(
  engine: WebGPUEngine,
  lend: (encoder: GPUCommandEncoder) => GPUCommandEncoder,
): void {
  let encoder = internals(engine)._renderEncoder;
  Object.defineProperty(engine, "_renderEncoder", {
    get: () => lend(encoder),
    set: (next: GPUCommandEncoder) => (encoder = next),
  });
}

/** Submits nothing, which makes Firefox look for finished work. */
export function pollDevice(engine: WebGPUEngine): void {
  internals(engine)._device.queue.submit([]);
}

/** Resolves when the GPU has done all that was submitted. */
export function whenDoneAsync(engine: WebGPUEngine): Promise<unknown> {
  return internals(engine)._device.queue.onSubmittedWorkDone();
}

/** All that the adapter says of itself. `getInfo` leaves out the one field that names an OpenGL driver. */
export function describeAdapter(engine: WebGPUEngine): string {
  const { vendor, architecture, device, description } = internals(engine)._adapterInfo;
  return [vendor, architecture, device, description].join(" ");
}

/** Whether the device is gone and Babylon has not yet replaced it. */
export function isDeviceLost(engine: WebGPUEngine): boolean {
  return internals(engine)._contextWasLost;
}

/**
 * Sends the recorded work to the GPU, and destroys released buffers. Babylon does both only at the
 * end of a frame, so a run without a render loop would keep every buffer that it has outgrown.
 */
export function submit(engine: WebGPUEngine): void {
  if (!engine.isDisposed && !isDeviceLost(engine)) {
    internals(engine).flushFramebuffer();
    internals(engine)._bufferManager.destroyDeferredBuffers();
  }
}

/** `GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST`. */
const STAGING_USAGE = 0x1 | 0x8;

/** A buffer that the CPU can map. */
export function createStaging(engine: WebGPUEngine, label: string, size: number): GPUBuffer {
  return internals(engine)._device.createBuffer({ label, size, usage: STAGING_USAGE });
}

/** Records a copy of a range's first bytes, in order with the dispatches. */
export function copyRange(
  engine: WebGPUEngine,
  { data, offset }: Range,
  bytes: number,
  target: GPUBuffer,
  targetOffset: number,
): void {
  endRenderPass(engine);
  const source = data.underlyingResource as GPUBuffer;
  internals(engine)._renderEncoder.copyBufferToBuffer(source, offset, target, targetOffset, bytes);
}

/** Binds the ranges in order, in group 0. */
export function createBindGroup(
  engine: WebGPUEngine,
  pipeline: GPUComputePipeline,
  ranges: readonly Range[],
): GPUBindGroup {
  const entries = ranges.map(({ data, offset, bytes }, binding) => ({
    binding,
    resource: { buffer: data.underlyingResource as GPUBuffer, offset, size: bytes },
  }));
  return internals(engine)._device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

/** From now on, each dispatch of the shader has the bind groups that `supply` returns. */
export function supplyBindGroups(
  shader: ComputeShader,
  supply: (pipeline: GPUComputePipeline) => GPUBindGroup[],
): void {
  requireMembers("ComputeShader", shader, ["_context"]);
  (shader as unknown as { _context: object })._context = {
    getBindGroups: (_: unknown, pipeline: GPUComputePipeline) => supply(pipeline),
    clear: () => undefined,
  };
}

/** Records a copy into the whole of a 3D texture, from rows that start every `bytesPerRow`. */
export function copyToTexture(
  engine: WebGPUEngine,
  source: StorageBuffer,
  bytesPerRow: number,
  target: InternalTexture,
): void {
  const { width, height, depth } = target;
  const buffer = source.getBuffer().underlyingResource as GPUBuffer;
  const texture = target._hardwareTexture?.underlyingResource as GPUTexture;
  endRenderPass(engine);
  internals(engine)._renderEncoder.copyBufferToTexture(
    { buffer, bytesPerRow, rowsPerImage: height },
    { texture },
    [width, height, depth],
  );
}

interface EffectInternals {
  onCompileObservable: { addOnce(callback: () => void): unknown };
  onErrorObservable: { addOnce(callback: () => void): unknown };
  isReady(): boolean;
  getCompilationError(): string;
  _pipelineContext: { stage: GPUProgrammableStage; computePipeline?: GPUComputePipeline } | null;
}

function effectOf(shader: ComputeShader): EffectInternals {
  return (shader as unknown as { _effect: EffectInternals })._effect;
}

/** Babylon 9.28 calls `onCompiled` only on the first of several shaders that wait for the same source. This tells each. */
export function whenCompiled(
  shader: ComputeShader,
  resolve: () => void,
  reject: (error: Error) => void,
): void {
  const effect = effectOf(shader);
  if (effect.isReady()) {
    resolve();
  } else {
    effect.onCompileObservable.addOnce(() => resolve());
    effect.onErrorObservable.addOnce(() => reject(new Error(effect.getCompilationError())));
  }
}

/**
 * Has the driver build a ready shader's pipeline, on its own threads. Babylon would build it at the first
 * dispatch, one at a time, and hold up the frame.
 */
export async function buildPipelineAsync(engine: WebGPUEngine, shader: ComputeShader): Promise<void> {
  const context = effectOf(shader)._pipelineContext;
  if (context && !context.computePipeline) {
    const { _device: device } = internals(engine);
    const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: context.stage });
    // Another kernel of the same source may have built it meanwhile, and made bind groups for its own.
    (context as { computePipeline?: GPUComputePipeline }).computePipeline ??= pipeline;
  }
}

/** An engine keeps this many pipelines that nothing uses any more: those of a few volumes with their views. */
const MOST_IDLE_PIPELINES = 256;
const effectUsers = new WeakMap<object, number>();
const idleEffects = new WeakMap<WebGPUEngine, Set<object>>();

/**
 * Counts a use of the shader's pipeline, and returns the function that ends it. The engine shares pipelines by source
 * and never frees them, while our sources differ from grid to grid. So those that have been idle longest are freed.
 */
export function retainPipeline(engine: WebGPUEngine, shader: ComputeShader): () => void {
  const effect = effectOf(shader);
  const idle = idleEffects.get(engine) ?? new Set();
  idleEffects.set(engine, idle);
  idle.delete(effect);
  effectUsers.set(effect, (effectUsers.get(effect) ?? 0) + 1);
  return () => {
    const users = (effectUsers.get(effect) ?? 1) - 1;
    effectUsers.set(effect, users);
    if (users === 0 && idle.add(effect).size > MOST_IDLE_PIPELINES) {
      const [oldest] = idle;
      idle.delete(oldest);
      internals(engine)._releaseComputeEffect(oldest);
    }
  };
}
