/// <reference types="node" />
import { WebGPUEngine, type WebGPUEngineOptions } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../../src/fluidError.js";
import { checkChoice, checkKeys, invalidOption, invalidValue, isRecord } from "../options/checks.js";
import { DRIVER_NAMES, findDriver, type DriverName, type FoundDriver } from "./drivers.js";
import { importPeerAsync } from "./peers.js";
import { createStubCanvas } from "../engine/stubCanvas.js";

export interface IHeadlessEngineOptions {
  /** By default the one that the environment's `WEBGPU_DRIVER` names, or else the first of these that works. */
  driver?: "hardware" | "lavapipe" | "llvmpipe" | "swiftshader";
  /** For the `WebGPUEngine`'s constructor, such as `{ setMaximumLimits: true }`. */
  engineOptions?: WebGPUEngineOptions;
}

const OWNER = "Headless engine";
const CANVAS_PIXELS = 256;

/** A process has one driver, since a native one reads its environment once. */
let chosen: FoundDriver | undefined;

function chooseDriver(wanted: DriverName | undefined): FoundDriver {
  chosen ??= findDriver(wanted, process.env);
  if (!chosen) {
    throw new FluidError(
      "WEBGPU_REQUIRED",
      `${OWNER}: Dawn found no ${wanted ?? "WebGPU"} adapter. Install your GPU's driver, or a software one ` +
        (process.platform === "linux"
          ? "(on Debian: apt-get install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri)."
          : "(set CHROME_PATH to a Chrome, whose SwiftShader will serve)."),
    );
  }
  if (wanted && wanted !== chosen.name) {
    throw invalidOption(OWNER, `this process already runs on ${chosen.name}. Start another for ${wanted}.`);
  }
  Object.assign(process.env, chosen.env);
  return chosen;
}

/** Gives Node the WebGPU globals of a browser. */
function install({ create, globals }: typeof import("webgpu"), { dawnFlags }: FoundDriver): void {
  Object.assign(globalThis, globals);
  (GPUSupportedFeatures.prototype as Partial<GPUSupportedFeatures>).forEach ??= function (
    this: GPUSupportedFeatures,
    visit,
  ) {
    [...this].forEach((feature) => visit(feature, feature, this));
  };
  const host = globalThis as { navigator?: { gpu?: GPU } };
  (host.navigator ??= {}).gpu ??= create(dawnFlags);
}

/**
 * A `WebGPUEngine` for Node, on Dawn, which draws off screen. It needs the package `webgpu`.
 * @throws a `FluidError` with the code `PACKAGE_MISSING` or `WEBGPU_REQUIRED`
 */
export async function CreateHeadlessEngineAsync(options: IHeadlessEngineOptions = {}): Promise<WebGPUEngine> {
  const { driver: name = process.env.WEBGPU_DRIVER || undefined, engineOptions = {} } = checkKeys(
    OWNER,
    options,
    ["driver", "engineOptions"],
  );
  const wanted =
    name === undefined
      ? undefined
      : checkChoice(OWNER, options.driver ? "driver" : "WEBGPU_DRIVER", name, DRIVER_NAMES);
  if (!isRecord(engineOptions)) {
    throw invalidValue(OWNER, "engineOptions", engineOptions, "an object");
  }
  const dawn = await importPeerAsync("webgpu", import("webgpu"));
  const driver = chooseDriver(wanted);
  install(dawn, driver);
  const engine = new WebGPUEngine(createStubCanvas(CANVAS_PIXELS, CANVAS_PIXELS), {
    antialias: false,
    featureLevel: driver.featureLevel,
    powerPreference: "high-performance",
    ...engineOptions,
  });
  await engine.initAsync();
  return engine;
}
