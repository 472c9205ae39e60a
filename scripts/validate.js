import { mainAsync, runNodeAsync } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { refreshDistAsync } from "./dist.js";

await mainAsync(async () => {
  await ensureDependenciesAsync();
  await refreshDistAsync();
  await runNodeAsync(["test/validation/run.js", ...process.argv.slice(2)]);
});
