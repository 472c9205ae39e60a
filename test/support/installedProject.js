// The package, as a new user gets it outside the checkout.
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { readManifest, root } from "../../scripts/project.js";
import { runInAsync, runToolAsync } from "./runProgram.js";

/** Packs dist/ as it is, from a copy: `npm pack` here would build it again under the other tests. Returns the tarball. */
export async function packAsync(folder) {
  await runToolAsync(root, ["webpack-cli"], "--config", "scripts/bundle.config.js");
  const copy = path.join(folder, "package");
  const manifest = readManifest();
  for (const name of [...manifest.files, "README.md", "LICENSE"])
    cpSync(path.join(root, name), path.join(copy, name), { recursive: true });
  writeFileSync(path.join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: undefined }));
  const [{ filename }] = JSON.parse(await runInAsync(copy, "npm", "pack", "--json"));
  return path.join(copy, filename);
}

/** A repository with the files that the checkout has now. Returns its URL. */
export async function createRepositoryAsync(folder) {
  const copy = path.join(folder, "repository");
  const files = (
    await runInAsync(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
  ).split("\0");
  for (const file of files.filter((one) => one && existsSync(path.join(root, one))))
    cpSync(path.join(root, file), path.join(copy, file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Copy"]])
    await runInAsync(copy, "git", ...args);
  return `git+${pathToFileURL(copy).href}`;
}

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
}

/** An empty project, in which npm installs some packages. */
export async function installAsync(folder, ...packages) {
  writeFiles(folder, { "package.json": JSON.stringify({ name: "user", private: true, type: "module" }) });
  await runInAsync(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", ...packages);
}

/** Puts files that a page loads side by side, under their own names. */
export const copyFiles = (folder, files) =>
  files.forEach((file) => cpSync(file, path.join(folder, path.basename(file))));
