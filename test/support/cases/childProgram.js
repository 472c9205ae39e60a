// A program: runs each case that its parent sends, and answers with the result.
import { findNodeDriver } from "../nodeDriver.js";
import { openNodeHost } from "./nodeHost.js";

const host = openNodeHost(findNodeDriver());
process.on("message", async ({ entry, options }) => {
  process.send(await host.runAsync(entry, { ...options, log: console.log }));
});
process.on("disconnect", () => process.exit());
