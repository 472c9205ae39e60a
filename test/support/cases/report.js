const verdictMarks = { ok: "ok", miss: "MISS", info: "" };
const heading = { label: "", measured: "measured", expected: "reference", error: "error" };
/** A longer cell, such as an error message, overflows its column instead of widening it. */
const maxColumnWidths = [4, 72, 24, 24, 10];
const maxProblems = 5;

function formatTable(rows) {
  if (rows.length === 0) return [];
  const table = [heading, ...rows].map((row) => [
    verdictMarks[row.verdict] ?? "",
    row.label,
    row.measured,
    row.expected,
    row.error,
  ]);
  const widths = maxColumnWidths.map((limit, column) =>
    Math.max(0, ...table.map((cells) => cells[column].length).filter((length) => length <= limit)),
  );
  return table.map((cells) =>
    `  ${cells.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd(),
  );
}

function formatProblems(problems) {
  const lines = problems
    .slice(0, maxProblems)
    .map((text) => `  MISS  ${text.replaceAll("\n", "\n        ")}`);
  return problems.length > maxProblems
    ? [...lines, `        … and ${problems.length - maxProblems} more`]
    : lines;
}

/** A judged case as a table of its rows, followed by its problems. */
export function formatResult({ rows, problems }) {
  return [...formatTable(rows), ...formatProblems(problems)].join("\n");
}

/** Only what a judged case missed. */
export function formatMisses({ rows, problems }) {
  return formatResult({ rows: rows.filter((row) => row.verdict === "miss"), problems });
}
