import { withPatchAsync } from "./patch.js";

/** Runs an action while the adapter claims to be a real GPU, or a software one, so that it gets that device's kernels. */
export function asDeviceAsync(engine, isHardware, action) {
  const info = { vendor: "", architecture: "", description: "", device: isHardware ? "a card" : "llvmpipe" };
  return withPatchAsync(engine, "_adapterInfo", info, action);
}

/** What a mid-range card moves, in bytes a second, and how late its readbacks are, in ms. */
export const MID_RANGE = { bandwidth: 220e9, latency: 10 };

/** The bandwidth probe has at least this many workgroups, and no other kernel of a default grid does. */
const PROBE_GROUPS = 2 ** 16;
/** Each reads and writes 64 `vec4f`. */
const BYTES_A_GROUP = 2 * 64 * 16;

/**
 * Runs `action(card)` on an emulated card, whose clock moves only with the bandwidth probe and with readbacks. Only the
 * first workgroup of the probe is run. `card.passes` counts its dispatches.
 */
export function asCardAsync(engine, { bandwidth, latency }, action) {
  const card = { passes: 0, time: performance.now() };
  const { dispatchWorkgroups } = GPUComputePassEncoder.prototype;
  const { mapAsync } = GPUBuffer.prototype;
  function dispatch(x, y = 1, z = 1) {
    if (x * y < PROBE_GROUPS) return dispatchWorkgroups.call(this, x, y, z);
    card.passes++;
    card.time += (1000 * x * y * BYTES_A_GROUP) / bandwidth;
    return dispatchWorkgroups.call(this, 1, 1, 1);
  }
  function map(...parameters) {
    card.time += latency;
    return mapAsync.apply(this, parameters);
  }
  const withClock = () =>
    withPatchAsync(
      performance,
      "now",
      () => card.time,
      () => action(card),
    );
  const withReadbacks = () => withPatchAsync(GPUBuffer.prototype, "mapAsync", map, withClock);
  return asDeviceAsync(engine, true, () =>
    withPatchAsync(GPUComputePassEncoder.prototype, "dispatchWorkgroups", dispatch, withReadbacks),
  );
}
