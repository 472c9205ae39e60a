import { findNodeDriver } from "../nodeDriver.js";
import { runsInChrome } from "../slowTests.js";
import { openBrowserHostAsync } from "./browserHost.js";
import { testCases } from "./caseTests.js";
import { openChildHost } from "./childHost.js";

/** For a jest file: tests those of the cases outside Chrome whose name `isChosen`. Two files share them, so that two cores can. */
export function testNodeCases(isChosen) {
  const driver = findNodeDriver();
  testCases(
    (name) => !runsInChrome(name) && isChosen(name),
    (entries) => (driver ? openChildHost(driver) : openBrowserHostAsync(entries)),
  );
}
