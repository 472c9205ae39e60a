import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader.js";
import { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import { timePerCellCrossingAsync } from "../../support/scenes/timing.js";
import { createSphereTunnelAsync } from "../../support/scenes/tunnel.js";

const COPY_CELLS = 128 ** 3;
const WORKGROUP = 64;
const COPIES = 50;

const computeSource = /* wgsl */ `
@group(0) @binding(0) var<storage, read> original: array<f32>;
@group(0) @binding(1) var<storage, read_write> copy: array<f32>;

@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  copy[id.x] = original[id.x];
}`;

/** The unit of cost: ns to copy one f32, one an invocation. */
async function timePerCopyAsync(engine) {
  const [original, copy] = [0, 1].map(() => new StorageBuffer(engine, 4 * COPY_CELLS));
  const bindingsMapping = { original: { group: 0, binding: 0 }, copy: { group: 0, binding: 1 } };
  const shader = new ComputeShader("copy", engine, { computeSource }, { bindingsMapping });
  shader.setStorageBuffer("original", original);
  shader.setStorageBuffer("copy", copy);
  const finishAsync = () => copy.read(0, 4, undefined, true);
  await shader.dispatchWhenReady(COPY_CELLS / WORKGROUP);
  await finishAsync();

  const start = performance.now();
  for (let count = 0; count < COPIES; count++) shader.dispatch(COPY_CELLS / WORKGROUP);
  await finishAsync();
  const nanoseconds = 1e6 * (performance.now() - start);
  original.dispose();
  copy.dispose();
  return nanoseconds / (COPIES * COPY_CELLS);
}

export default {
  title: "the cost of a sphere at Re 100, 12 cells across, for each cell while the flow crosses one cell",
  async run(context) {
    const { volume } = await createSphereTunnelAsync(context, { cellsAcross: 12 });
    const copyBefore = await timePerCopyAsync(context.engine);
    const crossing = await timePerCellCrossingAsync(volume);
    const copy = (copyBefore + (await timePerCopyAsync(context.engine))) / 2;
    const { x, y, z } = volume.cells;
    const { gpuBytes } = await volume.getDiagnosticsAsync();
    return [
      { label: "cells", measured: [x, y, z], equals: [120, 72, 72] },
      { label: "GPU bytes a cell", measured: gpuBytes / (x * y * z) },
      { label: "one copy, ns", measured: copy },
      { label: "one cell crossing, ns a cell", measured: crossing },
      { label: "one cell crossing, in copies", measured: crossing / copy, atMost: 150 },
    ];
  },
};
