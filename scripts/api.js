// Compares the public API with its reports in api/. With --update, writes them instead.
import { mkdirSync } from "node:fs";
import path from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { mainAsync } from "./commands.js";
import { refreshDistAsync } from "./dist.js";
import { readManifest, root } from "./project.js";

function matchesReport(name, types, update) {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: path.join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: path.join(root, types),
      newlineKind: "lf",
      compiler: { tsconfigFilePath: path.join(root, "tsconfig.build.json"), skipLibCheck: true },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: path.join(root, "api"),
        reportTempFolder: path.join(root, ".cache", "api"),
        includeForgottenExports: name === "root",
      },
    },
  });
  const result = Extractor.invoke(config, {
    localBuild: update,
    messageCallback: (message) => (message.handled = message.logLevel !== "error"),
  });
  return result.errorCount === 0 && (update || !result.apiReportChanged);
}

await mainAsync(async () => {
  await refreshDistAsync();
  mkdirSync(path.join(root, "api"), { recursive: true });
  const changed = Object.entries(readManifest().exports)
    .flatMap(([entry, { types }]) => (types ? [[entry.slice(2) || "root", types]] : []))
    .filter(([name, types]) => !matchesReport(name, types, process.argv.includes("--update")));
  if (changed.length > 0) {
    throw new Error(
      `The public API differs from its report: ${changed.map(([name]) => `api/${name}.api.md`).join(", ")}. ` +
        'If that is meant, and breaks no program, run "npm run api" and commit the result.',
    );
  }
});
