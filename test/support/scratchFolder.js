import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** For a jest file: returns a function that makes a folder from `{ relativePath: text }`, removed after the test. */
export function useScratchFolders() {
  const folders = [];
  globalThis.afterEach(() => folders.splice(0).forEach((folder) => rmSync(folder, { recursive: true })));
  return (files) => {
    const folder = mkdtempSync(path.join(tmpdir(), "fluid-test-"));
    folders.push(folder);
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      writeFileSync(path.join(folder, name), text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
    }
    return folder;
  };
}
