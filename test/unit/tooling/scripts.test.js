import { readdirSync } from "node:fs";
import path from "node:path";
import { findMissingPackages } from "../../../scripts/dependencies.js";
import { removeOrphans } from "../../../scripts/dist.js";
import { ensureChromeAsync } from "../../../scripts/ensureChrome.js";
import { findChrome } from "../../../scripts/findChrome.js";
import { useScratchFolders } from "../../support/scratchFolder.js";

const createFolder = useScratchFolders();

test("a package is missing when absent or of another version than the lock's, unless it is optional", () => {
  const packages = {
    "": { version: "1.0.0" },
    "node_modules/current": { version: "1.0.0" },
    "node_modules/outdated": { version: "2.0.0" },
    "node_modules/absent": { version: "1.0.0" },
    "node_modules/optional": { version: "1.0.0", optional: true },
  };
  const folder = createFolder({
    "package-lock.json": JSON.stringify({ packages }),
    "node_modules/current/package.json": '{ "version": "1.0.0" }',
    "node_modules/outdated/package.json": '{ "version": "1.0.0" }',
  });
  expect(findMissingPackages(folder)).toEqual(["node_modules/outdated", "node_modules/absent"]);
});

test("a build keeps only the output of sources that exist", () => {
  const outputs = [
    "src/kept.js",
    "src/kept.d.ts",
    "src/gone.js",
    "src/gone.d.ts",
    "old/gone.js",
    "notes.txt",
  ];
  const folder = createFolder({
    "src/kept.ts": "",
    ...Object.fromEntries(outputs.map((file) => [`dist/${file}`, ""])),
  });
  removeOrphans(path.join(folder, "dist"), folder);
  expect(readdirSync(path.join(folder, "dist"))).toEqual(["src"]);
  expect(readdirSync(path.join(folder, "dist/src")).sort()).toEqual(["kept.d.ts", "kept.js"]);
});

describe("Chrome", () => {
  const command = process.platform === "win32" ? "chromium.exe" : "chromium";

  test("is taken from CHROME_PATH before PATH", () => {
    const folder = createFolder({ [command]: "#!", chosen: "#!" });
    expect(findChrome({ PATH: folder })).toBe(path.join(folder, command));
    expect(findChrome({ PATH: folder, CHROME_PATH: path.join(folder, "chosen") })).toMatch(/chosen$/);
  });

  test("is not looked for elsewhere when CHROME_PATH is wrong", () => {
    const folder = createFolder({ [command]: "#!" });
    expect(() => findChrome({ PATH: folder, CHROME_PATH: folder })).toThrow(/CHROME_PATH/);
  });

  const failing = () => Promise.reject(new Error("no network"));
  const working = () => Promise.resolve("installed");

  test("is installed only when none is found, by the first installer that works", async () => {
    expect(await ensureChromeAsync({ find: () => "found", installers: [working] })).toBe("found");
    expect(await ensureChromeAsync({ find: () => undefined, installers: [failing, working] })).toBe(
      "installed",
    );
  });

  test("that cannot be installed gives the cause and the cure", async () => {
    const attempt = ensureChromeAsync({ find: () => undefined, installers: [failing] });
    await expect(attempt).rejects.toThrow(/no network.*set CHROME_PATH/s);
  });
});
