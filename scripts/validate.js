import { mainAsync, runNodeAsync } from "./commands.js";
import { ensureDependenciesAsync } from "./dependencies.js";
import { refreshDistAsync } from "./dist.js";
import { validationRecords } from "./project.js";

const given = process.argv.slice(2);
// Cases from another folder do not belong on the project's page. A later --record overrides this one.
const record = given.some((argument) => argument.startsWith("--from")) ? [] : ["--record", validationRecords];

await mainAsync(async () => {
  await ensureDependenciesAsync();
  await refreshDistAsync();
  await runNodeAsync(["test/validation/run.js", ...record, ...given]);
});
