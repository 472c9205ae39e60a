import { formatValue } from "./formatValue.js";

const isList = (value) => Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
const isRecord = (value) => Object.prototype.toString.call(value) === "[object Object]";
const percent = (fraction) => `${Number((100 * fraction).toPrecision(3))}%`;

/** Lists are equal by element, Babylon's vectors and colours by `equals`, other objects by key. NaN equals nothing. */
function isDeepEqual(a, b) {
  if (isList(a) && isList(b)) {
    return a.length === b.length && Array.from(a).every((item, index) => isDeepEqual(item, b[index]));
  }
  if (isRecord(a) && isRecord(b)) {
    if (typeof a.equals === "function") return a.constructor === b.constructor && a.equals(b);
    const keys = Object.keys(a);
    return (
      keys.length === Object.keys(b).length && keys.every((key) => key in b && isDeepEqual(a[key], b[key]))
    );
  }
  return a === b;
}

const areFinite = (...values) => values.every(Number.isFinite);

/** What a row may demand, by the key that demands it. */
const criteria = {
  reference({ measured, reference, tolerance }) {
    if (!areFinite(reference, tolerance) || reference === 0) {
      return { passed: false, expected: "a non-zero reference and a tolerance are needed" };
    }
    const expected = `${formatValue(reference)} ± ${percent(tolerance)}`;
    if (!areFinite(measured)) return { passed: false, expected };
    const error = (measured - reference) / Math.abs(reference);
    return {
      passed: Math.abs(error) <= tolerance,
      excess: Math.abs(error) - tolerance,
      expected,
      error: `${error > 0 ? "+" : ""}${percent(error)}`,
    };
  },
  atLeast: ({ measured, atLeast }) => ({
    passed: areFinite(measured, atLeast) && measured >= atLeast,
    excess: atLeast - measured,
    expected: `≥ ${formatValue(atLeast)}`,
  }),
  atMost: ({ measured, atMost }) => ({
    passed: areFinite(measured, atMost) && measured <= atMost,
    excess: measured - atMost,
    expected: `≤ ${formatValue(atMost)}`,
  }),
  equals: ({ measured, equals }) => ({
    passed: isDeepEqual(measured, equals),
    expected: `= ${formatValue(equals)}`,
  }),
  matches: ({ measured, matches }) => ({
    passed: typeof measured === "string" && typeof matches === "string" && new RegExp(matches).test(measured),
    expected: `matches /${matches}/`,
  }),
};

/**
 * Judges one row against every criterion that it names. The result is plain data, so it can leave a browser.
 * `excess` is how far the row lies beyond its nearest limit, negative within it; it ranks rows with the same limits.
 * @returns `{ verdict: "ok" | "miss" | "info", label, measured, expected, error, excess }`
 */
export function judgeRow(row, { allowInformation = false } = {}) {
  const { label, measured, ...demands } = row ?? {};
  const checks = Object.keys(criteria)
    .filter((key) => key in demands)
    .map((key) => criteria[key](row));
  const isInformation = allowInformation && Object.keys(demands).length === 0;
  if (checks.length === 0 && !isInformation) {
    checks.push({ passed: false, expected: `one of ${Object.keys(criteria).join(", ")} is needed` });
  }
  const passed = measured !== undefined && !Number.isNaN(measured) && checks.every((check) => check.passed);
  const excesses = checks.map((check) => check.excess).filter(Number.isFinite);
  const passingVerdict = isInformation ? "info" : "ok";
  return {
    verdict: passed ? passingVerdict : "miss",
    label: String(label),
    measured: formatValue(measured),
    expected: checks.map((check) => check.expected).join(", "),
    error: checks.find((check) => check.error)?.error ?? "",
    excess: excesses.length > 0 ? Math.max(...excesses) : undefined,
  };
}

/**
 * Judges a case by the rows that it returned and the problems (throws, GPU errors) met while it ran.
 * @returns `{ passed, rows, problems }`
 */
export function judgeCase({ rows, problems = [] }, options) {
  const judged = Array.isArray(rows) ? rows.map((row) => judgeRow(row, options)) : [];
  const allProblems =
    judged.length === 0 && problems.length === 0 ? ["The case returned no rows."] : problems;
  return {
    passed: allProblems.length === 0 && judged.every((row) => row.verdict !== "miss"),
    rows: judged,
    problems: allProblems,
  };
}
