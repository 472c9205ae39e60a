// Runs cases against dist/ as it stands, and fails if any misses.
import { parseArgs } from "node:util";
import { mainAsync } from "../../scripts/commands.js";
import { validationRecords } from "../../scripts/project.js";
import { listCasesAsync, selectCases } from "../support/cases/catalog.js";
import { formatResult } from "../support/cases/report.js";
import { enterDriverEnvironment, findNodeDriver } from "../support/nodeDriver.js";
import { writePageAsync } from "../support/report/page.js";
import { saveRecordAsync } from "../support/report/records.js";

const usage = `Usage: npm run validate [-- case… options], or npm run bench [-- case… options]
  case…          a case's or a file's name, or the beginning of one
  --browser      run in Chrome instead of Node
  --list         name the cases and run none
  --timeout <s>  give up on a case after this many seconds (3600)
  --record <dir> keep the validation cases' results in <dir>, and write <dir>.md from all that it holds
                 (docs/validation under npm run validate)
  --report       write that page again and run nothing
  --from <dir>   read <dir>/validation/cases and its siblings instead of those of test/`;

const flags = {
  bench: { type: "boolean" },
  browser: { type: "boolean" },
  from: { type: "string" },
  help: { type: "boolean" },
  list: { type: "boolean" },
  record: { type: "string" },
  report: { type: "boolean" },
  timeout: { type: "string", default: "3600" },
};

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: flags, allowPositionals: true });
    const timeoutSeconds = Number(values.timeout);
    if (!(timeoutSeconds > 0 && timeoutSeconds <= 1e6))
      throw new Error("--timeout takes a positive number of seconds, up to 1000000.");
    return { ...values, names: positionals, timeoutSeconds };
  } catch (error) {
    throw new Error(`${error.message}\n${usage}`, { cause: error });
  }
}

async function chooseCasesAsync({ names, bench, list, from }) {
  const withBehaviour = list || names.length > 0;
  const suites = bench ? ["bench"] : ["validation", ...(withBehaviour ? ["browser"] : [])];
  const entries = await listCasesAsync(suites, from);
  if (entries.length === 0) throw new Error(`There are no ${suites[0]} cases.`);
  return names.length > 0 ? selectCases(entries, names) : entries;
}

function printList(entries) {
  const width = Math.max(...entries.map(({ name }) => name.length));
  for (const { name, suite, quick, title } of entries) {
    const kind = suite === "validation" && quick ? "validation, quick" : suite;
    console.log(`${name.padEnd(width)}  ${title} (${kind})`);
  }
}

async function openHostAsync(entries, { browser }) {
  const driver = browser ? null : findNodeDriver();
  if (driver) {
    enterDriverEnvironment(driver);
    const { openNodeHost } = await import("../support/cases/nodeHost.js");
    return openNodeHost(driver);
  }
  if (!browser) console.log("Node has no WebGPU adapter here, so the cases run in Chrome.");
  const { openBrowserHostAsync } = await import("../support/cases/browserHost.js");
  return openBrowserHostAsync(entries);
}

async function reportAsync({ record = validationRecords, from }) {
  await writePageAsync(record, await listCasesAsync(["validation"], from));
}

/** Prints each case as it finishes, and returns the names of those that missed. */
async function runCasesAsync(host, entries, settings) {
  const { bench, record, timeoutSeconds } = settings;
  const log = (text) => console.log(`  · ${text}`);
  const missed = [];
  for (const entry of entries) {
    console.log(`\n${entry.name}: ${entry.title}${entry.source ? ` [${entry.source}]` : ""}`);
    const start = performance.now();
    const result = await host.runAsync(entry, { log, timeoutSeconds, allowInformation: bench });
    const seconds = (performance.now() - start) / 1000;
    console.log(
      `${formatResult(result)}\n  ${result.passed ? "passed" : "MISSED"} in ${seconds.toFixed(1)} s`,
    );
    if (!result.passed) missed.push(entry.name);
    if (record && entry.suite === "validation") {
      await saveRecordAsync(record, entry.name, { ...result, device: host.description, seconds });
      await reportAsync(settings);
    }
  }
  return missed;
}

await mainAsync(async () => {
  const settings = readArguments();
  if (settings.help) return console.log(usage);
  if (settings.report) return reportAsync(settings);
  const entries = await chooseCasesAsync(settings);
  if (settings.list) return printList(entries);

  const host = await openHostAsync(entries, settings);
  console.log(host.description);
  const missed = await runCasesAsync(host, entries, settings).finally(host.closeAsync);
  console.log(`\n${entries.length - missed.length} of ${entries.length} cases passed.`);
  if (missed.length > 0) throw new Error(`Missed: ${missed.join(", ")}`);
});

// Dawn and abandoned cases can keep Node alive. Leave once all output has been written.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
