// Runs the checks and the quick tier of tests, or with --slow the slow tier alone. Other arguments go to jest.
import { mainAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { refreshDistAsync } from "./dist.js";
import { ensureChromeAsync } from "./ensureChrome.js";
import { ensureDriverAsync } from "./ensureDriver.js";

const given = process.argv.slice(2);
const isSlow = given.includes("--slow");

/** These read the sources alone, so they run beside the set-up. */
const checks = {
  Format: () => runNodeAsync([toolPath("prettier"), "--check", "--log-level", "warn", "."]),
  Lint: () => runNodeAsync([toolPath("eslint"), "--max-warnings", "0", "."]),
  Imports: () => runNodeAsync([toolPath("dependency-cruiser", "depcruise"), "src", "plugin"]),
  Types: () => runNodeAsync([toolPath("typescript", "tsc"), "-p", "tsconfig.json"]),
};

const setUp = {
  Build: refreshDistAsync,
  ...(isSlow ? {} : { API: () => runNodeAsync(["scripts/api.js"]) }),
  Chrome: async () => console.log(await ensureChromeAsync()),
  "WebGPU driver": async () => console.log(await ensureDriverAsync()),
};

function runJestAsync() {
  const args = ["--experimental-vm-modules", "--no-warnings", toolPath("jest")];
  const env = { ...process.env, TEST_TIER: isSlow ? "slow" : "quick" };
  return runNodeAsync([...args, ...given.filter((argument) => argument !== "--slow")], { env });
}

async function runStagesAsync(stages) {
  for (const [name, runStageAsync] of Object.entries(stages)) {
    console.log(`▸ ${name}`);
    await runStageAsync();
  }
}

await mainAsync(async () => {
  await ensureDependenciesAsync();
  const results = await Promise.allSettled([runStagesAsync(isSlow ? {} : checks), runStagesAsync(setUp)]);
  const failures = results.filter(({ status }) => status === "rejected");
  if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason.message).join("\n"));
  await runStagesAsync({ Tests: runJestAsync });
});
