// Says whether the working tree gives the same results as a commit, to the last bit.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import path from "node:path";
import { mainAsync, runAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { refreshDistAsync } from "./dist.js";
import { root } from "./project.js";

const usage = `Usage: npm run compare -- <commit> [scene…] [--fixtures <dir>]
  scene…            only these of test/support/scenes/referenceScenes.js
  --fixtures <dir>  also write the states that the commit saves to <dir>`;

function resolveCommit(name) {
  try {
    const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`];
    return execFileSync("git", args, { cwd: root, encoding: "utf8" }).trim();
  } catch (error) {
    throw new Error(`Git knows no commit "${name}". In a shallow clone, fetch it first.\n${usage}`, {
      cause: error,
    });
  }
}

/** The commit's package, compiled once into .cache/. It finds its dependencies in our node_modules. */
async function buildCommitAsync(commit) {
  const checkout = path.join(root, ".cache", "compare", commit);
  if (!existsSync(checkout)) {
    console.log(`Building ${commit}…`);
    const unfinished = `${checkout}.unfinished`;
    rmSync(unfinished, { recursive: true, force: true });
    mkdirSync(unfinished, { recursive: true });
    const files = ["src", "plugin", "package.json", "tsconfig.build.json"];
    await runAsync("git", ["archive", "--output", path.join(unfinished, "source.tar"), commit, ...files]);
    await runAsync("tar", ["-xf", "source.tar"], { cwd: unfinished });
    await runNodeAsync([toolPath("typescript", "tsc"), "--project", path.join(unfinished, files.at(-1))]);
    renameSync(unfinished, checkout);
  }
  return checkout;
}

await mainAsync(async () => {
  const [name, ...rest] = process.argv.slice(2);
  if (!name || name.startsWith("-")) throw new Error(usage);
  const commit = resolveCommit(name);
  await ensureDependenciesAsync();
  await refreshDistAsync();
  await runNodeAsync(["test/compare/run.js", await buildCommitAsync(commit), ...rest]);
});
