import { execFileSync, spawnSync } from "node:child_process";
import path from "node:path";
import { toolPath } from "../../../scripts/commands.js";
import { root } from "../../../scripts/project.js";
import { useScratchFolders } from "../../support/scratchFolder.js";

const forbidden = [
  ["src/step/a.ts", 'import "../../plugin/index.js";'],
  ["src/step/a.ts", 'await import("../../plugin/index.js");'],
  ["src/a.ts", 'import type { Scene } from "@babylonjs/core/scene.js";'],
  ["src/a.ts", 'type A = import("@babylonjs/core/Meshes/mesh.js").Mesh;'],
  ["src/a.ts", 'import "@babylonjs/core/Physics/v2/physicsBody.js";'],
  ["src/a.ts", 'import "@babylonjs/core";'],
  ["src/gpu/babylonInternals.ts", 'import "@babylonjs/havok";'],
  ["plugin/a.ts", 'export * from "../demos/tank.js";'],
  ["demos/a.ts", 'import "../plugin/index.js";'],
  ["demos/shared/a.ts", 'import "../../src/fluidError.js";'],
  ["plugin/a.ts", "engine._device;"],
  ["plugin/a.ts", 'engine["_device"];'],
  ["demos/a.ts", "const { _device } = engine;"],
  ["plugin/sceneInternals.ts", "class A { private _b = 1; }"],
  ["src/a.ts", "class A { constructor(private _b: number) {} }"],
];
const allowed = [
  ["src/a.ts", 'import "@babylonjs/core/Compute/computeShader.js";'],
  ["plugin/a.ts", 'import "../src/fluidError.js"; import "@babylonjs/core/scene.js";'],
  ["demos/a.ts", 'import "babylon-immersed-fluid"; import "./shared/page.js";'],
  ["src/gpu/babylonInternals.ts", "engine._device;"],
  ["plugin/sceneInternals.ts", "scene._physicsEngine;"],
  ["plugin/havok/havokInternals.ts", "plugin._hknp;"],
];

// ESLint loads slowly in jest's sandbox, so it runs outside. The files do not exist, so they have no types.
const countViolations = `
  import { ESLint } from "eslint";
  import tseslint from "typescript-eslint";
  const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });
  const counts = [];
  for (const [filePath, code] of JSON.parse(process.argv[1])) {
    const [{ messages }] = await eslint.lintText(code, { filePath });
    counts.push(messages.filter(({ ruleId }) => ruleId.startsWith("no-restricted")).length);
  }
  console.log(JSON.stringify(counts));`;

test("the linter keeps imports one way, and Babylon's internals in their adapters", () => {
  const samples = [...forbidden, ...allowed];
  const args = ["--input-type=module", "--eval", countViolations, JSON.stringify(samples)];
  const counts = JSON.parse(execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" }));
  expect(samples.filter((_, index) => counts[index] > 0)).toEqual(forbidden);
});

/** Files, each with those that it imports, which between them break every rule of the architecture. */
const TANGLE = {
  "src/grid/a": ["./b"],
  "src/grid/b": ["./a"],
  "plugin/mesh/a": ["../havok/a"],
  "plugin/havok/a": [],
  "plugin/havok/b": ["../mesh/b"],
  "plugin/mesh/b": [],
  "plugin/clock/a": ["../options/a"],
  "plugin/options/a": ["../soft/a"],
  "plugin/soft/a": [],
  "src/terms/one/a": ["../two/a"],
  "src/terms/two/a": [],
  "plugin/gui/a": ["../tissue/a"],
  "plugin/tissue/a": ["../video/a"],
  "plugin/video/a": [],
  "plugin/volume/a": ["../node/a", "../gui/a", "./missing"],
  "plugin/node/a": [],
};

const createFolder = useScratchFolders();

test("each rule of the architecture catches an import of types that breaks it", async () => {
  const textOf = (imports) =>
    [
      ...imports.map((other, at) => `import type { A as A${at} } from "${other}.js";`),
      "export type A = 1;",
    ].join("\n");
  const cwd = createFolder(
    Object.fromEntries(Object.entries(TANGLE).map(([name, imports]) => [`${name}.ts`, textOf(imports)])),
  );
  const config = path.join(root, ".dependency-cruiser.js");
  const args = [
    path.join(root, toolPath("dependency-cruiser", "depcruise")),
    "--config",
    config,
    "--output-type",
    "json",
    "src",
    "plugin",
  ];
  const { summary } = JSON.parse(spawnSync(process.execPath, args, { cwd, encoding: "utf8" }).stdout);
  const {
    default: { forbidden: rules },
  } = await import("../../../.dependency-cruiser.js");
  expect(new Set(summary.violations.map(({ rule }) => rule.name))).toEqual(
    new Set(rules.map(({ name }) => name)),
  );
}, 60_000);
