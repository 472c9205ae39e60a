import { readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that holds package.json. */
export const root = fileURLToPath(new URL("..", import.meta.url));

/** The folder of the validation cases' latest results. Their page lies beside it. */
export const validationRecords = fileURLToPath(new URL("../docs/validation", import.meta.url));

export const readManifest = () => JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
