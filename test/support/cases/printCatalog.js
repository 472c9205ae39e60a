// A program: prints, as JSON, the cases of the suites given as its arguments.
import { listCasesAsync } from "./catalog.js";

const entries = await listCasesAsync(process.argv.slice(2));
process.stdout.write(`\n${JSON.stringify(entries)}`, () => process.exit(0));
