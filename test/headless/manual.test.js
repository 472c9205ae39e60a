import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/project.js";
import { examplesOf, joinExamples, listPages } from "../support/docExamples.js";
import { runInAsync, runProgramAsync, runToolAsync } from "../support/runProgram.js";
import { givensOf } from "./givens.js";

const timeout = 900_000;
/** Within the package, whose own name therefore resolves. */
const folder = path.join(root, ".cache", "examples");
const pages = listPages().filter((page) => examplesOf(page).length > 0);
const nameOf = (page) => path.basename(page, ".md");
/** Other tests run these in Chrome. */
const NEED_A_BROWSER = ["getting-started", "panel", "video"];

test(
  "the examples compile, with strict types",
  async () => {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    for (const page of pages) {
      const examples = examplesOf(page);
      writeFileSync(
        path.join(folder, `${nameOf(page)}.ts`),
        joinExamples(givensOf(page, examples), examples),
      );
    }
    const compilerOptions = {
      strict: true,
      module: "NodeNext",
      target: "ES2022",
      skipLibCheck: true,
      types: ["node"],
      rootDir: ".",
    };
    writeFileSync(path.join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    const stdout = await runToolAsync(folder, ["typescript", "tsc"]);
    expect(stdout).toBe("");
  },
  timeout,
);

test.each(pages.map(nameOf).filter((name) => !NEED_A_BROWSER.includes(name)))(
  "the examples of %s run, and the process ends by itself",
  async (name) => {
    const env = {};
    if (name === "swimmers")
      env.FISH_URL = (await import("../support/scenes/riggedFish.js")).createRiggedFishUrl();
    const watcher = pathToFileURL(path.join(root, "test", "headless", "watchExample.js")).href;
    const { stdout } = await runProgramAsync(process.execPath, ["--import", watcher, `${name}.js`], {
      cwd: folder,
      env,
    });
    expect(stdout).toMatch(/finished\n$/);
  },
  timeout,
);

test(
  "the sweep writes rows of CSV, in which lift changes sign with the angle",
  async () => {
    const args = ["examples/angleOfAttack.js", "--header", "--cells", "12", "--time", "1", "-8", "8"];
    const { stdout, stderr } = await runProgramAsync(process.execPath, args, { cwd: root });
    const [header, down, up] = stdout
      .trim()
      .split("\n")
      .map((row) => row.split(","));
    expect(header).toEqual(["angle_deg", "lift_coefficient", "drag_coefficient"]);
    expect(Number(up[1])).toBeGreaterThan(0.3);
    expect([down[1] / up[1], down[2] / up[2]]).toEqual([expect.closeTo(-1, 1), expect.closeTo(1, 1)]);
    expect(stderr).toMatch(/8° .* 100%/);
    await expect(runInAsync(root, process.execPath, args[0], "steep")).rejects.toThrow(
      /Give angles in degrees/,
    );
  },
  timeout,
);
