import { execFile } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";
import { toolPath } from "../../scripts/commands.js";
import { root } from "../../scripts/project.js";

/** Returns its `stdout` and `stderr`, and throws them if it fails. It is not told of the package that npm runs. */
export async function runProgramAsync(command, args, { cwd, env: extra }) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), ...extra };
  try {
    // On Windows npm is a batch file, which only a shell can start.
    const shell = process.platform === "win32" && command === "npm";
    const quoted = shell ? args.map((one) => `"${one}"`) : args;
    return await promisify(execFile)(command, quoted, { cwd, env, shell, maxBuffer: 2 ** 26 });
  } catch (error) {
    const printed = `${error.stdout}${error.stderr}`.slice(-4000);
    throw new Error(`${command} ${args.join(" ")} failed:\n${printed}`, { cause: error });
  }
}

/** Returns its `stdout`. */
export const runInAsync = async (cwd, command, ...args) =>
  (await runProgramAsync(command, args, { cwd })).stdout;

/** Runs one of this project's own tools in another folder. */
export const runToolAsync = (cwd, [name, command], ...args) =>
  runInAsync(cwd, process.execPath, path.join(root, toolPath(name, command)), ...args);
