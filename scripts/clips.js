// Records the gallery's clips and pictures again: of every demo, or of those that are named.
// --detail <n> overrides the catalog's grids, and --site <folder> names a gallery that is built already.
/* global document, demo, recordAsync, FileReader */
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { bundleAsync } from "../test/support/browser/bundle.js";
import { launchFirefoxAsync } from "../test/support/browser/launchFirefox.js";
import { serveAsync } from "../test/support/browser/serve.js";
import { demosFolder, listDemos } from "./catalog.js";
import { mainAsync } from "./commands.js";
import { ensureFirefoxAsync } from "./ensureFirefox.js";

const DEFAULTS = { width: 640, duration: 2.5, pictureAt: 1 };
const ASPECT = 8 / 5;
const VIDEO = { format: "webm", frameRate: 24, crossFade: 0.3 };
/** It keeps all the clips together under 8 MB. */
const BITS_A_PIXEL = 0.12;

const stageAlone = (height) => `header, #console, #chart, #story { display: none !important; }
  main, #player { display: block !important; } #stage { height: ${height}px !important; }`;

/** Runs in the page, and returns data URLs. */
async function recordInPageAsync({ from, resolution, pictureAt }, video) {
  const { scene, volume } = demo;
  const [engine, { system }] = [scene.getEngine(), volume];
  engine.stopRenderLoop();
  engine.setHardwareScalingLevel(1);
  if (resolution) await volume.restartAsync({ resolution });
  while (system.time < from) await system.stepAsync(system.timeScale / video.frameRate);

  const developed = Date.now();
  // A few frames in which next to nothing moves let the camera catch up, and the views find their ranges.
  const { timeScale } = system;
  system.timeScale = timeScale / 1000;
  await recordAsync({ format: video.format, duration: 4, frameRate: 1 });
  system.timeScale = timeScale;

  let [picture, done] = [undefined, 0];
  const frames = video.frameRate * video.duration;
  engine.onEndFrameObservable.add(() => {
    if (++done === Math.max(1, Math.round(pictureAt * frames)))
      picture = engine.getRenderingCanvas().toDataURL("image/jpeg", 0.82);
  });
  const reader = new FileReader();
  reader.readAsDataURL(await recordAsync(video));
  await new Promise((resolve) => (reader.onload = resolve));
  return { developed, picture, clip: reader.result, cells: Object.values(volume.cells).join(" × ") };
}

const seconds = (from, to) => `${Math.round((to - from) / 1000)} s`;

function save(file, dataUrl) {
  writeFileSync(path.join(demosFolder, "gallery", file), Buffer.from(dataUrl.split(",").at(-1), "base64"));
}

async function recordDemoAsync(browser, url, name, settings) {
  const { width, duration, detail } = settings;
  const [height, start] = [width / ASPECT, Date.now()];
  const page = await browser.newPage();
  page.on("console", (message) => message.type() === "info" && console.log(`${name}: ${message.text()}`));
  await page.setViewport({ width, height });
  await page.evaluateOnNewDocument((css) => {
    const style = Object.assign(document.createElement("style"), { textContent: css });
    document.addEventListener("DOMContentLoaded", () => document.head.append(style));
  }, stageAlone(height));
  await page.goto(`${url}${name}.html?detail=${detail}&engine=webgpu`, { timeout: 0 });
  const isOver = () =>
    globalThis.recordAsync || /stopped/.test(document.querySelector("#message").textContent);
  await page.waitForFunction(isOver, { timeout: 0, polling: 200 });
  const loaded = Date.now();
  const message = await page.$eval("#message", ({ textContent }) => textContent);
  if (message) throw new Error(`${name}: ${message}`);

  const bitrate = BITS_A_PIXEL * width * height * VIDEO.frameRate;
  const { developed, picture, clip, cells } = await page.evaluate(recordInPageAsync, settings, {
    ...VIDEO,
    duration,
    bitrate,
  });
  save(`pictures/${name}.jpg`, picture);
  save(`clips/${name}.webm`, clip);
  console.log(
    `${name}: ${cells} cells, ${seconds(start, loaded)} to load, ${seconds(loaded, developed)} to develop, ${seconds(developed, Date.now())} to record`,
  );
}

await mainAsync(async () => {
  const { values, positionals: names } = parseArgs({
    options: { detail: { type: "string" }, site: { type: "string" } },
    allowPositionals: true,
  });
  const all = listDemos().filter(({ recording }) => recording);
  const demos = names.length > 0 ? names.map((name) => all.find((demo) => demo.name === name)) : all;
  if (demos.includes(undefined)) throw new Error(`The demos are: ${all.map(({ name }) => name).join(", ")}.`);
  // Chrome's only software driver is several times slower than Firefox's.
  Object.assign(process.env, await ensureFirefoxAsync());
  const bundle = values.site ? undefined : await bundleAsync();
  const server = await serveAsync(values.site ?? bundle.folder);
  const coarser = values.detail && { detail: values.detail, resolution: undefined };
  try {
    for (const { name, recording } of demos) {
      // The demo then starts paused. Each has a Firefox of its own, which often crashes when a page with WebGPU closes.
      const { browser } = await launchFirefoxAsync({ "ui.prefersReducedMotion": 1 });
      await recordDemoAsync(browser, server.url, name, { ...DEFAULTS, ...recording, ...coarser }).finally(
        () => browser.close(),
      );
    }
  } finally {
    await Promise.all([server.closeAsync(), bundle?.removeAsync()]);
  }
});
