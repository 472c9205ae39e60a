/* global axe, demo */
// The gallery's pages, as a visitor meets them.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { listDemos } from "../../scripts/catalog.js";
import {
  canvasPointAsync,
  framesAsync,
  locateAsync,
  openAsync,
  page,
  pressAsync,
  problems,
  server,
  simulateAsync,
  textAsync,
  timeout,
} from "../support/browser/demoPage.js";

const SIZES = [
  { width: 1440, height: 900 },
  { width: 390, height: 844 },
];
const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

const removeWebGpuAsync = () => page.evaluateOnNewDocument(() => delete Navigator.prototype.gpu);
const preferStillnessAsync = () =>
  page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: "reduce" }]);

/** The serious findings of axe-core, and whatever sticks out of the window's sides. */
async function faultsAsync() {
  await page.evaluate(axeSource);
  return page.evaluate(async () => {
    const { violations } = await axe.run({ preload: false });
    const isOut = ({ left, right }) => left < -1 || right > innerWidth + 1;
    return [
      ...violations
        .filter(({ impact }) => /serious|critical/.test(impact))
        .map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 80)}`),
      ...[...document.body.querySelectorAll("*")]
        .filter((element) => isOut(element.getBoundingClientRect()))
        .map(({ outerHTML }) => `clipped: ${outerHTML.slice(0, 80)}`),
    ];
  });
}

test("every demo has a picture and a clip, which together are under 10 MB", () => {
  const files = ["pictures", "clips"].flatMap((folder) =>
    readdirSync(`demos/gallery/${folder}`).map((file) => `${folder}/${file}`),
  );
  const wanted = listDemos().flatMap(({ name, recording }) => [
    `pictures/${name}.jpg`,
    ...(recording ? [`clips/${name}.webm`] : []),
  ]);
  expect(files.toSorted()).toEqual(wanted.toSorted());
  expect(files.reduce((sum, file) => sum + statSync(`demos/gallery/${file}`).size, 0)).toBeLessThan(10e6);
});

test(
  "without WebGPU, each page plays its clip, says so, and keeps its text and its source",
  async () => {
    await removeWebGpuAsync();
    for (const [index, { name, recording }] of [
      { name: "index", recording: true },
      ...listDemos(),
    ].entries()) {
      await page.setViewport(SIZES[index % 2]);
      await page.goto(`${server.url}${name}.html`);
      await page.waitForSelector("#recording", { visible: true });
      if (recording)
        await page.waitForFunction(() => document.querySelector("video").currentTime > 0, {
          timeout: 20_000,
        });
      expect(await textAsync("#recording")).toMatch(/is a recording.*needs WebGPU.*Chrome/s);
      expect((await textAsync("#caption")).length).toBeGreaterThan(30);
      if (index > 0) expect(await textAsync("#source")).toMatch(/run(Demo|Page)\(/);
      expect([name, await faultsAsync()]).toEqual([name, []]);
    }
    expect(problems).toEqual([]);
  },
  timeout,
);

test.each(["index", "modelTunnel", "explainer"])(
  "%s is accessible and fits both sizes, and stays still for a visitor who prefers that",
  async (name) => {
    await preferStillnessAsync();
    await openAsync(`${name}.html`);
    const timeAsync = () => page.evaluate(() => demo.volume.system.time);
    const time = await timeAsync();
    await framesAsync(5);
    for (const size of SIZES) {
      await page.setViewport({ ...size, deviceScaleFactor: 0.25 });
      expect(await faultsAsync()).toEqual([]);
    }
    expect(await timeAsync()).toBe(time);
    await page.focus("button::-p-text(Play)");
    await page.keyboard.press("Enter");
    await simulateAsync(0.02);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "the front page leads to every demo, and its hero follows a finger and the keys",
  async () => {
    await openAsync("index.html");
    const links = await page.$$eval("#demos a", (all) => all.map((card) => card.getAttribute("href")));
    expect(links).toEqual(listDemos().map(({ name }) => `${name}.html`));

    await page.touchscreen.tap(...(await canvasPointAsync(0.7, 0.5)));
    await simulateAsync(1.2);
    expect((await locateAsync("ball")).x).toBeGreaterThan(0.1);
    await page.focus("canvas");
    for (let press = 0; press < 3; press++) await page.keyboard.press("KeyW");
    await simulateAsync(0.6);
    expect((await locateAsync("ball")).y).toBeGreaterThan(0.1);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "a device that does not say it is software is timed, and its demo runs",
  async () => {
    await page.evaluateOnNewDocument(() => {
      Object.defineProperty(GPUAdapterInfo.prototype, "isFallbackAdapter", { get: () => false });
      const { requestDevice } = GPUAdapter.prototype;
      globalThis.devices = 0;
      GPUAdapter.prototype.requestDevice = function (...given) {
        globalThis.devices++;
        return requestDevice.apply(this, given);
      };
    });
    await openAsync("wake.html");
    await simulateAsync(0.05);
    expect(await page.evaluate(() => globalThis.devices)).toBe(2);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "the source opens on request, closes by the keyboard, and is copied as a whole program",
  async () => {
    await removeWebGpuAsync();
    await page.setViewport(SIZES[1]);
    await page.goto(`${server.url}boat.html`);
    await page.evaluate(() => (navigator.clipboard.writeText = async (text) => (globalThis.copied = text)));
    expect(await page.$eval("#source", (source) => source.checkVisibility())).toBe(false);
    await pressAsync("Source");
    expect(await faultsAsync()).toEqual([]);
    await pressAsync("Copy as a whole program");
    const program = await page.evaluate(() => globalThis.copied);
    expect(program).toMatch(/^\/\/ To run this.*function createLaunch.*runDemo\("Drive/s);
    expect(program).not.toMatch(/from ["']\./);
    await page.keyboard.press("Escape");
    expect(await page.$eval("dialog", ({ open }) => open)).toBe(false);
    expect(problems).toEqual([]);
  },
  timeout,
);
