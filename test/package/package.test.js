/* global demo, probe */
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { toolPath } from "../../scripts/commands.js";
import { readManifest, root } from "../../scripts/project.js";
import { wholeProgramAsync } from "../../scripts/wholeProgram.js";
import { launchChromeAsync } from "../support/browser/launch.js";
import { serveAsync } from "../support/browser/serve.js";
import { examplesOf, readPage } from "../support/docExamples.js";
import {
  createRepositoryAsync,
  installAsync,
  copyFiles,
  packAsync,
  writeFiles,
} from "../support/installedProject.js";
import { runInAsync, runToolAsync } from "../support/runProgram.js";

const timeout = 600_000;
const folder = mkdtempSync(path.join(tmpdir(), "fluid-user-"));
const { peerDependencies: peers } = readManifest();
let tarball, browser;

beforeAll(async () => {
  tarball = await packAsync(folder);
  ({ browser } = await launchChromeAsync());
}, timeout);

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
}, timeout);

/** Opens a page whose script sets `probe`, and returns what it is like after half a simulated second. */
async function runPageAsync(site) {
  const server = await serveAsync(site);
  const page = await browser.newPage();
  const problems = [];
  const failed = new Promise((resolve) => page.once("pageerror", resolve)).then(({ stack }) =>
    problems.push(stack),
  );
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on(
    "request",
    (request) =>
      new RegExp(`^(${server.url}|data:|blob:)`).test(request.url()) || problems.push(request.url()),
  );
  await page.goto(server.url);
  const isOver = () =>
    globalThis.probe?.pool.system.time > 0.5 &&
    probe.pool.scene.isReady() &&
    probe.pool.scene.getActiveMeshes().length > 1;
  await Promise.race([
    failed,
    page
      .waitForFunction(isOver, { timeout: 120_000, polling: 100 })
      .catch(({ message }) => problems.push(message)),
  ]);
  const seen =
    problems.length === 0 &&
    (await page.evaluate(() => ({ y: probe.mesh.position.y, lift: probe.pool.bodies[0].buoyancy.y })));
  await page.close();
  await server.closeAsync();
  return { problems, ...seen };
}

const EXPOSE = "Object.assign(globalThis, { probe: { pool, mesh } });\n";
const page = (scripts) => `<!doctype html><canvas width="200" height="150"></canvas>${scripts}`;

/** The README's example needs no package but Babylon's core. The other has Havok and the panel. */
const PROGRAMS = {
  readme: `
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import "@babylonjs/core/Materials/standardMaterial.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { Scene } from "@babylonjs/core/scene.js";
const engine = new WebGPUEngine(document.querySelector("canvas")!);
await engine.initAsync();
const scene = new Scene(engine);
new FreeCamera("camera", new Vector3(0, 0, -6), scene);
const mesh = CreateSphere("ball", { diameter: 0.6 }, scene);
engine.runRenderLoop(() => scene.render());
${examplesOf("README.md")[0]}${EXPOSE}`,
  whole: `${examplesOf("docs/getting-started.md")[0]}${examplesOf("docs/panel.md")[0]}${EXPOSE}`,
};

/** A ball 0.6 m across displaces 113 kg of water. */
const BUOYANCY = expect.closeTo(1100, -2);
/** With half of that as added mass it sinks 0.2 m in half a second, where it would fall 1.2 m in a vacuum. */
function expectSinking({ y, ...rest }) {
  expect(rest).toEqual({ problems: [], lift: BUOYANCY });
  expect(y).toBeGreaterThan(0.4);
  expect(y).toBeLessThan(0.9);
}

const BUNDLERS = {
  async vite(project) {
    writeFiles(project, { "index.html": page('<script type="module" src="/main.js"></script>') });
    await runToolAsync(project, ["vite"], "build", "--target", "es2022", "--outDir", "site");
  },
  async webpack(project) {
    await runToolAsync(
      project,
      ["webpack-cli"],
      "./main.js",
      "--mode",
      "production",
      "--output-path",
      "site",
    );
    writeFiles(path.join(project, "site"), { "index.html": page('<script src="main.js"></script>') });
  },
};

const PROJECTS = [
  { source: "tarball", bundler: "vite", babylon: "newest", program: "readme" },
  { source: "tarball", bundler: "webpack", babylon: "oldest", program: "whole" },
  { source: "git", bundler: "vite", babylon: "oldest", program: "readme" },
  { source: "git", bundler: "webpack", babylon: "newest", program: "readme" },
  { source: "tarball", bundler: "vite", babylon: "newest", program: "whole" },
].map((project) => ({ ...project, name: Object.values(project).join(" ") }));

test.each(PROJECTS)(
  "from a $source, with $bundler and the $babylon Babylon, the $program example compiles and runs",
  async ({ source, bundler, babylon, program, name }) => {
    const project = path.join(folder, name.replaceAll(" ", "-"));
    const wanted = ["core", ...(program === "whole" ? ["gui", "havok"] : [])].map(
      (one) => `@babylonjs/${one}`,
    );
    const versions = wanted.map((one) => `${one}@${babylon === "oldest" ? peers[one].slice(1) : peers[one]}`);
    await installAsync(
      project,
      ...versions,
      source === "git" ? await createRepositoryAsync(mkdtempSync(path.join(folder, "git-"))) : tarball,
    );
    const installed = (await runInAsync(project, "npm", "ls", "--all", "--parseable")).match(
      /(?<=node_modules\/)(@babylonjs\/\w+|webgpu)$/gm,
    );
    expect(installed.sort()).toEqual(wanted);

    const compilerOptions = {
      strict: true,
      module: "ESNext",
      moduleResolution: "Bundler",
      target: "ES2022",
      skipLibCheck: true,
    };
    writeFiles(project, {
      "main.ts": PROGRAMS[program],
      "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.ts"] }),
    });
    await runToolAsync(project, ["typescript", "tsc"]);
    await BUNDLERS[bundler](project);
    const seen = await runPageAsync(path.join(project, "site"));
    if (program === "whole") expectSinking(seen);
    else expect(seen).toEqual({ problems: [], y: 0, lift: BUOYANCY });
  },
  timeout,
);

test(
  "the script-tag build runs on the globals of Babylon, its GUI and Havok",
  async () => {
    const site = path.join(folder, "plain");
    const tags = /```html\n(.*?)```/s.exec(readPage("docs/getting-started.md"))[1];
    const program = PROGRAMS.whole
      .replace(/^import "@.*\n|^import HavokPhysics.*\n/gm, "")
      .replace(
        /^import (\{.*\}) from "(.*)";/gm,
        (_, names, from) => `const ${names} = ${from.startsWith("@") ? "BABYLON" : "ImmersedFluid"};`,
      )
      .replace(")!)", "))");
    const extras =
      'pool.addView({ type: "streamlines", legend: true }); pool.addView({ type: "slice", gizmo: true });';
    writeFiles(site, { "index.html": page(`${tags}<script type="module">${program}${extras}</script>`) });
    const havok = ["HavokPhysics_umd.js", "HavokPhysics.wasm"].map(
      (file) => `@babylonjs/havok/lib/umd/${file}`,
    );
    copyFiles(site, [
      ...["babylonjs/babylon.js", "babylonjs-gui/babylon.gui.min.js", ...havok].map((file) =>
        path.join(root, "node_modules", file),
      ),
      path.join(path.dirname(tarball), readManifest().unpkg),
    ]);
    expectSinking(await runPageAsync(site));
  },
  timeout,
);

/** Starts Vite's development server in a project, on a free port of the loopback. Returns its address and its process. */
function serveWithViteAsync(project) {
  const args = [path.join(root, toolPath("vite")), "--host", "127.0.0.1", "--port", "0"];
  const vite = spawn(process.execPath, args, { cwd: project, env: { ...process.env, NO_COLOR: "1" } });
  return new Promise((resolve, reject) => {
    vite.on("exit", () => reject(new Error("Vite has stopped.")));
    vite.stdout.on("data", (text) => {
      const [url] = /http:\S+/.exec(text) ?? [];
      if (url) resolve({ url, vite });
    });
  });
}

test(
  "two demos that are copied as whole programs run in a new Vite project, by their own instructions",
  async () => {
    const project = path.join(folder, "copied");
    const programs = {
      splash: await wholeProgramAsync("splash"),
      validation: await wholeProgramAsync("validation"),
    };
    const packages = Object.values(programs).flatMap((code) =>
      /npm install (.*) path/.exec(code)[1].split(" "),
    );
    await installAsync(project, ...new Set(packages), tarball);
    mkdirSync(path.join(project, "src"));
    for (const [name, code] of Object.entries(programs)) {
      const markup = `<!doctype html><div id="app"></div><script type="module" src="/src/${name}.js"></script>`;
      writeFiles(project, { [`src/${name}.js`]: code, [`${name}.html`]: markup });
    }
    const { url, vite } = await serveWithViteAsync(project);
    try {
      for (const name of Object.keys(programs)) {
        const [tab, problems] = [await browser.newPage(), []];
        await tab.setViewport({ width: 320, height: 480 });
        tab.on("pageerror", ({ message }) => problems.push(message));
        tab.on(
          "request",
          (request) => /^(http:..127.0.0.1|data:|blob:)/.test(request.url()) || problems.push(request.url()),
        );
        await tab.goto(`${url}${name}.html`, { timeout: 200_000 });
        const isOver = () =>
          globalThis.demo?.volume.system.time > 0.1 || /stopped/.test(document.body.innerText);
        await tab.waitForFunction(isOver, { timeout: 200_000, polling: 200 });
        const seen = await tab.evaluate(() => [
          document.querySelector("#message").textContent,
          globalThis.demo && demo.scene.isReady(),
        ]);
        expect([...seen, problems]).toEqual(["", true, []]);
        await tab.close();
      }
    } finally {
      vite.kill();
    }
  },
  timeout,
);

test(
  "publint and attw find nothing",
  async () => {
    expect(await runToolAsync(folder, ["publint"], "run", tarball, "--strict")).toMatch(/All good/);
    expect(
      await runToolAsync(folder, ["@arethetypeswrong/cli", "attw"], tarball, "--profile", "esm-only"),
    ).toMatch(/node16 \(from ESM\)/);
  },
  timeout,
);

/**
 * The gzipped kilobytes of a program that takes some names from the root: at first, once it has a volume with tracers,
 * and in all; and its code.
 */
async function weighAsync(names) {
  const project = mkdtempSync(path.join(folder, "size-"));
  writeFiles(project, {
    "main.js": `export ${names} from ${JSON.stringify(path.join(path.dirname(tarball), "dist/plugin/index.js"))};`,
    "vite.config.mjs": `export default { build: { minify: true, target: "es2022", manifest: true, modulePreload: false,
      rollupOptions: { input: "main.js", external: [/^@babylonjs/], preserveEntrySignatures: "strict" } } };`,
  });
  await runToolAsync(project, ["vite"], "build");
  const output = path.join(project, "dist");
  const chunks = JSON.parse(readFileSync(path.join(output, ".vite/manifest.json"), "utf8"));
  const weigh = (files) =>
    files.reduce((sum, file) => sum + gzipSync(readFileSync(path.join(output, file))).length / 1000, 0);
  const needed = (key) => [chunks[key].file, ...(chunks[key].imports ?? []).flatMap(needed)];
  const fetched = Object.keys(chunks).filter(
    (key) =>
      ["main", "runtime", "tracers"].includes(chunks[key].name) &&
      (chunks[key].isEntry || chunks[key].isDynamicEntry),
  );
  const files = readdirSync(path.join(output, "assets")).map((file) => `assets/${file}`);
  return {
    code: files.map((file) => readFileSync(path.join(output, file), "utf8")).join(""),
    first: weigh([...new Set(needed("main.js"))]),
    withTracers: weigh([...new Set(fetched.flatMap(needed))]),
    all: weigh(files),
  };
}

test(
  "the root entry is under 80 kB, and what is not imported is not bundled",
  async () => {
    const [whole, volume, gait] = [
      await weighAsync("*"),
      await weighAsync("{ FluidVolume }"),
      await weighAsync("{ TravellingWave }"),
    ];
    if (process.env.SHOW_SIZES) console.table([whole, volume, gait], ["first", "withTracers", "all"]);
    expect(whole.first).toBeLessThan(80);
    expect(volume.all).toBeLessThan(whole.all - 5);
    expect(volume.withTracers).toBeGreaterThan(volume.first + 100);
    expect(volume.withTracers).toBeLessThan(volume.all - 60);
    // The second is the sodium conductance of a cell model in the tissue entry, and the third is read by the files entry.
    expect(["INVALID_OPTION", "14.838", "$MeshFormat"].filter((word) => whole.code.includes(word))).toEqual([
      "INVALID_OPTION",
    ]);
    expect(gait.all).toBeLessThan(8);
  },
  timeout,
);
