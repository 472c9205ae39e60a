import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { judgeCase } from "../../support/cases/judge.js";
import { writePagesAsync } from "../../support/report/pages.js";
import { drawPlot } from "../../support/report/plot.js";
import { saveRecordAsync, withRecordsAsync } from "../../support/report/records.js";

let parent, folder;
beforeEach(() => (folder = path.join((parent = mkdtempSync(path.join(tmpdir(), "fluid-page-"))), "results")));
afterEach(() => rmSync(parent, { recursive: true }));

const entry = (name, more) => ({ name, fileName: name, title: `claim of ${name}`, kind: "exact", ...more });
const drag = (measured, label = "drag") => ({ label, measured, reference: 2, tolerance: 0.1 });
const plot = (points, more) => ({ title: "plot", x: "x", y: "y", series: [{ label: "a", points }], ...more });

const saveAsync = (name, rows, { problems, ...more } = {}) =>
  saveRecordAsync(folder, name, {
    ...judgeCase({ rows, problems }),
    sourceHash: "now",
    device: "GPU",
    seconds: 1,
    ...more,
  });

/** Writes the pages, and returns the front one and that of the first topic. */
async function pagesAsync(...entries) {
  await writePagesAsync(folder, await withRecordsAsync(folder, entries, () => "now"));
  const front = readFileSync(`${folder}.md`, "utf8");
  const [, file] = /All cases, by topic\n.*?\]\((.*?)\)/s.exec(front);
  return { front, topic: readFileSync(path.join(parent, file), "utf8") };
}

test("a topic's page holds a case's kind, set-up, source, grid and figures", async () => {
  await saveAsync("lidCavity", [drag(2.1)], { grids: ["8×8"] });
  const { topic } = await pagesAsync(entry("lidCavity", { setup: "A box", source: "Author 1990" }));
  expect(topic).toMatch(/^# Flow without bodies\n.*\(..\/results.md\).*\[lidCavity\]\(#lidcavity\)/s);
  expect(topic).toContain("- Kind: exact\n- Set-up: A box\n- Source: Author 1990\n- Grid: 8×8\n");
  expect(topic).toContain("| drag | 2.1 | 2 ± 10% | +5% |");
});

test("the front page shows the figures and the plot of a benchmark, unless it is calibrated", async () => {
  for (const name of ["lidCavity", "ellipse", "a"])
    await saveAsync(name, [drag(2.1, `${name} drag`)], { plots: [plot([[0, 1]])] });
  const { front } = await pagesAsync(
    entry("lidCavity", { kind: "published" }),
    entry("ellipse", { kind: "calibrated" }),
    entry("a", { kind: "published" }),
  );
  expect(front.match(/\w+ drag \| 2.1|results\/\w+.1.svg/g)).toEqual([
    "lidCavity drag | 2.1",
    "results/lidCavity.1.svg",
  ]);
});

test("a later run replaces its own case and keeps the others; a case never run says so", async () => {
  await saveAsync("a", [drag(3)], { plots: [plot([[0, 1]])] });
  await saveAsync("b", [drag(1.9)], { device: "other GPU" });
  await saveAsync("a", [drag(2.1)]);
  const { front, topic } = await pagesAsync(entry("a"), entry("b"), entry("c"));
  expect(front).toContain("Cases: 3; passed: 2; known misses: 0; not run: 1.");
  expect(front).toContain("| other GPU | 1 |");
  expect(topic).toMatch(/\[c\].*not run/);
  expect(readdirSync(folder)).toEqual(["a.json", "b.json", "other-cases.md"]);
});

test("a record of other code, or with no hash, shows as stale", async () => {
  for (const [name, sourceHash] of [
    ["a", "now"],
    ["b", "before"],
    ["c", undefined],
  ])
    await saveAsync(name, [drag(2)], { sourceHash });
  const { front, topic } = await pagesAsync(entry("a"), entry("b"), entry("c"));
  expect(topic.match(/(?<=exact \| ).*(?= \|)/g)).toEqual(["passed", "passed, stale", "passed, stale"]);
  expect(front).toContain("| GPU | 3 | 2 | 3 |");
});

test("a known miss shows as a miss with its cause, apart from one that has moved and from an error", async () => {
  const pins = { drag: { reference: 3, tolerance: 0.01 } };
  await saveAsync("a", [drag(3), drag(2, "lift")]);
  await saveAsync("b", [drag(4)]);
  await saveAsync("c", undefined, { problems: ["Error: x | <y>\n  at /home/someone"] });
  const { front } = await pagesAsync(
    entry("a", { missNote: "Coarse.", pins }),
    entry("b", { missNote: "Outdated.", pins }),
    entry("c"),
  );
  expect(front).toContain("known misses: 1; failed: 2.");
  expect(front).toMatch(
    /### a\n.*Coarse\..*\+50% \*\*miss\*\*.*### b\n.*Not a known miss.*is 4, but is pinned/s,
  );
  expect(front).toMatch(/Error: x \\\| \\<y\\>.*\*\*miss\*\*/);
  expect(front).not.toMatch(/Outdated|someone|lift/);
});

test("dozens of like rows collapse to the worst and a count", async () => {
  const like = Array.from({ length: 30 }, (_, i) => drag({ 7: 1, 9: 2.5 }[i] ?? 2, `scene ${i}`));
  const limits = [1, NaN, 7, 2].map((measured, i) => ({ label: `limit ${i}`, measured, atMost: 5 }));
  await saveAsync("a", [...like, ...limits, { label: "alone", measured: 1, equals: 1 }]);
  const { topic } = await pagesAsync(entry("a"));
  expect(topic.match(/(?<=\| )(scene \d|limit \d|alone \|)[^|]*/g)).toEqual([
    "scene 7 (worst of 30, of which 2 missed) ",
    "limit 1 (worst of 4, of which 2 missed) ",
    "alone | 1 ",
  ]);
});

test("a plot is linked from the page, with its text escaped", async () => {
  await saveAsync("a", [drag(2)], { plots: [plot([[0, 1]], { title: "<b> & [c]" })] });
  expect((await pagesAsync(entry("a"))).topic).toContain("](a.1.svg)");
  expect(readFileSync(path.join(folder, "a.1.svg"), "utf8")).toContain("&#60;b&#62; &#38; [c]");
});

test("a power law is straight on logarithmic axes, which leave out what they cannot show", () => {
  const axis = { label: "log", log: true };
  const points = [0, 1, NaN, 10, 100].map((x) => [x, x ** 2]);
  expect(drawPlot(plot(points, { x: axis, y: axis }))).toContain(`points="68,220 236,125 404,30"`);
});

test.each([[[]], [[[0, 0]]], [[[-3, 1e-9]]]])("the points %j give a finite plot", (points) => {
  expect(drawPlot(plot(points))).not.toMatch(/NaN|Infinity/);
});
