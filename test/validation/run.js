// Runs cases against dist/ as it stands, and fails if any misses, unless the miss is pinned.
import { parseArgs } from "node:util";
import { mainAsync } from "../../scripts/commands.js";
import { ensureFirefoxAsync } from "../../scripts/ensureFirefox.js";
import { validationRecords } from "../../scripts/project.js";
import { listCasesAsync, selectCases } from "../support/cases/catalog.js";
import { compareWithPins } from "../support/cases/pins.js";
import { formatResult } from "../support/cases/report.js";
import { enterDriverEnvironment, findNodeDriver } from "../support/nodeDriver.js";
import { writePagesAsync } from "../support/report/pages.js";
import { saveRecordAsync, withRecordsAsync } from "../support/report/records.js";

const usage = `Usage: npm run validate [-- case… options], or npm run bench [-- case… options]
  case…          a case's or a file's name, or the beginning of one
  --browser      run in Chrome instead of Node
  --firefox      run in Firefox
  --list         name the cases, and say whose record is stale; run none
  --stale        only the cases whose record is of other code than the present, shortest first
  --shard <i/n>  only every n-th case, from the i-th, so that n processes can share a run
  --timeout <s>  give up on a case after this many seconds (3600)
  --record <dir> keep the validation cases' results in <dir>, and write their pages from all that it holds
                 (docs/validation under npm run validate)
  --report       write those pages again and run nothing
  --from <dir>   read <dir>/validation/cases and its siblings instead of those of test/`;

const flags = {
  bench: { type: "boolean" },
  browser: { type: "boolean" },
  firefox: { type: "boolean" },
  from: { type: "string" },
  help: { type: "boolean" },
  list: { type: "boolean" },
  record: { type: "string" },
  report: { type: "boolean" },
  shard: { type: "string", default: "1/1" },
  stale: { type: "boolean" },
  timeout: { type: "string", default: "3600" },
};

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: flags, allowPositionals: true });
    const timeoutSeconds = Number(values.timeout);
    if (!(timeoutSeconds > 0 && timeoutSeconds <= 1e6))
      throw new Error("--timeout takes a positive number of seconds, up to 1000000.");
    const [, shard, shards] = (/^(\d+)\/(\d+)$/.exec(values.shard) ?? []).map(Number);
    if (!(shard >= 1 && shard <= shards)) throw new Error("--shard takes a part and a count, such as 1/2.");
    return { ...values, names: positionals, timeoutSeconds, shard, shards };
  } catch (error) {
    throw new Error(`${error.message}\n${usage}`, { cause: error });
  }
}

/** Returns a function that reads the validation cases with their latest records. The code is hashed once, as it is now. */
async function openRecordsAsync({ record = validationRecords, from }) {
  const { createSourceHasher } = await import("../support/cases/sourceHash.js");
  const [catalog, hashOf] = [await listCasesAsync(["validation"], from), createSourceHasher()];
  return () => withRecordsAsync(record, catalog, hashOf);
}

async function chooseCasesAsync(
  { names, bench, browser, firefox, list, stale, shard, shards, from },
  recorded,
) {
  const withBehaviour = list || names.length > 0;
  const suites = bench ? ["bench"] : ["validation", ...(withBehaviour ? ["browser"] : [])];
  const entries = await listCasesAsync(suites, from);
  if (entries.length === 0) throw new Error(`There are no ${suites[0]} cases.`);
  // Shards divide the cases before any record is read, so they agree whenever each starts.
  const chosen = (names.length > 0 ? selectCases(entries, names) : entries)
    .filter(({ needsPage }) => !needsPage || browser || firefox || list || names.length > 0)
    .filter((_, index) => index % shards === shard - 1)
    .map((entry) => recorded.find(({ name }) => name === entry.name) ?? entry);
  const secondsOf = ({ record }) => record?.seconds ?? 0;
  return stale ? chosen.filter(({ isStale }) => isStale).sort((a, b) => secondsOf(a) - secondsOf(b)) : chosen;
}

function printList(entries) {
  const width = Math.max(...entries.map(({ name }) => name.length));
  for (const { name, suite, kind = suite, quick, pins, isStale, title } of entries) {
    const marks = [kind, quick && "quick", pins && "known miss", isStale && "stale"].filter(Boolean);
    console.log(`${name.padEnd(width)}  ${title} (${marks.join(", ")})`);
  }
}

async function openHostAsync(entries, { browser, firefox }) {
  if (firefox) {
    Object.assign(process.env, await ensureFirefoxAsync());
    const { openBrowserHostAsync } = await import("../support/cases/browserHost.js");
    return openBrowserHostAsync(
      entries,
      (await import("../support/browser/launchFirefox.js")).launchFirefoxAsync,
    );
  }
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

/** Prints each case as it finishes, and returns the names of the cases by their outcome. */
async function runCasesAsync(host, entries, { bench, record, timeoutSeconds }, reportAsync) {
  const log = (text) => console.log(`  · ${text}`);
  const names = { passed: [], "known miss": [], failed: [] };
  for (const entry of entries) {
    console.log(`\n${entry.name}: ${entry.title}${entry.source ? ` [${entry.source}]` : ""}`);
    const start = performance.now();
    const result = await host.runAsync(entry, { log, timeoutSeconds, allowInformation: bench });
    const seconds = (performance.now() - start) / 1000;
    const { outcome, surprises } = compareWithPins(result, entry.pins);
    const ending = `${outcome === "failed" ? "FAILED" : outcome} in ${seconds.toFixed(1)} s`;
    console.log([formatResult(result), ...(entry.pins ? surprises : []), ending].join("\n  "));
    names[outcome].push(entry.name);
    if (record && entry.suite === "validation") {
      const { name, sourceHash } = entry;
      await saveRecordAsync(record, name, { ...result, sourceHash, device: host.description, seconds });
      await reportAsync();
    }
  }
  return names;
}

await mainAsync(async () => {
  const settings = readArguments();
  if (settings.help) return console.log(usage);
  const usesRecords =
    !settings.bench && (settings.record || settings.report || settings.list || settings.stale);
  const readRecordsAsync = usesRecords ? await openRecordsAsync(settings) : async () => [];
  const reportAsync = async () =>
    writePagesAsync(settings.record ?? validationRecords, await readRecordsAsync());
  if (settings.report) return reportAsync();
  const entries = await chooseCasesAsync(settings, await readRecordsAsync());
  if (settings.list) return printList(entries);
  if (entries.length === 0) return console.log("There is no case to run.");

  const host = await openHostAsync(entries, settings);
  console.log(host.description);
  const names = await runCasesAsync(host, entries, settings, reportAsync).finally(host.closeAsync);
  console.log(`\n${names.passed.length} of ${entries.length} cases passed.`);
  if (names["known miss"].length > 0)
    console.log(`Known misses, as pinned: ${names["known miss"].join(", ")}`);
  if (names.failed.length > 0) throw new Error(`Failed: ${names.failed.join(", ")}`);
});

// Dawn and abandoned cases can keep Node alive. Leave once all output has been written.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
