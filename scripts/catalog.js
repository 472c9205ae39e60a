import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { root } from "./project.js";

export const demosFolder = path.join(root, "demos");

export const readDemoFile = (...parts) => readFileSync(path.join(demosFolder, ...parts), "utf8");

/** The front page's groups, as `{ title, demos }`. docs/gallery.md says what a demo's entry holds. */
export const listGroups = () => JSON.parse(readDemoFile("gallery", "catalog.json"));

/** The entry of each demos/<name>.ts, in order. */
export function listDemos() {
  const demos = listGroups().flatMap((group) => group.demos);
  const isListed = (file) => demos.some(({ name }) => file === `${name}.ts`);
  const unlisted = readdirSync(demosFolder).find((file) => file.endsWith(".ts") && !isListed(file));
  if (unlisted) throw new Error(`Add demos/${unlisted} to demos/gallery/catalog.json.`);
  return demos;
}
