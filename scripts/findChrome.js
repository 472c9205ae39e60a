import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

const commandNames = ["google-chrome", "google-chrome-stable", "chromium", "chromium-browser", "chrome"];

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

function usualPlaces(env) {
  if (process.platform === "darwin") {
    return ["/Applications", path.join(homedir(), "Applications")].flatMap((folder) =>
      ["Google Chrome", "Chromium"].map((name) => `${folder}/${name}.app/Contents/MacOS/${name}`),
    );
  }
  if (process.platform === "win32") {
    return [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA]
      .filter(Boolean)
      .map((folder) => path.join(folder, "Google", "Chrome", "Application", "chrome.exe"));
  }
  return ["/opt/google/chrome/chrome", "/usr/bin/chromium", "/snap/bin/chromium"];
}

/** The path of an installed Chrome or Chromium: CHROME_PATH, else on PATH, else in a usual place; or undefined. */
export function findChrome(env = process.env) {
  if (env.CHROME_PATH) {
    if (!isExecutable(env.CHROME_PATH)) {
      throw new Error(`CHROME_PATH is "${env.CHROME_PATH}", which is not a program. Correct it or unset it.`);
    }
    return env.CHROME_PATH;
  }
  const suffix = process.platform === "win32" ? ".exe" : "";
  const folders = (env.PATH ?? "").split(path.delimiter).filter(Boolean);
  const onPath = commandNames.flatMap((name) => folders.map((folder) => path.join(folder, name + suffix)));
  return [...onPath, ...usualPlaces(env)].find(isExecutable);
}
