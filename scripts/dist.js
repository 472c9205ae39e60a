import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { runNodeAsync, toolPath } from "./commands.js";
import { root } from "./project.js";

/** The package, and then the demos' scenes that the benchmark and the validation share. */
const projects = ["tsconfig.build.json", "tsconfig.scenes.json"];
const inputs = ["src", "plugin", "demos", ...projects, "package-lock.json"];
const outputs = ["dist", "build/demos"];
const stampFile = path.join(root, ".cache", "dist.stamp");

/** Every file at or below a path. */
function listFiles(location) {
  if (!existsSync(location)) return [];
  if (!statSync(location).isDirectory()) return [location];
  return readdirSync(location).flatMap((name) => listFiles(path.join(location, name)));
}

function fingerprint(locations) {
  const hash = createHash("sha256");
  for (const file of locations.flatMap((location) => listFiles(path.join(root, location)))) {
    hash.update(path.relative(root, file)).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Removes from `outputFolder` whatever no TypeScript file of `sourceFolder` compiles to. */
export function removeOrphans(outputFolder, sourceFolder) {
  for (const entry of readdirSync(outputFolder, { withFileTypes: true })) {
    const output = path.join(outputFolder, entry.name);
    if (entry.isDirectory()) {
      removeOrphans(output, path.join(sourceFolder, entry.name));
      if (readdirSync(output).length === 0) rmdirSync(output);
    } else {
      const stem = /^(.*?)\.(js|d\.ts)$/.exec(entry.name)?.[1];
      if (!stem || !existsSync(path.join(sourceFolder, `${stem}.ts`))) rmSync(output);
    }
  }
}

/** Compiles dist/ in place, so that a program running from it is not disturbed. */
export async function buildDistAsync() {
  const compiledInputs = fingerprint(inputs);
  for (const project of projects) await runNodeAsync([toolPath("typescript", "tsc"), "-p", project]);
  removeOrphans(path.join(root, "dist"), root);
  // Imported late, since on a fresh clone TypeScript is not installed when this file is loaded.
  const { stripWgsl } = await import("./stripWgsl.js");
  for (const file of listFiles(path.join(root, "dist")).filter((name) => name.endsWith(".js"))) {
    const code = readFileSync(file, "utf8");
    if (code.includes("wgsl")) writeFileSync(file, stripWgsl(code));
  }
  mkdirSync(path.dirname(stampFile), { recursive: true });
  writeFileSync(stampFile, compiledInputs + fingerprint(outputs));
}

/** Builds, unless the sources and dist/ are both as the last good build left them. */
export async function refreshDistAsync() {
  const stamp = existsSync(stampFile) && readFileSync(stampFile, "utf8");
  if (stamp !== fingerprint(inputs) + fingerprint(outputs)) await buildDistAsync();
}
