// Writes the package to dist/ and bundle/. Unless --package is given, the gallery, the manual and the API reference follow.
import { mainAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { buildDistAsync } from "./dist.js";

await mainAsync(async () => {
  await ensureDependenciesAsync();
  await buildDistAsync();
  await runNodeAsync([toolPath("webpack-cli"), "--config", "scripts/bundle.config.js"]);
  if (!process.argv.includes("--package")) {
    await runNodeAsync([toolPath("webpack-cli"), "--mode", "production", "--no-devtool"]);
    await runNodeAsync([toolPath("typedoc")]);
    console.log(
      "The gallery is in build/gallery, with the manual and the API reference in docs/. Serve that folder over HTTPS, or from localhost.",
    );
  }
});
