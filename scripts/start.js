import { mainAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";

await mainAsync(async () => {
  await ensureDependenciesAsync();
  await runNodeAsync([toolPath("webpack-cli"), "serve", ...process.argv.slice(2)]);
});
