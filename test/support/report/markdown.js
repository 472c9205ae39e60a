// The pieces of Markdown that the pages are made of.
const LONGEST_VALUE = 60;

export const escape = (words = "") => words.replace(/\s+/g, " ").replace(/[\\`*_[\]<>|~&$]/g, "\\$&");

/** What GitHub makes of a heading, for a link to it. */
export const slugOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

const tableRow = (cells) => `| ${cells.join(" | ")} |`;

/** A table; nothing if it has no rows. */
export const table = (heading, rows) =>
  rows.length > 0 ? [heading, heading.map(() => "---"), ...rows].map(tableRow).join("\n") : "";

export const joinBlocks = (blocks) => `${blocks.flat(Infinity).filter(Boolean).join("\n\n")}\n`;

export const image = ({ title, file }, folder = "") =>
  `![${escape(title)}](${folder}${encodeURIComponent(file)})`;

const shorten = (words) => (words.length > LONGEST_VALUE ? `${words.slice(0, LONGEST_VALUE)}…` : words);

export const ROW_HEADING = ["Quantity", "Measured", "Target", "Error"];

function cellsOf({ verdict, label, measured, expected, error, count, missCount }) {
  const alike = count ? ` (worst of ${count}${missCount > 0 ? `, of which ${missCount} missed` : ""})` : "";
  const mark = verdict === "miss" ? `${error} **miss**`.trim() : error;
  return [escape(label) + alike, escape(shorten(measured)), escape(shorten(expected)), mark];
}

/** The cells under `ROW_HEADING`, for some of a record's rows and for its problems. */
export const recordRows = ({ rows, problems }, isShown = () => true) => [
  ...rows.filter(isShown).map(cellsOf),
  ...problems.map((problem) => [escape(problem), "", "", "**miss**"]),
];
