// The gallery's pages, for webpack.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import HtmlWebpackPlugin from "html-webpack-plugin";
import { format } from "prettier";
import Prism from "prismjs";
import loadLanguages from "prismjs/components/index.js";
import webpack from "webpack";
import { demosFolder, listDemos, listGroups, readDemoFile } from "./catalog.js";
import { tarballName, wholeProgramAsync } from "./wholeProgram.js";

/** The demo that demos/gallery/frontPage.ts runs. */
const HERO = "wake";

const example = `const pool = await FluidVolume.CreateAsync("pool", { size }, scene);
pool.addBody(mesh);
pool.addView({ type: "tracers" });`;
const wholeExample = `import { FluidVolume } from "babylon-immersed-fluid";

const size = new Vector3(2, 3, 2); // in metres, of water
${example}`;

loadLanguages("typescript");
const highlight = (code) => Prism.highlight(code.trim(), Prism.languages.typescript, "typescript");

const inGallery = (file) => path.join(demosFolder, "gallery", file);
const ifPresent = (file) => (existsSync(inGallery(file)) ? file : "");
const mediaOf = (name) => ({
  picture: ifPresent(`pictures/${name}.jpg`),
  clip: ifPresent(`clips/${name}.webm`),
});

/** A page shows it without running the demo. */
function captionOf(name) {
  const found = /^run(?:Demo|Page)\(\s*(".*"),$/m.exec(readDemoFile(`${name}.ts`));
  if (!found) throw new Error(`demos/${name}.ts must call runDemo with its caption, as a plain string.`);
  return JSON.parse(found[1]);
}

/** A demo's source, laid out again for a narrow column. */
async function sourceOfAsync(name) {
  const code = await format(readDemoFile(`${name}.ts`), { parser: "typescript", printWidth: 88 });
  const [imports] = /^(import [^;]*;\s*)*/.exec(code);
  return { imports: highlight(imports), source: highlight(code.slice(imports.length)) };
}

function page(filename, template, chunk, parametersAsync) {
  const [stage, recording] = ["stage", "recording"].map((part) => readDemoFile("gallery", `${part}.html`));
  return new HtmlWebpackPlugin({
    filename,
    template: inGallery(template),
    chunks: [chunk],
    templateParameters: async () => ({ stage, recording, ...(await parametersAsync()) }),
    cache: false,
  });
}

const frontPage = () =>
  page("index.html", "index.html", "frontPage", () => ({
    groups: listGroups().map(({ title, demos }) => ({
      title,
      demos: demos.map((demo) => ({ ...demo, ...mediaOf(demo.name) })),
    })),
    hero: { name: HERO, caption: captionOf(HERO), ...mediaOf(HERO) },
    example: highlight(example),
    wholeExample: highlight(wholeExample),
    tarball: tarballName(),
  }));

const demoPage = (demo, index, demos) =>
  page(`${demo.name}.html`, "page.html", "demoPage", async () => ({
    demo,
    next: demos[(index + 1) % demos.length].name,
    caption: captionOf(demo.name),
    story: demo.story ? readDemoFile(demo.story) : "",
    program: await wholeProgramAsync(demo.name),
    ...mediaOf(demo.name),
    ...(await sourceOfAsync(demo.name)),
  }));

/** Copies the pictures and the clips. */
function emitMedia({ hooks }) {
  hooks.thisCompilation.tap("media", (compilation) => {
    for (const file of listDemos().flatMap(({ name }) => Object.values(mediaOf(name)).filter(Boolean))) {
      compilation.emitAsset(file, new webpack.sources.RawSource(readFileSync(inGallery(file))));
    }
  });
}

export const createPages = () => [frontPage(), ...listDemos().map(demoPage), emitMedia];
