import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import { Scene } from "@babylonjs/core/scene.js";
import type { FluidVolume } from "babylon-immersed-fluid";
import { setText } from "./page.js";

/** `isSoftware` is true where there is no GPU, so that a demo can ask for less. */
type BuildDemo = (scene: Scene, isSoftware: boolean) => Promise<FluidVolume>;

const NO_WEBGPU =
  "This demo needs WebGPU, which this browser does not offer.\n" +
  "Open it in a recent Chrome, Edge, Firefox or Safari with graphics acceleration on, from localhost or over HTTPS.";

/** Without a GPU, every pixel takes time from the fluid. */
const SOFTWARE_PIXELS = 420_000;
const HARDWARE_PIXELS = 4_000_000;

export function showError(error: unknown): void {
  console.error(error);
  setText("message", `The demo stopped.\n${error instanceof Error ? error.message : String(error)}`);
}

async function createEngineAsync(canvas: HTMLCanvasElement, isSoftware: boolean): Promise<WebGPUEngine> {
  const engine = new WebGPUEngine(canvas, { antialias: !isSoftware, powerPreference: "high-performance" });
  await engine.initAsync();
  new ResizeObserver(() => {
    const excess =
      (canvas.clientWidth * canvas.clientHeight) / (isSoftware ? SOFTWARE_PIXELS : HARDWARE_PIXELS);
    engine.setHardwareScalingLevel(Math.max(1 / devicePixelRatio, Math.sqrt(excess)));
  }).observe(canvas);
  return engine;
}

function showStatus({ cells, system }: FluidVolume, isSoftware: boolean): void {
  const grid = [cells.x, cells.y, cells.z].filter((count) => count > 1).join(" × ");
  const device = isSoftware ? "without a GPU" : "on the GPU";
  setText("status", `${grid} cells ${device}, at ${Math.round(100 * system.realTimeRatio)}% of real time`);
}

async function startAsync(build: BuildDemo, canvas: HTMLCanvasElement, adapter: GPUAdapter): Promise<void> {
  const isSoftware = adapter.info.isFallbackAdapter;
  const engine = await createEngineAsync(canvas, isSoftware);
  const scene = new Scene(engine);
  scene.clearColor = Color4.FromHexString("#0a0f1aff");

  const volume = await build(scene, isSoftware);
  volume.system.onErrorObservable.add(showError);
  // A demo trades accuracy for speed, so advice on accuracy is expected.
  volume.system.onWarningObservable.add(({ message }) => console.info(message));
  // Drivers finish compiling a kernel when it first runs, so the first step counts as loading.
  await Promise.all([scene.whenReadyAsync(), volume.system.stepAsync(1 / 60)]);
  setText("message", "");
  engine.runRenderLoop(() => scene.render());
  setInterval(() => showStatus(volume, isSoftware), 1000);
  // For the browser's console, and the tests.
  Object.assign(globalThis, { demo: { scene, volume } });
}

/** Calls `fill` if the browser has WebGPU. The page shows what goes wrong. */
export function runPage(
  caption: string,
  fill: (canvas: HTMLCanvasElement, adapter: GPUAdapter) => Promise<void>,
): void {
  async function openAsync(): Promise<void> {
    const canvas = document.querySelector("canvas");
    const adapter =
      "gpu" in navigator && (await navigator.gpu.requestAdapter({ powerPreference: "high-performance" }));
    if (canvas && adapter) {
      await fill(canvas, adapter);
    } else {
      setText("message", NO_WEBGPU);
    }
  }
  setText("caption", caption);
  openAsync().catch(showError);
}

/** Makes an engine and a scene, lets `build` fill it, and renders it. */
export function runDemo(caption: string, build: BuildDemo): void {
  runPage(caption, (canvas, adapter) => startAsync(build, canvas, adapter));
}
