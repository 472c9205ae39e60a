import { mainAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { buildDistAsync } from "./dist.js";
import { ensureChromeAsync } from "./ensureChrome.js";

const jest = ["--experimental-vm-modules", "--no-warnings"];

const stages = {
  Format: () => runNodeAsync([toolPath("prettier"), "--check", "--log-level", "warn", "."]),
  Lint: () => runNodeAsync([toolPath("eslint"), "--max-warnings", "0", "."]),
  Types: () => runNodeAsync([toolPath("typescript", "tsc"), "-p", "tsconfig.json"]),
  Build: buildDistAsync,
  API: () => runNodeAsync(["scripts/api.js"]),
  Chrome: async () => console.log(await ensureChromeAsync()),
  Tests: () => runNodeAsync([...jest, toolPath("jest"), ...process.argv.slice(2)]),
};

await mainAsync(async () => {
  await ensureDependenciesAsync();
  for (const [name, runStageAsync] of Object.entries(stages)) {
    console.log(`▸ ${name}`);
    await runStageAsync();
  }
});
