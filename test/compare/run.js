// Runs the reference scenes on a built checkout of another commit and on dist/, with one device, and fails if any differ.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { deserialize, serialize } from "node:v8";
import { mainAsync } from "../../scripts/commands.js";
import { root } from "../../scripts/project.js";
import { createHeadlessContextAsync } from "../support/headlessContext.js";
import { findNodeDriver } from "../support/nodeDriver.js";
import { REFERENCE_SCENES } from "../support/scenes/referenceScenes.js";
import { listDifferences } from "./differences.js";
import { recordAsync } from "./record.js";

/** The folders that the other checkout borrows, so that both sides run the same scenes. */
const BORROWED = ["test/compare", "test/support/scenes"];

/** Where the other commit's results are kept. They hold for one device and one text of the scenes. */
function resultsFolder(checkout) {
  const hash = createHash("sha256").update(findNodeDriver().adapterName);
  for (const folder of BORROWED.map((name) => path.join(root, name))) {
    readdirSync(folder).forEach((file) => hash.update(readFileSync(path.join(folder, file))));
  }
  return path.join(checkout, "results", hash.digest("hex").slice(0, 16));
}

async function recordCommitAsync(context, checkout, name) {
  const file = path.join(resultsFolder(checkout), name);
  if (!existsSync(file)) {
    const other = await import(pathToFileURL(path.join(checkout, "test/compare/record.js")));
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, serialize(await other.recordAsync(context, name)));
  }
  return deserialize(readFileSync(file));
}

/** Writes a state with what was seen when it was saved, and some steps later. A fixture is never rewritten. */
function writeFixture(folder, name, { state, saved, records }) {
  const later = records["steps after saving"].slice(-saved.length);
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(7)) : value);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, `${name}.state`), state, { flag: "wx" });
  writeFileSync(path.join(folder, `${name}.json`), JSON.stringify({ saved, later }, rounded), { flag: "wx" });
}

await mainAsync(async () => {
  const { values, positionals } = parseArgs({
    options: { fixtures: { type: "string" } },
    allowPositionals: true,
  });
  const [checkout, ...wanted] = positionals;
  const known = Object.keys(REFERENCE_SCENES);
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no scene "${unknown}". Use any of ${known.join(", ")}.`);
  const names = wanted.length > 0 ? wanted : known;

  const context = await createHeadlessContextAsync();
  console.log(`On ${findNodeDriver().adapterName}`);
  BORROWED.forEach((name) => cpSync(path.join(root, name), path.join(checkout, name), { recursive: true }));
  let same = 0;
  for (const name of names) {
    const before = await recordCommitAsync(context, checkout, name);
    if (values.fixtures) writeFixture(values.fixtures, name, before);
    const differences = await recordAsync(context, name, before.state).then(
      (after) => listDifferences(before.records, after.records),
      (error) => [`throws ${error.stack}`],
    );
    console.log(
      [`${name}: ${differences.length > 0 ? "DIFFERS" : "the same bytes"}`, ...differences].join("\n  "),
    );
    same += Number(differences.length === 0);
  }
  console.log(`${same} of ${names.length} scenes are the same.`);
  process.exitCode = same === names.length ? 0 : 1;
});

// Dawn can keep Node alive. Leave once all output has been written.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
