import { readFile, rm } from "node:fs/promises";
import path from "node:path";
import { collapseRows } from "./collapseRows.js";
import { replaceFileAsync, writeFormattedAsync } from "./files.js";
import { drawPlot } from "./plot.js";

/** The latest result of a case, or `undefined` if the folder has none. */
async function readRecordAsync(folder, name) {
  const file = path.join(folder, `${name}.json`);
  try {
    return JSON.parse(await readFile(file, "utf8"));
  } catch (error) {
    if (error.code === "ENOENT") return undefined;
    throw new Error(`${file} cannot be read: ${error.message}. Delete it and run its case.`, {
      cause: error,
    });
  }
}

/**
 * The catalog's entries, each with its `record`, the `sourceHash` of its code as it is now, and whether it `isStale`:
 * whether it has no record, or one of other code.
 */
export function withRecordsAsync(folder, catalog, hashOf) {
  return Promise.all(
    catalog.map(async (entry) => {
      const [record, sourceHash] = [await readRecordAsync(folder, entry.name), hashOf(entry.file)];
      return { ...entry, record, sourceHash, isStale: record?.sourceHash !== sourceHash };
    }),
  );
}

/** Replaces a case's record and plots in a folder, and leaves those of other cases. */
export async function saveRecordAsync(folder, name, result) {
  const { passed, sourceHash, device, seconds, grids = [], rows, problems, plots = [] } = result;
  const earlier = await readRecordAsync(folder, name);
  for (const { file } of earlier?.plots ?? []) await rm(path.join(folder, file), { force: true });
  const figures = plots.map(({ title }, index) => ({ title, file: `${name}.${index + 1}.svg` }));
  for (const [index, { file }] of figures.entries())
    await replaceFileAsync(path.join(folder, file), drawPlot(plots[index]));
  const record = {
    passed,
    sourceHash,
    device,
    seconds: Math.ceil(seconds),
    grids,
    rows: collapseRows(rows).map((row) => ({ ...row, excess: undefined })),
    // A stack trace holds the paths of one machine.
    problems: problems.map((problem) => problem.split("\n")[0]),
    plots: figures,
  };
  await writeFormattedAsync(path.join(folder, `${name}.json`), JSON.stringify(record));
}
