import { mainAsync, runNodeAsync, toolPath } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";

await mainAsync(async () => {
  await ensureDependenciesAsync();
  // The manual and the API reference are written meanwhile, and the server finds them when they are there.
  runNodeAsync([toolPath("typedoc")]).catch(({ message }) =>
    console.warn(`The manual was not built: ${message}`),
  );
  await runNodeAsync([toolPath("webpack-cli"), "serve", ...process.argv.slice(2)]);
});
