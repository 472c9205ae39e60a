import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Scene } from "@babylonjs/core/scene.js";
import type { FluidVolume } from "babylon-immersed-fluid";
import { byDevice, isSlowDevice, measureDeviceAsync } from "./device.js";
import { requestAdapterAsync, setCover, setText, showError } from "./page.js";
import { addPauseButton } from "./pause.js";

type BuildDemo = (scene: Scene) => Promise<FluidVolume>;

interface DemoOptions {
  /** The simulated time that passes before the first picture, in s, so that it shows a developed flow. */
  headStart?: number;
  /** The most pixels to draw without a GPU. */
  softwarePixels?: number;
  /** Whether the scene is drawn with WebGL. `?engine=webgl` or `webgpu` overrides it. */
  isWebGl?: boolean;
}

/** A head start is taken in this many steps, and is cut short after so many ms. */
const [HEAD_STEPS, LONGEST_HEAD_START] = [40, 4000];
/** Without a GPU, every pixel takes time from the fluid. */
const SOFTWARE_PIXELS = 300_000;
const HARDWARE_PIXELS = 4_000_000;
/** In CSS pixels. A smaller canvas keeps its last size, since one of no pixels stops Babylon's render loop for good. */
const SMALLEST_SIDE = 16;

async function createEngineAsync(
  canvas: HTMLCanvasElement,
  { softwarePixels = SOFTWARE_PIXELS, isWebGl }: DemoOptions,
): Promise<AbstractEngine> {
  const asked = new URLSearchParams(location.search).get("engine");
  const antialias = !isSlowDevice();
  const options = { antialias, powerPreference: "high-performance" } as const;
  const engine = (asked ? asked === "webgl" : isWebGl)
    ? new (await import("@babylonjs/core/Engines/engine.js")).Engine(canvas, antialias, options)
    : new WebGPUEngine(canvas, options);
  if (engine instanceof WebGPUEngine) {
    await engine.initAsync();
  }
  engine.canvasTabIndex = 0;
  const mostPixels = isSlowDevice() ? softwarePixels : byDevice(HARDWARE_PIXELS / 4, HARDWARE_PIXELS);
  new ResizeObserver(() => {
    if (Math.min(canvas.clientWidth, canvas.clientHeight) >= SMALLEST_SIDE) {
      const excess = (canvas.clientWidth * canvas.clientHeight) / mostPixels;
      engine.setHardwareScalingLevel(Math.max(1 / devicePixelRatio, Math.sqrt(excess)));
    }
  }).observe(canvas);
  return engine;
}

function showStatus({ cells, system }: FluidVolume, { info }: GPUAdapter): void {
  const grid = [cells.x, cells.y, cells.z].filter((count) => count > 1).join(" × ");
  const device = info.isFallbackAdapter ? "without a GPU" : "on the GPU";
  const speed = Math.round((100 * system.realTimeRatio) / system.timeScale);
  setText("status", `${grid} cells ${device}, at ${speed}% of its intended speed`);
}

async function developAsync({ system }: FluidVolume, duration: number): Promise<void> {
  const start = performance.now();
  for (let step = 0, done = 0; duration > 0 && done < 1; step++) {
    setCover("Letting the flow develop…", 0.6 + 0.4 * done);
    await system.stepAsync(duration / HEAD_STEPS);
    done = Math.max((step + 1) / HEAD_STEPS, (performance.now() - start) / LONGEST_HEAD_START);
  }
}

async function startAsync(
  build: BuildDemo,
  options: DemoOptions,
  canvas: HTMLCanvasElement,
  adapter: GPUAdapter,
): Promise<void> {
  setCover("Timing the device…", 0.1);
  await measureDeviceAsync(adapter);
  const engine = await createEngineAsync(canvas, options);
  const scene = new Scene(engine);
  scene.clearColor = Color4.FromHexString("#0a0f1aff");

  setCover("Compiling the solver…", 0.15);
  const volume = await build(scene);
  setCover("Compiling the views…", 0.45);
  volume.system.onErrorObservable.add(showError);
  // A demo trades accuracy for speed, so advice on accuracy is expected.
  volume.system.onWarningObservable.add(({ message }) => console.info(message));
  // Drivers finish compiling a kernel when it first runs, so the first step counts as loading.
  await Promise.all([scene.whenReadyAsync(), ...volume.views.map((view) => view.whenReadyAsync())]);
  await volume.system.stepAsync(volume.system.timeScale / 60);
  await developAsync(volume, options.headStart ?? 0);
  addPauseButton(volume.system);
  setCover("");
  // A stage that has scrolled out of sight rests.
  let isSeen = true;
  new IntersectionObserver((entries) => (isSeen = entries[entries.length - 1].isIntersecting)).observe(
    canvas,
  );
  engine.runRenderLoop(() => isSeen && scene.render());
  setInterval(() => showStatus(volume, adapter), 1000);
  // For the page round it, and the browser's console.
  Object.assign(globalThis, { demo: { scene, volume } });
  dispatchEvent(new CustomEvent("demo", { detail: volume }));
}

/** Calls `fill` if the browser has WebGPU. The page shows what goes wrong. */
export function runPage(
  caption: string,
  fill: (canvas: HTMLCanvasElement, adapter: GPUAdapter) => Promise<void>,
): void {
  async function openAsync(): Promise<void> {
    const canvas = document.querySelector<HTMLCanvasElement>("#view > canvas");
    const adapter = await requestAdapterAsync();
    if (!canvas || !adapter) {
      throw new Error("This needs WebGPU. Use a recent browser, over HTTPS or on localhost.");
    }
    await fill(canvas, adapter);
  }
  setText("caption", caption);
  openAsync().catch(showError);
}

/** Makes an engine and a scene, lets `build` fill it, and renders it. */
export function runDemo(caption: string, build: BuildDemo, options: DemoOptions = {}): void {
  runPage(caption, (canvas, adapter) => startAsync(build, options, canvas, adapter));
}
