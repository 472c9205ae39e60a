/* global demo */
import { readFileSync } from "node:fs";
import {
  openAsync,
  page,
  pictureAsync,
  pressAsync,
  problems,
  readoutAsync,
  server,
  setControlAsync,
  shareChanged,
  simulateAsync,
  textAsync,
  timeout,
} from "../support/browser/demoPage.js";

test(
  "the live validation lands on the published points, beside its own source",
  async () => {
    await page.goto(`${server.url}validation.html`);
    await page.waitForSelector("progress", { visible: true });
    await openAsync("validation.html");
    const squeeze = (code) => code.replace(/[\s,]/g, "");
    expect(squeeze(readFileSync("demos/validation.ts", "utf8"))).toContain(
      squeeze(await textAsync("#source")),
    );

    const gapAsync = () => readoutAsync("Largest gap, of the lid's speed");
    const first = await pictureAsync();
    await simulateAsync(4);
    expect(await gapAsync()).toBeLessThan(1.5);
    expect(shareChanged(first, await pictureAsync())).toBeGreaterThan(0.02);

    await setControlAsync("Reynolds number", "1000");
    await page.waitForFunction(() => demo.volume.fluid.kinematicViscosity === 1e-3);
    await simulateAsync(0.35);
    expect(await gapAsync()).toBeGreaterThan(10);
    expect(problems).toEqual([]);
  },
  timeout,
);

test(
  "the benchmark page measures a scene, and copies its table",
  async () => {
    await page.goto(`${server.url}benchmark.html`);
    await page.waitForSelector("#controls button");
    await page.evaluate(() => (navigator.clipboard.writeText = async (text) => (globalThis.copied = text)));
    await setControlAsync("Measure", "flag");
    await pressAsync("Run");
    await page.waitForSelector("table");
    await pressAsync("Copy the result");
    const copied = await page.evaluate(() => globalThis.copied);
    expect(copied).toMatch(/^Device: .*\| one copy, ns \| [\d.]+ \|.*\| dispatches a substep \| [1-9]/s);
    expect(problems).toEqual([]);
  },
  timeout,
);
