/* global beforeAll, afterAll, test */
import { execFileSync } from "node:child_process";
import { root } from "../../../scripts/project.js";
import { isWanted } from "../slowTests.js";
import { compareWithPins } from "./pins.js";
import { formatMisses } from "./report.js";

const timeoutSeconds = 300;
/** Longer than the runner's own limit, whose report says more. */
const jestTimeout = 1000 * (timeoutSeconds + 60);

/** Listing the cases loads Babylon, which is far quicker outside jest's sandbox. */
export function listCases() {
  const args = ["test/support/cases/printCatalog.js", "browser", "validation"];
  const output = execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  return JSON.parse(output.split("\n").at(-1));
}

/** For a jest file: makes a test of each behaviour case and quick validation case that `isChosen(name)`. */
export function testCases(isChosen, openHostAsync) {
  const entries = listCases().filter(
    ({ name, suite, quick }) => (suite === "browser" || quick) && isWanted(name) && isChosen(name),
  );
  let host;

  beforeAll(async () => {
    host = await openHostAsync(entries);
  }, jestTimeout);

  afterAll(() => host?.closeAsync(), jestTimeout);

  for (const entry of entries) {
    test(
      `${entry.name}: ${entry.title}`,
      async () => {
        const logged = [];
        const result = await host.runAsync(entry, {
          log: (text) => logged.push(`  · ${text}`),
          timeoutSeconds,
        });
        const { outcome, surprises } = compareWithPins(result, entry.pins);
        if (outcome === "failed")
          throw new Error(
            [`On ${host.description}:`, formatMisses(result), ...surprises, ...logged].join("\n"),
          );
      },
      jestTimeout,
    );
  }
}
