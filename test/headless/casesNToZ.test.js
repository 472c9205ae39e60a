import { testNodeCases } from "../support/cases/nodeCaseTests.js";

testNodeCases((name) => name >= "n");
