import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/project.js";

/**
 * Stands in for a later release: a copy of the built package with some of its text replaced.
 * @param edits - each is a file under dist/, a pattern that must be in it, and what takes its place
 * @returns the reference scenes as that copy builds them, and a function that removes the copy
 */
export async function createAlteredReleaseAsync(edits) {
  const folder = mkdtempSync(path.join(tmpdir(), "fluid-release-"));
  for (const name of ["package.json", "dist/src", "dist/plugin", "test/support/scenes"]) {
    const filter = (file) => !/\.(map|ts)$/.test(file);
    cpSync(path.join(root, name), path.join(folder, name), { recursive: true, filter });
  }
  symlinkSync(path.join(root, "node_modules"), path.join(folder, "node_modules"), "junction");
  for (const [name, pattern, replacement] of edits) {
    const file = path.join(folder, "dist", name);
    const text = readFileSync(file, "utf8");
    if (!pattern.test(text)) throw new Error(`dist/${name} no longer has ${pattern}. Mend the test's edit.`);
    writeFileSync(file, text.replace(pattern, replacement));
  }
  const scenes = await import(
    pathToFileURL(path.join(folder, "test/support/scenes/referenceScenes.js")).href
  );
  return { scenes: scenes.REFERENCE_SCENES, remove: () => rmSync(folder, { recursive: true }) };
}

const RIGID = "src/immersed/shape/buildShape.js";
const SOFT = "src/structure/markerLayout.js";

export const CLOSER_MARKERS = [
  [RIGID, /MARKER_SPACING = [\d.]+/, "$& * 0.85"],
  [RIGID, /MIN_MARKERS\[dimensions\]/, "1.2 * $&"],
  [SOFT, /MARKER_SIDE = [\d.]+/, "$& * 0.5"],
  [SOFT, /longest \/ LONGEST_EDGE/, "1.5 * $&"],
];

/** As many markers in the same places, numbered backward. */
export const REORDERED_MARKERS = [[RIGID, /yield\* bindMarkers\(.*\)/, "($&).reverse()"]];

export const FINER_NETWORKS = [
  ["src/structure/network/buildShell.js", /(let size = )(.*);/, "$1 0.45 * ($2);"],
  ["src/structure/network/buildSolid.js", /MIN_LAYERS = .*;/, "MIN_LAYERS = { 2: 5, 3: 4 };"],
];
