// Writes the package to dist/ and, unless --package is given, the gallery to build/gallery.
import { mainAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { buildDistAsync } from "./dist.js";

await mainAsync(async () => {
  await ensureDependenciesAsync();
  await buildDistAsync();
  if (!process.argv.includes("--package")) {
    await runNodeAsync([toolPath("webpack-cli"), "--mode", "production", "--no-devtool"]);
    console.log("The gallery is in build/gallery. Serve that folder over HTTPS, or from localhost.");
  }
});
