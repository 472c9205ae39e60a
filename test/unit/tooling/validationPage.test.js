import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { check } from "prettier";
import { judgeCase } from "../../support/cases/judge.js";
import { writePageAsync } from "../../support/report/page.js";
import { drawPlot } from "../../support/report/plot.js";
import { saveRecordAsync } from "../../support/report/records.js";

let parent, folder;
beforeEach(() => (folder = path.join((parent = mkdtempSync(path.join(tmpdir(), "fluid-page-"))), "results")));
afterEach(() => rmSync(parent, { recursive: true }));

const entry = (name, more) => ({ name, fileName: name, title: `claim of ${name}`, ...more });
const drag = (measured, label = "drag") => ({ label, measured, reference: 2, tolerance: 0.1 });
const plot = (points, more) => ({ title: "plot", x: "x", y: "y", series: [{ label: "a", points }], ...more });

const saveAsync = (name, rows, { problems, ...more } = {}) =>
  saveRecordAsync(folder, name, { ...judgeCase({ rows, problems }), device: "GPU", seconds: 1, ...more });

/** The page, without the padding of its tables. */
async function pageAsync(...entries) {
  await writePageAsync(folder, entries);
  const page = readFileSync(`${folder}.md`, "utf8");
  expect(await check(page, { parser: "markdown", printWidth: 110 })).toBe(true);
  return page.replace(/ +/g, " ");
}

test("a row holds the set-up, grid, figures and source, under its topic", async () => {
  await saveAsync("lidCavity", [drag(2.1)], { grids: ["8×8"] });
  expect(await pageAsync(entry("lidCavity", { setup: "A box", source: "Author 1990" }))).toMatch(
    /## Flow without bodies[^#]*\| `lidCavity`: claim of lidCavity. A box \| 8×8 \| drag \| 2.1 \| 2 ± 10% \| Author 1990 \| \+5% \|/,
  );
});

test("a later run replaces its own case and keeps the others; a case never run says so", async () => {
  await saveAsync("a", [drag(3)], { plots: [plot([[0, 1]])] });
  await saveAsync("b", [drag(1.9)], { device: "other GPU" });
  await saveAsync("a", [drag(2.1)]);
  const page = await pageAsync(entry("a"), entry("b"), entry("c"));
  expect(page).toContain("Cases passed: 2. Missed: 0. Not run: 1.");
  expect(page).toContain("| other GPU | 1 |");
  expect(page).toMatch(/`c`.*not run/);
  expect(readdirSync(folder)).toEqual(["a.json", "b.json"]);
});

test("misses and errors are marked, and only a case that missed shows its note", async () => {
  await saveAsync("a", [drag(3)]);
  await saveAsync("b", [drag(2)]);
  await saveAsync("c", undefined, { problems: ["Error: x | <y>\n  at /home/someone"] });
  const page = await pageAsync(
    entry("a", { missNote: "coarse" }),
    entry("b", { missNote: "old" }),
    entry("c"),
  );
  expect(page).toContain("+50% **miss**");
  expect(page).toContain("`a` misses: coarse");
  expect(page).toMatch(/Error: x \\\| \\<y\\>.*\*\*miss\*\*/);
  expect(page).not.toMatch(/old|someone/);
});

test("dozens of like rows collapse to the worst and a count", async () => {
  const like = Array.from({ length: 30 }, (_, i) => drag({ 7: 1, 9: 2.5 }[i] ?? 2, `scene ${i}`));
  const limits = [1, NaN, 7, 2].map((measured, i) => ({ label: `limit ${i}`, measured, atMost: 5 }));
  await saveAsync("a", [...like, ...limits, { label: "alone", measured: 1, equals: 1 }]);
  const page = await pageAsync(entry("a"));
  expect(page.match(/(scene \d|limit \d|alone \|)[^|]*/g)).toEqual([
    "scene 7 (worst of 30, of which 2 missed) ",
    "limit 1 (worst of 4, of which 2 missed) ",
    "alone | 1 ",
  ]);
});

test("a plot is linked from the page, with its text escaped", async () => {
  await saveAsync("a", [drag(2)], { plots: [plot([[0, 1]], { title: "<b> & [c]" })] });
  expect(await pageAsync(entry("a"))).toContain("](results/a.1.svg)");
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
