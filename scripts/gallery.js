// The gallery's pages, for webpack.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import HtmlWebpackPlugin from "html-webpack-plugin";
import { format } from "prettier";
import Prism from "prismjs";
import loadLanguages from "prismjs/components/index.js";
import { root } from "./project.js";

const folder = path.join(root, "demos");
const read = (...parts) => readFileSync(path.join(folder, ...parts), "utf8");

const example = `const pool = await FluidVolume.CreateAsync("pool", { size }, scene);
pool.addBody(mesh);
pool.addView({ type: "tracers" });`;

loadLanguages("typescript");
const highlight = (code) => Prism.highlight(code.trim(), Prism.languages.typescript, "typescript");

/** Each demos/<name>.ts, as `{ name, title, summary, pictureAt }`, in order. Its screenshot is of the simulated time `pictureAt`. */
export function listDemos() {
  const demos = JSON.parse(read("gallery", "catalog.json"));
  const isListed = (file) => demos.some(({ name }) => file === `${name}.ts`);
  const unlisted = readdirSync(folder).find((file) => file.endsWith(".ts") && !isListed(file));
  if (unlisted) throw new Error(`Add demos/${unlisted} to demos/gallery/catalog.json.`);
  return demos;
}

/** A demo's source, laid out again for a narrow column. */
async function sourceOfAsync(name) {
  const code = await format(read(`${name}.ts`), { parser: "typescript", printWidth: 58 });
  const [imports] = /^(import [^;]*;\s*)*/.exec(code);
  return { imports: highlight(imports), source: highlight(code.slice(imports.length)) };
}

export function createPages(demos) {
  const page = (filename, template, chunks, templateParameters) =>
    new HtmlWebpackPlugin({
      filename,
      template: path.join(folder, "gallery", template),
      chunks,
      templateParameters,
      cache: false,
    });
  return [
    page("index.html", "index.html", [], { demos, example: highlight(example) }),
    page("noWebGpu.html", "noWebGpu.html", [], {}),
    ...demos.map(({ name, title }, index) => {
      const next = demos[(index + 1) % demos.length].name;
      return page(`${name}.html`, "page.html", [name], async () => ({
        name,
        title,
        next,
        ...(await sourceOfAsync(name)),
      }));
    }),
  ];
}
