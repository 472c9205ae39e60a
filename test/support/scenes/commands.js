import { withPatchAsync } from "./patch.js";

/** What `action` returns, and the commands that it gives WebGPU. A dispatch is `batched` if it has layers along z. */
export async function countCommandsAsync(action) {
  const counts = { dispatches: 0, batched: 0, submits: 0, readbacks: 0, allocations: 0 };
  const notes = [
    [GPUComputePassEncoder, "dispatchWorkgroups", (x, y, z) => ["dispatches", ...(z > 1 ? ["batched"] : [])]],
    [GPUQueue, "submit", (buffers) => (buffers.length > 0 ? ["submits"] : [])],
    [GPUBuffer, "mapAsync", () => ["readbacks"]],
    [GPUDevice, "createBuffer", () => ["allocations"]],
    [GPUDevice, "createShaderModule", () => ["allocations"]],
  ];
  const countedAsync = notes.reduce((inner, [{ prototype }, key, namesOf]) => {
    const original = prototype[key];
    function counted(...parameters) {
      namesOf(...parameters).forEach((name) => counts[name]++);
      return original.apply(this, parameters);
    }
    return () => withPatchAsync(prototype, key, counted, inner);
  }, action);
  return { result: await countedAsync(), ...counts };
}
