// A demo with the helpers that it uses, as one file for a new Vite project.
import { readFileSync } from "node:fs";
import path from "node:path";
import { rollup } from "rollup";
import ts from "typescript";
import { demosFolder, readDemoFile } from "./catalog.js";
import { readManifest } from "./project.js";

const compilerOptions = { target: "ES2022", module: "ESNext", verbatimModuleSyntax: true };
const compiled = new Map();

const typeScript = {
  name: "TypeScript",
  resolveId: (source, importer) => importer && path.resolve(importer, "..", source.replace(/\.js$/, ".ts")),
  load(file) {
    const code = readFileSync(file, "utf8");
    if (!compiled.has(code)) compiled.set(code, ts.transpileModule(code, { compilerOptions }).outputText);
    return compiled.get(code);
  },
};

export const tarballName = () => `${readManifest().name}-${readManifest().version}.tgz`;

function instructions(imports) {
  const packages = new Set(imports.map((source) => /^(@[^/]+\/)?[^/]+/.exec(source)[0]));
  packages.delete(readManifest().name);
  return `// To run this:
//   npm create vite@latest demo -- --template vanilla
//   cd demo
//   npm install ${[...packages].sort().join(" ")} path/to/${tarballName()}
// Save it as src/main.js, and run: npm run dev
// The demo itself is at the end, after its helpers.`;
}

/** Vite's development server moves a package's code away from its WebAssembly, so the program says where that is. */
const locateHavok = (code) =>
  code.replace(
    "HavokPhysics()",
    'HavokPhysics({ locateFile: () => new URL("../node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm", import.meta.url).href })',
  );

export async function wholeProgramAsync(name) {
  const bundle = await rollup({
    input: path.join(demosFolder, `${name}.ts`),
    external: (source, importer) =>
      importer !== undefined && !source.startsWith(".") && !path.isAbsolute(source),
    plugins: [typeScript],
  });
  const [{ code, imports }] = (await bundle.generate({ inlineDynamicImports: true })).output;
  const [importLines] = /^(import [^;]*;\n)*/.exec(code);
  const style = readDemoFile("gallery", "stage.css").replace(/\/\*.*?\*\//gs, "");
  const page = `<style>${style}</style><div id="player">${readDemoFile("gallery", "stage.html")}</div>`;
  return [
    instructions(imports),
    importLines + (imports.includes("uplot") ? 'import "uplot/dist/uPlot.min.css";\n' : ""),
    `document.body.innerHTML = \`${page.replace(/\s+/g, " ")}\`;`,
    locateHavok(code.slice(importLines.length)),
  ].join("\n");
}
