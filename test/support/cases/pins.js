// A known miss is pinned: its case names each row that misses, with the value that the row is known to have.
import { judgeRow } from "./judge.js";

/** What is unexpected about a judged row, if anything. */
function surpriseOf({ verdict, label, measured }, pin) {
  if (!pin) return verdict === "miss" ? "misses its target" : undefined;
  const { mayPass, mayBeNaN, ...criteria } = pin;
  if (verdict !== "miss" && !mayPass) return "now meets its target, so remove its pin";
  if (measured === "NaN" && mayBeNaN) return undefined;
  const pinned = judgeRow({ label, measured: Number(measured), ...criteria });
  const expected = Object.keys(criteria).length > 0 ? pinned.expected : "NaN";
  return pinned.verdict === "ok" ? undefined : `is ${measured}, but is pinned to ${expected}`;
}

/**
 * Compares a judged case, or its record, with its pins.
 * @param pins - by a row's label: the criteria of a row, which its value must meet. With `mayBeNaN` it may be NaN
 *   instead, and with `mayPass` it may meet its target.
 * @returns `{ outcome: "passed" | "known miss" | "failed", surprises }`, with a sentence for each unexpected row
 */
export function compareWithPins({ passed, rows, problems }, pins = {}) {
  const surprises = [
    ...rows.map((row) => [row.label, surpriseOf(row, pins[row.label])]),
    ...Object.keys(pins)
      .filter((label) => !rows.some((row) => row.label === label))
      .map((label) => [label, "is pinned, but the case has no such row"]),
  ].flatMap(([label, surprise]) => (surprise ? [`"${label}" ${surprise}.`] : []));
  if (surprises.length > 0 || problems.length > 0) return { outcome: "failed", surprises };
  return { outcome: passed ? "passed" : "known miss", surprises };
}
