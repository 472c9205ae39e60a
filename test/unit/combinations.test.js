import { readFileSync } from "node:fs";
import { checkCombination, FEATURES, UNSUPPORTED } from "../../dist/plugin/options/combinations.js";

const page = readFileSync(new URL("../../docs/combinations.md", import.meta.url), "utf8");

test("the manual lists the features and the refused pairs of the table, and no others", () => {
  expect([...page.matchAll(/^- (.*)$/gm)].map(([, label]) => label)).toEqual(Object.values(FEATURES));
  const rows = page
    .slice(0, page.indexOf("## The search"))
    .split("\n")
    .filter((line) => line.startsWith("|"))
    .slice(2);
  expect(
    rows.map((row) =>
      row
        .split("|", 3)
        .slice(1)
        .map((cell) => cell.trim()),
    ),
  ).toEqual(UNSUPPORTED.map(([first, second]) => [FEATURES[first], FEATURES[second]]));
});

test.each(UNSUPPORTED)("%s with %s is refused, and either alone is not", (first, second, reason) => {
  expect(() => checkCombination("Owner", { [first]: true, [second]: true })).toThrow(reason);
  expect(() => checkCombination("Owner", { [first]: true, [second]: false })).not.toThrow();
  expect(() => checkCombination("Owner", { [second]: true })).not.toThrow();
});
