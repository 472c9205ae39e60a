import { execFileSync } from "node:child_process";
import path from "node:path";
import { toolPath } from "../../../scripts/commands.js";
import { root } from "../../../scripts/project.js";

function listFiles(tier) {
  const options = { cwd: root, encoding: "utf8", env: { ...process.env, TEST_TIER: tier } };
  const files = execFileSync(process.execPath, [toolPath("jest"), "--listTests"], options)
    .trim()
    .split("\n");
  return files.map((file) => path.relative(root, file).replaceAll("\\", "/")).sort();
}

test("every test file is in a tier, and only those that divide the cases are in both", () => {
  const [all, quick, slow, firefox] = ["", "quick", "slow", "firefox"].map(listFiles);
  expect([...new Set([...quick, ...slow, ...firefox])].sort()).toEqual(all);
  expect(quick.filter((file) => slow.includes(file))).toEqual([
    "test/browser/cases.test.js",
    "test/headless/casesAToM.test.js",
    "test/headless/casesNToZ.test.js",
  ]);
});
