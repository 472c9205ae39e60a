import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { root } from "../../../scripts/project.js";
import { openChildHost } from "../../support/cases/childHost.js";
import { findNodeDriver } from "../../support/nodeDriver.js";
import { useScratchFolders } from "../../support/scratchFolder.js";

const createFolder = useScratchFolders();

function run(...args) {
  const command = ["test/validation/run.js", "--from", "test/support/fixtures", ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: root, encoding: "utf8" });
  return { status, output: stdout + stderr };
}

test.each([
  ["by default", []],
  ["in Chrome", ["--browser"]],
])("%s, every kind of fault misses and leaves the later cases sound", (_, flags) => {
  const { status, output } = run("faulty", "malformed", "sound", ...flags);
  expect(output).toContain("Failed: misses, informs, throws, rejects, logsError, misusesGpu, malformed\n");
  expect(output).toContain("4 of 11 cases passed");
  for (const cause of [
    "thrown on",
    "rejected on",
    "logged on",
    "WebGPU error",
    "default export",
    "a logged line",
  ]) {
    expect(output).toContain(cause);
  }
  expect(status).toBe(1);
});

test("a case that never ends is given up", () => {
  expect(run("hangs", "--timeout", "0.2")).toEqual({
    status: 1,
    output: expect.stringContaining("did not finish"),
  });
});

test("a benchmark may report a figure with no target", () => {
  expect(run("--bench")).toEqual({ status: 0, output: expect.stringContaining("1 of 1 cases passed") });
});

test.each(["--quick", "--shard=3/2"])("the option %s gives the usage", (option) => {
  expect(run(option)).toEqual({ status: 1, output: expect.stringContaining("Usage:") });
});

const caseFile = (members, measured = 1) =>
  `export default { title: "a claim", kind: "exact", ${members} run: () => [{ label: "drag", measured: ${measured}, atMost: 1 }] };`;

function createCases(files) {
  const entries = Object.entries(files).map(([name, code]) => [`validation/cases/${name}.js`, code]);
  return createFolder({ "package.json": '{ "type": "module" }', ...Object.fromEntries(entries) });
}

test("a known miss does not fail the run, until it moves", () => {
  const pinned = 'missNote: "coarse", pins: { drag: { reference: 2, tolerance: 0.01 } },';
  const from = createCases({ known: caseFile(pinned, 2), moved: caseFile(pinned, 2.1) });
  expect(run("--from", from, "known")).toEqual({
    status: 0,
    output: expect.stringMatching(/MISS +drag.*Known misses, as pinned: known/s),
  });
  expect(run("--from", from)).toEqual({
    status: 1,
    output: expect.stringMatching(/is 2.1, but is pinned to 2 ± 1%.*Failed: moved\n/s),
  });
});

test("only stale cases run, shortest first, and shards share them", () => {
  const from = createCases(Object.fromEntries(["a", "b", "c", "d"].map((name) => [name, caseFile("")])));
  const unhashed = (seconds) =>
    JSON.stringify({ passed: true, device: "GPU", seconds, grids: [], rows: [], problems: [], plots: [] });
  const folder = createFolder(
    Object.fromEntries([30, 20, 10].map((seconds, i) => [`records/${"abc"[i]}.json`, unhashed(seconds)])),
  );
  const namesOf = (pattern, ...args) =>
    run("--from", from, "--record", path.join(folder, "records"), ...args).output.match(pattern);
  const ran = /^\w(?=: a claim)/gm;
  expect(namesOf(ran, "--stale", "--shard", "1/2")).toEqual(["c", "a"]);
  expect(namesOf(/^\w(?= .*stale)/gm, "--list")).toEqual(["b", "d"]);
  expect(readFileSync(path.join(folder, "records/b.json"), "utf8")).toBe(unhashed(20));
  expect(namesOf(ran, "--stale")).toEqual(["d", "b"]);
  expect(namesOf(ran, "--stale")).toBeNull();
});

// Where Node has no driver, the cases run in Chrome instead.
for (const driver of [findNodeDriver()].filter(Boolean)) {
  test("a child process reports a miss and its own death, and the next case gets a new one", async () => {
    const cases = { misses: caseFile("", 2), dies: caseFile("", "process.exit(3)"), passes: caseFile("") };
    const [from, host, results] = [createCases(cases), openChildHost(driver), []];
    for (const name of Object.keys(cases)) {
      const entry = { file: path.join(from, `validation/cases/${name}.js`), index: 0 };
      const { passed, problems } = await host.runAsync(entry, { log() {}, timeoutSeconds: 60 });
      results.push([passed, ...problems]);
    }
    await host.closeAsync();
    expect(results).toEqual([[false], [false, "The case's process ended (3)."], [true]]);
  }, 180_000);
}
