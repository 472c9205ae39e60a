import { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";

const FLOATS = 128 ** 3;
const WORKGROUP = 64;
/** A batch of copies is timed once it lasts this long, in ms. */
const LEAST_TIME = 200;

const computeSource = /* wgsl */ `
@group(0) @binding(0) var<storage, read> original: array<f32>;
@group(0) @binding(1) var<storage, read_write> copy: array<f32>;

@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  copy[id.x] = original[id.x];
}`;

/** The unit of cost: the time to copy one f32, one an invocation, in ns. */
export async function timeCopyAsync(engine: WebGPUEngine): Promise<number> {
  const [original, copy] = [0, 1].map(() => new StorageBuffer(engine, 4 * FLOATS));
  const bindingsMapping = { original: { group: 0, binding: 0 }, copy: { group: 0, binding: 1 } };
  const shader = new ComputeShader("copy", engine, { computeSource }, { bindingsMapping });
  shader.setStorageBuffer("original", original);
  shader.setStorageBuffer("copy", copy);
  const finishAsync = (): Promise<unknown> => copy.read(0, 4, undefined, true);
  await shader.dispatchWhenReady(FLOATS / WORKGROUP);
  await finishAsync();

  let [copies, time] = [2, 0];
  while (time < LEAST_TIME) {
    copies *= 2;
    const start = performance.now();
    for (let count = 0; count < copies; count++) {
      shader.dispatch(FLOATS / WORKGROUP);
    }
    await finishAsync();
    time = performance.now() - start;
  }
  original.dispose();
  copy.dispose();
  return (1e6 * time) / (copies * FLOATS);
}
