import { mkdir, rename, writeFile } from "node:fs/promises";
import path from "node:path";
import { root } from "../../../scripts/project.js";

/** Replaces a file in one move, since another run may be reading it. */
export async function replaceFileAsync(file, text) {
  const draft = `${file}.${process.pid}.draft`;
  await mkdir(path.dirname(file), { recursive: true });
  await writeFile(draft, text);
  await rename(draft, file);
}

/** Writes a file as the project's Prettier would leave it. */
export async function writeFormattedAsync(file, text) {
  const { format, resolveConfig } = await import("prettier");
  const options = await resolveConfig(path.join(root, "package.json"));
  await replaceFileAsync(file, await format(text, { ...options, filepath: file }));
}
