import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../../scripts/project.js";
import { casesOfModule } from "./casesOfModule.js";

/** What a validation case may be compared with, by its `kind`. */
export const KINDS = {
  exact: "Compared with an exact solution, a conservation law, or the same equations solved by other means.",
  published: "Compared with a published experiment or simulation. No constant of the method was set on it.",
  calibrated:
    "A constant of the method, or the scene itself, was set on this flow. It is no independent evidence.",
  regression:
    "Compared with another run of this solver, an expected sign or a stated limit. It guards against change.",
};

/** Describes the cases of one file. A file that cannot be loaded stands as one case, which misses when run. */
async function describeFileAsync(file, suite) {
  const fileName = path.basename(file, ".js");
  try {
    const cases = casesOfModule(await import(pathToFileURL(file)));
    return cases.map((definition, index) => {
      const {
        name = fileName,
        title,
        kind,
        setup,
        source,
        missNote,
        pins,
        needsPage,
        ownPage,
        quick = false,
      } = definition;
      if (suite === "validation" && !Object.hasOwn(KINDS, kind))
        throw new Error(`"${name}" needs a kind: one of ${Object.keys(KINDS).join(", ")}.`);
      if (!pins !== !missNote) throw new Error(`"${name}" needs both pins and a missNote, or neither.`);
      return {
        name,
        title,
        kind,
        setup,
        source,
        missNote,
        pins,
        needsPage,
        ownPage,
        quick,
        suite,
        file,
        fileName,
        index,
      };
    });
  } catch (error) {
    const loadError = `${path.relative(root, file)} cannot be loaded: ${error}`;
    return [{ name: fileName, title: "(cannot be loaded)", quick: true, suite, file, fileName, loadError }];
  }
}

/** Plain descriptions of the cases in <testFolder>/<suite>/cases/, for each of the suites. */
export async function listCasesAsync(suites, testFolder = path.join(root, "test")) {
  const entries = [];
  for (const suite of suites) {
    const folder = path.resolve(testFolder, suite, "cases");
    const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith(".js")) : [];
    for (const file of files.sort())
      entries.push(...(await describeFileAsync(path.join(folder, file), suite)));
  }
  for (const entry of entries) {
    const first = entries.find(({ name }) => name === entry.name);
    if (first !== entry)
      throw new Error(`Two cases are named "${entry.name}": in ${first.file} and ${entry.file}.`);
  }
  return entries;
}

/** Each name selects the cases and files called exactly that, or else all that begin with it. `lid-cavity` is `lidCavity`. */
export function selectCases(entries, names) {
  const where = (matches) => entries.filter(({ name, fileName }) => matches(name) || matches(fileName));
  const selected = names.flatMap((given) => {
    const wanted = given.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase());
    const exact = where((name) => name === wanted);
    const found = exact.length > 0 ? exact : where((name) => name.startsWith(wanted));
    if (found.length > 0) return found;
    const known = entries.map(({ name, loadError }) => `  ${loadError ?? name}`);
    throw new Error([`No case is named "${given}". The cases are:`, ...known].join("\n"));
  });
  return [...new Set(selected)];
}
