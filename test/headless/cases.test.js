import { openBrowserHostAsync } from "../support/cases/browserHost.js";
import { testCases } from "../support/cases/caseTests.js";
import { openChildHost } from "../support/cases/childHost.js";
import { findNodeDriver } from "../support/nodeDriver.js";
import { runsInChrome } from "../support/slowTests.js";

const driver = findNodeDriver();

testCases(
  (name) => !runsInChrome(name),
  (entries) => (driver ? openChildHost(driver) : openBrowserHostAsync(entries)),
);
