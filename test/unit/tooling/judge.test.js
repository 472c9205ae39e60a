import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { judgeCase, judgeRow } from "../../support/cases/judge.js";
import { formatMisses } from "../../support/cases/report.js";

const verdict = (row, options) => judgeRow({ label: "row", ...row }, options).verdict;

test.each([
  { measured: 1.02, reference: 1, tolerance: 0.03 },
  { measured: -1.02, reference: -1, tolerance: 0.03 },
  { measured: 1, atMost: 1 },
  { measured: 0, atLeast: 0 },
  { measured: 2, atLeast: 1, atMost: 3 },
  { measured: false, equals: false },
  { measured: { y: [1, 2], x: "a" }, equals: { x: "a", y: [1, 2] } },
  { measured: new Float32Array([1, 2]), equals: [1, 2] },
  { measured: new Vector3(1, 2, 3), equals: new Vector3(1, 2, 3) },
  { measured: "size must be positive", matches: "size.*positive" },
])("%j is met", (row) => expect(verdict(row)).toBe("ok"));

test.each([
  { measured: 1.04, reference: 1, tolerance: 0.03 },
  { measured: -1.04, reference: -1, tolerance: 0.03 },
  { measured: 0.96, reference: 1, tolerance: 0.03 },
  { measured: 0, reference: 0, tolerance: 0.03 },
  { measured: 1, reference: 1 },
  { measured: "1", reference: 1, tolerance: 0.03 },
  { measured: 2, atMost: 1 },
  { measured: null, atMost: 1 },
  { measured: -Infinity, atMost: 1 },
  { measured: 0, atLeast: 1 },
  { measured: 4, atLeast: 1, atMost: 3 },
  { measured: 1, equals: "1" },
  { measured: [1], equals: [1, 2] },
  { measured: [NaN], equals: [NaN] },
  { measured: { x: 1 }, equals: { x: 1, y: 2 } },
  { measured: new Set([1]), equals: new Set([2]) },
  { measured: new Vector3(1, 2, 3), equals: new Vector3(1, 2, 4) },
  { measured: "other", matches: "size" },
  { measured: null, matches: "null" },
  { measured: 1 },
])("%j is missed", (row) => expect(verdict(row)).toBe("miss"));

test.each([NaN, undefined])("%s misses whatever is asked of it", (measured) => {
  const demands = [
    { reference: 1, tolerance: 9 },
    { atMost: 1 },
    { atLeast: 1 },
    { equals: measured },
    { matches: "" },
    {},
  ];
  for (const demand of demands)
    expect(verdict({ measured, ...demand }, { allowInformation: true })).toBe("miss");
});

test("a bare row is information where that is allowed, but a misspelt demand is not", () => {
  expect(verdict({ measured: 1 }, { allowInformation: true })).toBe("info");
  expect(verdict({ measured: 1, atmost: 2 }, { allowInformation: true })).toBe("miss");
});

const met = { label: "lift", measured: 1, atMost: 2 };
const missed = { label: "drag", measured: 1.2, reference: 1, tolerance: 0.1 };

test("a case passes only with rows, all met, and no problem", () => {
  expect(judgeCase({ rows: [met] }).passed).toBe(true);
  for (const rows of [[met, missed], [met, undefined], [], undefined, met]) {
    expect(judgeCase({ rows }).passed).toBe(false);
  }
  expect(judgeCase({ rows: [met], problems: ["WebGPU error"] }).passed).toBe(false);
});

test("the report of a miss gives measured, reference and error, and leaves out what was met", () => {
  const report = formatMisses(judgeCase({ rows: [met, missed], problems: ["thrown"] }));
  expect(report).toMatch(/MISS +drag +1\.2 +1 ± 10% +\+20%\n +MISS +thrown/);
  expect(report).not.toContain("lift");
});
