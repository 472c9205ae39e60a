// Runs the checks and the quick tier of tests, or with --slow or --firefox that tier alone. Other arguments go to jest.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import path from "node:path";
import { mainAsync, runAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { refreshDistAsync } from "./dist.js";
import { ensureChromeAsync } from "./ensureChrome.js";
import { ensureDriverAsync } from "./ensureDriver.js";
import { ensureFirefoxAsync } from "./ensureFirefox.js";
import { root } from "./project.js";

const given = process.argv.slice(2);
const tier = ["slow", "firefox"].find((name) => given.includes(`--${name}`)) ?? "quick";
const isQuick = tier === "quick";

/** These read the sources alone, so they run beside the set-up. */
const checks = {
  Format: () => runNodeAsync([toolPath("prettier"), "--check", "--log-level", "warn", "."]),
  Lint: () => runNodeAsync([toolPath("eslint"), "--max-warnings", "0", "."]),
  Imports: () => runNodeAsync([toolPath("dependency-cruiser", "depcruise"), "src", "plugin"]),
  Types: () => runNodeAsync([toolPath("typescript", "tsc"), "-p", "tsconfig.json"]),
};

const setUp = {
  Build: refreshDistAsync,
  ...(isQuick && { API: () => runNodeAsync(["scripts/api.js"]) }),
  // Node's last resort is the SwiftShader of this Chrome, which may be one that was downloaded.
  Chrome: async () => console.log((process.env.CHROME_PATH = await ensureChromeAsync())),
  ...(tier === "firefox" && { Firefox: async () => Object.assign(process.env, await ensureFirefoxAsync()) }),
  "WebGPU driver": async () => console.log(await ensureDriverAsync()),
};

function runJestAsync() {
  const args = ["--experimental-vm-modules", "--no-warnings", toolPath("jest")];
  args.push(...given.filter((argument) => argument !== `--${tier}`));
  const env = { ...process.env, TEST_TIER: tier };
  if (isQuick) rmSync(path.join(root, ".cache", "shaders"), { recursive: true, force: true });
  if (tier !== "firefox" || spawnSync("unshare", ["-n", "ip", "link"]).status !== 0)
    return runNodeAsync(args, { env });
  // Firefox calls home at every start. Where it may, it runs with no network but the loopback.
  return runAsync(
    "unshare",
    ["-n", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", process.execPath, ...args],
    { env },
  );
}

async function runStagesAsync(stages) {
  for (const [name, runStageAsync] of Object.entries(stages)) {
    console.log(`▸ ${name}`);
    await runStageAsync();
  }
}

await mainAsync(async () => {
  await ensureDependenciesAsync();
  const results = await Promise.allSettled([runStagesAsync(isQuick ? checks : {}), runStagesAsync(setUp)]);
  const failures = results.filter(({ status }) => status === "rejected");
  if (failures.length > 0) throw new Error(failures.map(({ reason }) => reason.message).join("\n"));
  await runStagesAsync({ Tests: runJestAsync });
});
