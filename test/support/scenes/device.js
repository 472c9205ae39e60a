import { withPatchAsync } from "./patch.js";

/** Runs an action while the adapter claims to be a real GPU, or a software one, so that it gets that device's kernels. */
export function asDeviceAsync(engine, isHardware, action) {
  const info = { vendor: "", architecture: "", description: "", device: isHardware ? "a card" : "llvmpipe" };
  return withPatchAsync(engine, "_adapterInfo", info, action);
}
