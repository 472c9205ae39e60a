import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { runAsync } from "./commands.js";
import { root } from "./project.js";

const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

/** The packages of the lock file that are absent from `folder`, or there in another version. */
export function findMissingPackages(folder) {
  const { packages } = readJson(path.join(folder, "package-lock.json"));
  return Object.keys(packages).filter((location) => {
    if (location === "") return false;
    const manifest = path.join(folder, location, "package.json");
    const { version, optional } = packages[location];
    return existsSync(manifest) ? readJson(manifest).version !== version : !optional;
  });
}

/** Makes node_modules agree with the lock file. */
export async function ensureDependenciesAsync() {
  if (findMissingPackages(root).length === 0) return;
  console.error("Installing dependencies…");
  // An outer npm hands its settings down, as in `npm pack --dry-run`, and may need its stdout to itself.
  const overrides = ["--include=dev", "--dry-run=false", "--global=false", "--json=false"];
  // The `prepare` script would come back here.
  const args = ["install", "--no-save", "--ignore-scripts", "--no-audit", "--no-fund", ...overrides];
  await runAsync("npm", args, { stdio: ["ignore", 2, 2], shell: process.platform === "win32" });
}
