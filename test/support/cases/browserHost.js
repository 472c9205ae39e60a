import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { bundleAsync } from "../browser/bundle.js";
import { launchChromeAsync } from "../browser/launch.js";
import { serveAsync } from "../browser/serve.js";
import { judgeCase } from "./judge.js";

const besideThis = (name) => fileURLToPath(new URL(name, import.meta.url));
/** The page keeps its own time limit; this much later it is taken to be frozen. */
const secondsUntilFrozen = 15;

async function bundleCasesAsync(entries) {
  const files = new Set(
    entries.filter(({ loadError }) => !loadError).map(({ file }) => JSON.stringify(file)),
  );
  const folder = await mkdtemp(path.join(tmpdir(), "fluid-cases-"));
  const entry = path.join(folder, "cases.mjs");
  try {
    await writeFile(
      entry,
      `import { exposeCases } from ${JSON.stringify(besideThis("casePage.js"))};
       exposeCases({ ${[...files].map((file) => `${file}: () => import(${file})`).join(", ")} });`,
    );
    return await bundleAsync({ config: besideThis("webpack.config.js"), env: { entry } });
  } finally {
    await rm(folder, { recursive: true });
  }
}

function runInPageAsync(page, entry, { log, ...options }) {
  let timer;
  return new Promise((resolve, reject) => {
    const limit = 1000 * (options.timeoutSeconds + secondsUntilFrozen);
    timer = setTimeout(() => reject(new Error("The page stopped answering.")), limit);
    page.on("error", reject);
    page.on("console", (message) =>
      log(
        [message.text(), /status of 404/.test(message.text()) ? message.location().url : []].flat().join(" "),
      ),
    );
    page.evaluate((...args) => globalThis.runCaseAsync(...args), entry, options).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    page.removeAllListeners("error").removeAllListeners("console");
  });
}

/** A place to run the given catalog entries: a page of a new browser, by default Chrome. */
export async function openBrowserHostAsync(entries, launchAsync = launchChromeAsync) {
  const cleanUps = [];
  const closeAsync = async () => {
    while (cleanUps.length > 0) await cleanUps.pop()();
  };
  try {
    const bundle = await bundleCasesAsync(entries);
    cleanUps.push(bundle.removeAsync);
    const server = await serveAsync(bundle.folder);
    cleanUps.push(server.closeAsync);
    const { browser, adapterName } = await launchAsync();
    cleanUps.push(() => browser.close());

    let page;
    const runAsync = async (entry, options) => {
      if (entry.loadError) return judgeCase({ problems: [entry.loadError] });
      if (!page || entry.ownPage) {
        await page?.close();
        page = await browser.newPage();
        await page.goto(server.url);
      }
      const result = await runInPageAsync(page, entry, options).catch((error) =>
        judgeCase({ problems: [error.message] }),
      );
      // A case that met a problem may still be running, so the next one gets a new page.
      if (result.problems.length > 0 || entry.ownPage) {
        await page.close();
        page = undefined;
      }
      return result;
    };
    return { description: `${await browser.version()}, ${adapterName}`, runAsync, closeAsync };
  } catch (error) {
    await closeAsync();
    throw error;
  }
}
