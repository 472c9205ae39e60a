import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { toolPath } from "../../../scripts/commands.js";
import { root } from "../../../scripts/project.js";

/**
 * Builds a webpack configuration, the demos' by default, into a new temporary folder.
 * Webpack gets a process of its own, outside jest's slow sandbox, and spends no time on source maps.
 * @returns `{ folder, removeAsync() }`
 */
export async function bundleAsync({ config = "webpack.config.js", env = {} } = {}) {
  const folder = await mkdtemp(path.join(tmpdir(), "fluid-bundle-"));
  const removeAsync = () => rm(folder, { recursive: true, force: true });
  const settings = Object.entries(env).flatMap(([name, value]) => ["--env", `${name}=${value}`]);
  const args = [
    toolPath("webpack-cli"),
    "--config",
    config,
    "--no-devtool",
    "--output-path",
    folder,
    ...settings,
  ];
  try {
    await promisify(execFile)(process.execPath, args, { cwd: root });
  } catch (error) {
    await removeAsync();
    throw new Error(`webpack failed:\n${error.stdout}${error.stderr}`, { cause: error });
  }
  return { folder, removeAsync };
}
