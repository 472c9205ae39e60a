import path from "node:path";
import { createSourceHasher } from "../../support/cases/sourceHash.js";
import { useScratchFolders } from "../../support/scratchFolder.js";

const createFolder = useScratchFolders();

const PROJECT = {
  "package-lock.json": JSON.stringify({
    packages: {
      "node_modules/@babylonjs/core": { version: "9.1.0" },
      "node_modules/@babylonjs/havok": { version: "1.3.0" },
      "node_modules/prettier": { version: "3.0.0" },
    },
  }),
  "dist/src/solver.js":
    "export const step = (u) => -u + 0.45;\nexport const wgsl = `let a = 1;\nlet b = a;`;",
  "dist/src/solver.d.ts": "export const wgsl: string;",
  "cases/drag.js": `import { tank } from "../scenes/tank.js";
    export default { title: "a claim", kind: "exact", run: () => [tank({ kind: "sheet" }), { atMost: 2 }] };`,
  "cases/lift.js": "export default 1;",
  "scenes/tank.js": 'export { tank } from "./world.js";',
  "scenes/world.js": "export const tank = () => 20;",
};

function hashOf(files) {
  const folder = createFolder(files);
  return createSourceHasher(folder)(path.join(folder, "cases/drag.js"));
}

function isChangedBy(file, before, after) {
  expect(PROJECT[file]).toContain(before);
  return hashOf({ ...PROJECT, [file]: PROJECT[file].replaceAll(before, after) }) !== hashOf(PROJECT);
}

test.each([
  ["a constant", "dist/src/solver.js", "0.45", "0.5"],
  ["a sign", "dist/src/solver.js", "-u", "+u"],
  ["an operator", "dist/src/solver.js", "u +", "u *"],
  ["a shader", "dist/src/solver.js", "a = 1", "a = 2"],
  ["a limit", "cases/drag.js", "atMost: 2", "atMost: 3"],
  ["an option that is named like a label", "cases/drag.js", "sheet", "solid"],
  ["a scene that another one imports", "scenes/world.js", "20", "40"],
  ["Havok's version", "package-lock.json", "1.3.0", "1.4.0"],
])("%s changes the hash", (_, ...edit) => expect(isChangedBy(...edit)).toBe(true));

test.each([
  ["a comment", "dist/src/solver.js", "export", "/** In m. */ // why\nexport"],
  ["line endings", "dist/src/solver.js", "\n", "\r\n"],
  ["a type", "dist/src/solver.d.ts", "string", "unknown"],
  ["layout", "cases/drag.js", "2 }]", "2,\n},\n]"],
  ["a label and a pin", "cases/drag.js", '"exact"', '"published", quick: true, pins: { drag: {} }'],
  ["another case", "cases/lift.js", "1", "2"],
  ["a tool's version", "package-lock.json", "3.0.0", "4.0.0"],
])("%s leaves it, in any folder", (_, ...edit) => expect(isChangedBy(...edit)).toBe(false));
