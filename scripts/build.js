import { mainAsync } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { buildDistAsync } from "./dist.js";

await mainAsync(async () => {
  await ensureDependenciesAsync();
  await buildDistAsync();
});
