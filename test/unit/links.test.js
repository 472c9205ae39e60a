import { existsSync } from "node:fs";
import path from "node:path";
import { root } from "../../scripts/project.js";
import { listPages, readPage } from "../support/docExamples.js";
import { slugOf } from "../support/report/markdown.js";

test("every link leads to a file and a heading, and every code has its row in the troubleshooting", () => {
  const anchorsOf = (page) => [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => slugOf(title));
  const broken = listPages().flatMap((page) =>
    [...readPage(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      return existsSync(path.join(root, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
  const codes = readPage("api/root.api.md").match(/(?<=")[A-Z]+(_[A-Z]+)*(?=")/g);
  expect(codes.filter((code) => !readPage("docs/troubleshooting.md").includes(`| \`${code}\``))).toEqual([]);
});
