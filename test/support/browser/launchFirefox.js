import puppeteer from "puppeteer-core";

/** A headless Firefox with WebGPU, in the environment that `ensureFirefoxAsync` gives. */
export async function launchFirefoxAsync(preferences = {}) {
  const { FIREFOX_PATH: executablePath, FIREFOX_LIBRARIES: libraries, FIREFOX_DRIVER: driver } = process.env;
  if (!executablePath) throw new Error('FIREFOX_PATH is not set. Run "npm test -- --firefox", or set it.');
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath,
    protocolTimeout: 0,
    env: { ...process.env, ...(driver && { LD_LIBRARY_PATH: libraries, VK_ICD_FILENAMES: driver }) },
    extraPrefsFirefox: {
      ...preferences,
      "dom.webgpu.enabled": true,
      "gfx.webgpu.ignore-blocklist": true,
      ...(driver && { "dom.webgpu.wgpu-backend": "vulkan" }),
    },
  });
  return { browser, adapterName: driver ? "lavapipe" : "its own adapter" };
}
