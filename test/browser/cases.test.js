import { openBrowserHostAsync } from "../support/cases/browserHost.js";
import { testCases } from "../support/cases/caseTests.js";
import { runsInChrome } from "../support/slowTests.js";

testCases(runsInChrome, openBrowserHostAsync);
