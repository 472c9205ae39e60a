import path from "node:path";
import { writeFormattedAsync } from "./files.js";
import { readRecordAsync } from "./records.js";
import { groupByTopic } from "./topics.js";

const introduction = `# Validation

Each case in \`test/validation/cases/\` builds a scene through the public API, and compares what it measures with
an exact solution, a published result or a stated limit. Options are the defaults unless the set-up says otherwise.
A row outside its target is marked **miss**. The error is relative to the reference, and the grid is in cells.

\`npm run validate\` writes this page from the latest result of each case, so do not edit it.

\`\`\`sh
npm run validate                # every case
npm run validate -- lidCavity   # one case or file; the others keep their results
npm run validate -- --report    # this page alone
\`\`\``;

const COLUMNS = ["set-up", "grid", "quantity", "measured", "reference", "source", "error"];
const MOST_GRIDS = 3;
const LONGEST_VALUE = 60;

const escape = (words = "") => words.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|~&$]/g, "\\$&");
const shorten = (words) => (words.length > LONGEST_VALUE ? `${words.slice(0, LONGEST_VALUE)}…` : words);
const tableRow = (cells) => `| ${cells.join(" | ")} |`;
const table = (heading, rows) => [heading, heading.map(() => "---"), ...rows].map(tableRow).join("\n");

function describeGrids(grids) {
  const more = grids.length > MOST_GRIDS ? ` and ${grids.length - MOST_GRIDS} more` : "";
  return grids.slice(0, MOST_GRIDS).join(", ") + more;
}

function describeRow({ verdict, label, measured, expected, error, count, missCount }) {
  const alike = count ? ` (worst of ${count}${missCount > 0 ? `, of which ${missCount} missed` : ""})` : "";
  return {
    quantity: escape(label) + alike,
    measured: escape(shorten(measured)),
    reference: escape(shorten(expected)),
    error: verdict === "miss" ? `${error} **miss**`.trim() : error,
  };
}

function caseRows({ name, title, setup, source, record }) {
  const rows = record
    ? [
        ...record.rows.map(describeRow),
        ...record.problems.map((problem) => ({ quantity: escape(problem), error: "**miss**" })),
      ]
    : [{ measured: "not run" }];
  Object.assign(rows[0], {
    "set-up": `\`${name}\`: ${escape([title, setup].filter(Boolean).join(". "))}`,
    grid: describeGrids(record?.grids ?? []),
    source: escape(source),
  });
  return rows.map((row) => COLUMNS.map((column) => row[column] ?? ""));
}

function section({ topic, entries }, plotFolder) {
  const notes = entries
    .filter(({ record, missNote }) => missNote && record && !record.passed)
    .map(({ name, missNote }) => `\`${name}\` misses: ${escape(missNote)}`);
  const plots = entries
    .flatMap(({ record }) => record?.plots ?? [])
    .map(({ title, file }) => `![${escape(title)}](${[plotFolder, file].map(encodeURIComponent).join("/")})`);
  return [`## ${topic}`, table(COLUMNS, entries.flatMap(caseRows)), ...notes, plots.join("\n")];
}

function summary(entries) {
  const run = entries.filter(({ record }) => record);
  const missed = run.filter(({ record }) => !record.passed).map(({ name }) => `\`${name}\``);
  const devices = [...new Set(run.map(({ record }) => record.device))].map((device) => {
    const seconds = run.filter(({ record }) => record.device === device).map(({ record }) => record.seconds);
    return [escape(device), seconds.length, seconds.reduce((sum, one) => sum + one), Math.max(...seconds)];
  });
  return [
    `Cases passed: ${run.length - missed.length}. Missed: ${missed.length}` +
      `${missed.length > 0 ? ` (${missed.join(", ")})` : ""}. Not run: ${entries.length - run.length}.`,
    run.length > 0 ? table(["device", "cases", "time in all, s", "longest case, s"], devices) : "",
  ];
}

/** Writes `<folder>.md` for the catalog's entries, from the records in the folder. */
export async function writePageAsync(folder, catalog) {
  const entries = await Promise.all(
    catalog.map(async (entry) => ({ ...entry, record: await readRecordAsync(folder, entry.name) })),
  );
  const fullPath = path.resolve(folder);
  const sections = groupByTopic(entries).flatMap((group) => section(group, path.basename(fullPath)));
  await writeFormattedAsync(`${fullPath}.md`, [introduction, ...summary(entries), ...sections].join("\n\n"));
}
