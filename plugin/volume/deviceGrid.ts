import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { isSoftware, machineMemory } from "../../src/gpu/adapter.js";
import { measureBandwidthAsync } from "../../src/gpu/bandwidth.js";
import { largestBuffer } from "../../src/gpu/memory.js";
import type { Grid } from "../../src/grid/grid.js";
import { chooseGrid, type GridDevice } from "../options/gridChoice.js";
import type { VolumeSettings } from "../options/volumeSettings.js";

/** What is known of a device without measuring it. */
export function describeDevice(engine: WebGPUEngine): GridDevice {
  return { largestBuffer: largestBuffer(engine), isSoftware: isSoftware(engine), memory: machineMemory() };
}

/**
 * The grid that a volume gets on this device. Only an automatic grid has it measured, and only on hardware: a software
 * device shares its cores with other programs, so its speed is a matter of chance.
 */
export async function gridForAsync(settings: VolumeSettings, engine: WebGPUEngine): Promise<Grid> {
  const device = describeDevice(engine);
  const isMeasured = settings.cellSize === undefined && !device.isSoftware;
  const bandwidth = isMeasured ? await measureBandwidthAsync(engine) : undefined;
  return chooseGrid(settings, { ...device, bandwidth });
}
