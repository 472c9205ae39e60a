// Turns the examples of a page of the manual into one program.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/project.js";

export const listPages = () => [
  "README.md",
  ...readdirSync(path.join(root, "docs"), { recursive: true })
    .filter((file) => file.endsWith(".md"))
    .map((file) => `docs/${file}`),
];

export const readPage = (page) => readFileSync(path.join(root, page), "utf8");

export const examplesOf = (page) =>
  [...readPage(page).matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);

const IMPORT = /^import [^;]*;\n/gm;

export const importsOf = (sources) => sources.flatMap((code) => code.match(IMPORT) ?? []);

/**
 * Each example is a scope within the one before, so that it may use or shadow its names.
 * @param givens - the code that comes first, and defines what the examples take for granted
 */
export function joinExamples(givens, examples) {
  const all = [givens, ...examples];
  return [
    ...importsOf(all),
    ...all.map((code) => `{\n${code.replace(IMPORT, "")}`),
    "}".repeat(all.length),
  ].join("");
}
