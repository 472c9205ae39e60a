import { existsSync } from "node:fs";
import { runAsync } from "./commands.js";

export const canInstallDebianPackages = () => process.getuid?.() === 0 && existsSync("/usr/bin/apt-get");

let updated;

export async function installDebianPackagesAsync(...names) {
  console.error(`Installing Debian's ${names.join(", ")}…`);
  const options = { env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
  await (updated ??= runAsync("apt-get", ["update", "-qq"], options));
  await runAsync(
    "apt-get",
    ["install", "-y", "-qq", "--no-upgrade", "--no-install-recommends", ...names],
    options,
  );
}
