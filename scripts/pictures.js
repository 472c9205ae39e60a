// Takes the gallery's screenshots again: of every demo, or of those that are named.
/* global document, demo */
import path from "node:path";
import { bundleAsync } from "../test/support/browser/bundle.js";
import { launchChromeAsync } from "../test/support/browser/launch.js";
import { serveAsync } from "../test/support/browser/serve.js";
import { mainAsync } from "./commands.js";
import { listDemos } from "./gallery.js";
import { root } from "./project.js";

const [WIDTH, HEIGHT, SHRINK] = [800, 500, 0.7];
const STAGE_ALONE = `body, main { display: block !important; } header, footer, aside { display: none !important; }
  #stage { height: ${HEIGHT}px; } table { margin-top: 24px; font-size: 16px; }`;

async function takeAsync(page, url, { name, pictureAt }) {
  await page.setViewport({ width: WIDTH, height: HEIGHT });
  await page.evaluateOnNewDocument((css) => {
    document.adoptedStyleSheets = [new globalThis.CSSStyleSheet()];
    document.adoptedStyleSheets[0].replaceSync(css);
  }, STAGE_ALONE);
  await page.goto(`${url}${name}.html`);
  if (name === "benchmark") {
    await page.waitForSelector("select");
    await page.select("select", "flag");
    await page.$eval("button", (button) => button.click());
    await page.waitForSelector("table");
  } else {
    await page.waitForFunction(
      (time) => globalThis.demo && demo.volume.system.time >= time,
      { polling: 50 },
      pictureAt,
    );
  }
  const file = path.join(root, "demos", "gallery", "pictures", `${name}.jpg`);
  await page.screenshot({
    path: file,
    quality: 80,
    clip: { x: 0, y: 0, width: WIDTH, height: HEIGHT, scale: SHRINK },
  });
  console.log(path.relative(root, file));
}

await mainAsync(async () => {
  const names = process.argv.slice(2);
  const demos = listDemos().filter(({ name }) => names.length === 0 || names.includes(name));
  if (demos.length < names.length)
    throw new Error(
      `The demos are: ${listDemos()
        .map(({ name }) => name)
        .join(", ")}.`,
    );
  const bundle = await bundleAsync();
  const server = await serveAsync(bundle.folder);
  const { browser } = await launchChromeAsync();
  try {
    for (const entry of demos) {
      const page = await browser.newPage();
      page.setDefaultTimeout(300_000);
      await takeAsync(page, server.url, entry);
      await page.close();
    }
  } finally {
    await Promise.all([browser.close(), server.closeAsync(), bundle.removeAsync()]);
  }
});
