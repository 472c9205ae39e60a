import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { root } from "./project.js";

const stopSignals = ["SIGINT", "SIGTERM"];

/** Runs a program in the project's folder, passing on a request to stop. Rejects unless it succeeds. */
export async function runAsync(command, args, options = {}) {
  const child = spawn(command, args, { cwd: root, stdio: "inherit", ...options });
  const stop = (signal) => child.kill(signal);
  for (const signal of stopSignals) process.on(signal, stop);
  try {
    const [status, signal] = await once(child, "exit");
    if (status !== 0) {
      throw new Error(`${[path.basename(command), ...args].join(" ")} failed (${signal ?? status}).`);
    }
  } finally {
    for (const signal of stopSignals) process.off(signal, stop);
  }
}

/** The script behind a command of an installed package. */
export function toolPath(packageName, command = packageName) {
  const folder = path.join(root, "node_modules", packageName);
  const { bin } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
  return path.relative(root, path.join(folder, typeof bin === "string" ? bin : bin[command]));
}

export function runNodeAsync(args, options) {
  return runAsync(process.execPath, args, options);
}

/** Runs the body of a script, and turns its failure into a message and an exit status. */
export async function mainAsync(body) {
  try {
    await body();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
