import { fileURLToPath } from "node:url";
import puppeteer from "puppeteer-core";
import { ensureChromeAsync } from "../../../scripts/ensureChrome.js";
import { isHardwareAdapter, readDriverSetting } from "../adapterChoice.js";
import { serveAsync } from "./serve.js";

const commonFlags = [
  "--enable-unsafe-webgpu",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--no-first-run",
  // Chrome refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

const linuxVulkanFlags = ["--enable-features=Vulkan", "--use-angle=vulkan", "--disable-vulkan-surface"];
const driverFlags = {
  hardware: ["--enable-gpu", ...(process.platform === "linux" ? linuxVulkanFlags : [])],
  swiftshader: [
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-webgpu-adapter=swiftshader",
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
  ],
};

/** Runs in a page. A GPU process that cannot start may never answer, hence the time limit. */
async function describeAdapterAsync() {
  const adapter = await Promise.race([
    navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }),
    new Promise((resolve) => setTimeout(resolve, 30_000)),
  ]);
  if (!adapter) return null;
  const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
  return { name: `${vendor} ${architecture} ${description}`.trim(), isFallback: isFallbackAdapter };
}

async function probeAsync(browser) {
  const server = await serveAsync(fileURLToPath(new URL(".", import.meta.url)));
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}blank.html`);
    const adapter = await page.evaluate(describeAdapterAsync);
    await page.close();
    return adapter;
  } finally {
    await server.closeAsync();
  }
}

function explainSandbox(error) {
  if (!/sandbox/i.test(error.message)) throw error;
  throw new Error(
    "Chrome could not start its sandbox, which Ubuntu 23.10 and later block for a downloaded Chrome. " +
      "Install Google Chrome or Chromium as a package, and put it on PATH or set CHROME_PATH to it.",
    { cause: error },
  );
}

/**
 * A headless Chrome with WebGPU: on a hardware GPU where there is one, else on SwiftShader, its only
 * software driver. Calls into its pages have no time limit.
 * @returns `{ browser, adapterName, isHardware }`
 */
export async function launchChromeAsync() {
  const executablePath = await ensureChromeAsync();
  const wanted = readDriverSetting();
  const drivers = wanted ? [wanted === "hardware" ? wanted : "swiftshader"] : Object.keys(driverFlags);
  for (const driver of drivers) {
    const args = [...commonFlags, ...driverFlags[driver]];
    const browser = await puppeteer
      .launch({ executablePath, args, protocolTimeout: 0 })
      .catch(explainSandbox);
    const adapter = await probeAsync(browser).catch(() => null);
    const isHardware = driver === "hardware";
    if (adapter && (!isHardware || isHardwareAdapter(adapter))) {
      return { browser, adapterName: adapter.name, isHardware };
    }
    await browser.close();
  }
  throw new Error(
    `${executablePath} offers no WebGPU adapter (tried ${drivers.join(" and ")}). ` +
      "Set CHROME_PATH to a recent Chrome, and unset WEBGPU_DRIVER.",
  );
}
