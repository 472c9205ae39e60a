// The page that a reader starts from: the published benchmarks, the misses, and the way to every other case.
import { KINDS } from "../cases/catalog.js";
import { escape, image, joinBlocks, recordRows, ROW_HEADING, slugOf, table } from "./markdown.js";
import { causeOf } from "./topicPage.js";
import { BENCHMARKS } from "./topics.js";

const INTRODUCTION = `Each case builds a scene through the public API, and compares what it measures with a target. Options are the defaults unless its set-up says otherwise.

[Published benchmarks](#published-benchmarks) · [Misses](#misses) · [Kinds of case](#kinds-of-case) · [All cases, by topic](#all-cases-by-topic) · [Records](#records)`;

const BENCHMARKS_NOTE =
  "No constant of the method was set on these. The error is relative to the reference. Where the source gives a range, the target is that range with a tolerance at each end. A case's link leads to its set-up and grid.";

const MISSES_NOTE =
  "A known miss keeps its target, and is pinned to the value that it has. `npm run validate` fails if that value moves, if it starts to pass, or if any other row misses. NaN stands for a frequency where there is no whole cycle.";

const RECORDS_NOTE = `\`npm run validate\` writes these pages from the latest record of each case, so do not edit them. A record is stale if the package or the case has changed since it was made, comments apart. The count is as of the writing of this page.

\`\`\`sh
npm run validate                # every case
npm run validate -- lidCavity   # one case or file; the others keep their records
npm run validate -- --stale     # the stale cases, shortest first
npm run validate -- --list      # says which are stale now
\`\`\``;

const count = (entries, outcome) => entries.filter((entry) => entry.outcome === outcome).length;
const linkTo = ({ name, page }) => `[${name}](${page}#${slugOf(name)})`;

function summary(entries) {
  const others = ["failed", "not run"].flatMap((outcome) =>
    count(entries, outcome) > 0 ? `${outcome}: ${count(entries, outcome)}` : [],
  );
  const counts = [
    `Cases: ${entries.length}`,
    `passed: ${count(entries, "passed")}`,
    `known misses: ${count(entries, "known miss")}`,
    ...others,
  ];
  return `${counts.join("; ")}.`;
}

function benchmarks(entries, folder) {
  const shown = BENCHMARKS.flatMap((name) =>
    entries.filter((entry) => entry.name === name && entry.kind === "published" && entry.record),
  );
  const rows = shown.flatMap((entry) =>
    recordRows(entry.record).map((cells, index) => [
      index === 0 ? `${linkTo(entry)}: ${escape(entry.title)} (${escape(entry.source)})` : "",
      ...cells,
    ]),
  );
  const plots = shown.flatMap((entry) =>
    entry.record.plots.slice(0, 1).map((plot) => `${image(plot, folder)}<br>${linkTo(entry)}`),
  );
  const pairs = plots.flatMap((plot, index) => (index % 2 === 0 ? [[plot, plots[index + 1] ?? ""]] : []));
  return [BENCHMARKS_NOTE, table(["Case and source", ...ROW_HEADING], rows), table(["", ""], pairs)];
}

function miss(entry) {
  const rows = recordRows(entry.record, ({ verdict }) => verdict === "miss");
  const source = entry.source ? ` (${escape(entry.source)})` : "";
  return [
    `### ${entry.name}`,
    `The [claim](${entry.page}#${slugOf(entry.name)}) is that ${escape(entry.title)}${source}. ${causeOf(entry)}`,
    table(ROW_HEADING, rows),
  ];
}

function kinds(entries) {
  const rows = Object.entries(KINDS).map(([kind, meaning]) => [
    kind,
    meaning,
    entries.filter((entry) => entry.kind === kind).length,
  ]);
  return table(["Kind", "Meaning", "Cases"], rows);
}

function contents(topics) {
  const rows = topics.map(({ topic, page, entries }) => [
    `[${topic}](${page})`,
    entries.length,
    count(entries, "known miss") + count(entries, "failed"),
  ]);
  return table(["Topic", "Cases", "Misses"], rows);
}

function devices(entries) {
  const run = entries.filter(({ record }) => record);
  const rows = [...new Set(run.map(({ record }) => record.device))].map((device) => {
    const own = run.filter(({ record }) => record.device === device);
    const seconds = own.reduce((sum, { record }) => sum + record.seconds, 0);
    return [escape(device), own.length, own.filter(({ isStale }) => isStale).length, seconds];
  });
  return table(["Device", "Records", "Stale", "Time in all, s"], rows);
}

/** @param folder - the path from this page to the folder of the plots, with its slash */
export function frontPage(topics, folder) {
  const entries = topics.flatMap(({ entries, page }) => entries.map((entry) => ({ ...entry, page })));
  const misses = entries.filter(({ outcome }) => ["known miss", "failed"].includes(outcome));
  return joinBlocks([
    ["# Validation", INTRODUCTION, summary(entries)],
    ["## Published benchmarks", benchmarks(entries, folder)],
    ["## Misses", MISSES_NOTE, misses.map(miss)],
    ["## Kinds of case", kinds(entries)],
    ["## All cases, by topic", contents(topics)],
    ["## Records", RECORDS_NOTE, devices(entries)],
  ]);
}
