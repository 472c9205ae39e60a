// The page of one topic: a list of its cases, and then each in full.
import { escape, image, joinBlocks, recordRows, ROW_HEADING, slugOf, table } from "./markdown.js";

const MOST_GRIDS = 3;

const sentence = (words) => words && `${escape(words[0].toUpperCase() + words.slice(1))}.`;

function describeGrids(grids) {
  const more = grids.length > MOST_GRIDS ? ` and ${grids.length - MOST_GRIDS} more` : "";
  return grids.slice(0, MOST_GRIDS).join(", ") + more;
}

/** Why a case missed: its known cause, or else what is unexpected. */
export const causeOf = ({ outcome, surprises, missNote }) =>
  outcome === "known miss" ? escape(missNote) : `**Not a known miss.** ${escape(surprises.join(" "))}`.trim();

function describeResult({ outcome, record, isStale }) {
  return (outcome === "failed" ? "**failed**" : outcome) + (record && isStale ? ", stale" : "");
}

function section(entry) {
  const { name, title, kind, setup, source, record, outcome } = entry;
  const facts = {
    Kind: kind,
    "Set-up": setup,
    Source: source,
    Grid: record && describeGrids(record.grids),
    Run:
      record &&
      `${record.seconds} s, on ${entry.isStale ? "other code than the present" : "the present code"}`,
  };
  return [
    `## ${name}`,
    sentence(title),
    Object.entries(facts)
      .flatMap(([fact, value]) => (value ? `- ${fact}: ${escape(value)}` : []))
      .join("\n"),
    record
      ? [
          table(ROW_HEADING, recordRows(record)),
          outcome !== "passed" && causeOf(entry),
          record.plots.map((plot) => image(plot)).join("\n"),
        ]
      : "It has not been run.",
  ];
}

/** @param frontPage - the path from this page to the front page */
export function topicPage({ topic, entries }, frontPage) {
  const contents = entries.map((entry) => [
    `[${entry.name}](#${slugOf(entry.name)})`,
    escape(entry.title),
    entry.kind,
    describeResult(entry),
  ]);
  return joinBlocks([
    `# ${topic}`,
    `Part of the [validation](${frontPage}), which explains the kinds and the results. \`npm run validate\` writes this page.`,
    table(["Case", "Claim", "Kind", "Result"], contents),
    entries.map(section),
  ]);
}
