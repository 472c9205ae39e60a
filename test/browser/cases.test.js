import { execFileSync } from "node:child_process";
import { root } from "../../scripts/project.js";
import { openBrowserHostAsync } from "../support/cases/browserHost.js";
import { formatMisses } from "../support/cases/report.js";
import { isWanted } from "../support/slowTests.js";

const timeoutSeconds = 300;
/** Longer than the runner's own limit, whose report says more. */
const jestTimeout = 1000 * (timeoutSeconds + 60);

/** Listing the cases loads Babylon, which is far quicker outside jest's sandbox. */
function listCases() {
  const args = ["test/support/cases/printCatalog.js", "browser", "validation"];
  const output = execFileSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  return JSON.parse(output.split("\n").at(-1));
}

const entries = listCases().filter(
  ({ name, suite, quick }) => (suite === "browser" || quick) && isWanted(name),
);
let host;

beforeAll(async () => {
  host = await openBrowserHostAsync(entries);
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
      if (!result.passed)
        throw new Error([`On ${host.description}:`, formatMisses(result), ...logged].join("\n"));
    },
    jestTimeout,
  );
}
