// A program: prints, as JSON, the adapter that Dawn offers for the driver given as its argument, or null.
/// <reference types="node" />
import { create } from "webgpu";
import type { Driver } from "./drivers.js";

const { dawnFlags, featureLevel } = JSON.parse(process.argv[2]) as Driver;
const gpu = create(dawnFlags);
const adapter = await gpu.requestAdapter({ featureLevel, powerPreference: "high-performance" });
await adapter?.requestDevice();
const info = adapter && {
  name: `${adapter.info.device} ${adapter.info.description}`.trim(),
  isFallback: adapter.info.isFallbackAdapter,
};
process.stdout.write(JSON.stringify(info), () => process.exit(0));
