import { existsSync } from "node:fs";
import path from "node:path";
import { canInstallDebianPackages, installDebianPackagesAsync } from "./debianPackages.js";
import { findChrome } from "./findChrome.js";
import { root } from "./project.js";

async function installChromiumAsync() {
  await installDebianPackagesAsync("chromium");
  const chrome = findChrome();
  if (!chrome) throw new Error("The chromium package holds no browser.");
  return chrome;
}

/** The Chrome that puppeteer-core is made for, downloaded once into .cache/. */
async function downloadChromeAsync() {
  const { Browser, computeExecutablePath, install } = await import("@puppeteer/browsers");
  const { PUPPETEER_REVISIONS } = await import("puppeteer-core/internal/revisions.js");
  const build = {
    browser: Browser.CHROME,
    buildId: PUPPETEER_REVISIONS.chrome,
    cacheDir: path.join(root, ".cache"),
  };
  const chrome = computeExecutablePath(build);
  if (!existsSync(chrome)) {
    console.error(`Downloading Chrome ${build.buildId}…`);
    await install(build);
  }
  return chrome;
}

function availableInstallers() {
  return canInstallDebianPackages() ? [installChromiumAsync, downloadChromeAsync] : [downloadChromeAsync];
}

/** The path of a Chrome: one that is installed, else the one from the first installer that succeeds. */
export async function ensureChromeAsync({ find = findChrome, installers = availableInstallers() } = {}) {
  const installed = find();
  if (installed) return installed;
  const failures = [];
  for (const installAsync of installers) {
    try {
      return await installAsync();
    } catch (error) {
      failures.push(`  ${error.message}`);
    }
  }
  throw new Error(
    [
      "No Chrome was found, and none could be installed:",
      ...failures,
      "Install Chrome or Chromium, and put it on PATH or set CHROME_PATH to its program.",
    ].join("\n"),
  );
}
