import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { launchFirefoxAsync } from "../support/browser/launchFirefox.js";
import { serveAsync } from "../support/browser/serve.js";
import { openBrowserHostAsync } from "../support/cases/browserHost.js";
import { listCases, testCases } from "../support/cases/caseTests.js";
import { shaderFolder } from "../support/shaderLog.js";
import { runsInFirefox } from "../support/slowTests.js";

const timeout = 600_000;

describe("in Firefox", () =>
  testCases(runsInFirefox, (entries) => openBrowserHostAsync(entries, launchFirefoxAsync)));

async function measureAsync(name, launchAsync) {
  const entry = listCases().find((one) => one.name === name);
  const host = await openBrowserHostAsync([entry], launchAsync);
  const { rows, problems } = await host
    .runAsync(entry, { log() {}, timeoutSeconds: 300 })
    .finally(host.closeAsync);
  expect(problems).toEqual([]);
  return rows;
}

test(
  "a plate, a ball, a flag and a swimmer give Chrome's results within 0.5%",
  async () => {
    const [own, chrome] = [
      await measureAsync("portableScenes", launchFirefoxAsync),
      await measureAsync("portableScenes"),
    ];
    expect(own.length).toBeGreaterThan(0);
    const gaps = own.map(({ label, measured }, at) => [label, Math.abs(measured / chrome[at].measured - 1)]);
    expect(gaps.filter(([, gap]) => !(gap < 0.005))).toEqual([]);
  },
  timeout,
);

test(
  "every shader that the other tiers have compiled in Node passes naga",
  async () => {
    // Babylon's engine makes its own shaders for video as it starts, and Firefox has no external textures.
    const codes = readdirSync(shaderFolder)
      .map((name) => readFileSync(path.join(shaderFolder, name), "utf8"))
      .filter((code) => !code.includes("texture_external"));
    expect(codes.length).toBeGreaterThan(50);
    const server = await serveAsync(fileURLToPath(new URL("../support/browser", import.meta.url)));
    const { browser } = await launchFirefoxAsync();
    try {
      const page = await browser.newPage();
      await page.goto(`${server.url}blank.html`);
      const errors = await page.evaluate(async (all) => {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        const found = [];
        for (const code of all) {
          const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
          found.push(
            ...messages.filter(({ type }) => type === "error").map(({ message }) => message.slice(0, 600)),
          );
        }
        return found;
      }, codes);
      expect([...new Set(errors)]).toEqual([]);
    } finally {
      await browser.close();
      await server.closeAsync();
    }
  },
  timeout,
);
