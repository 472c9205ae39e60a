import { ignoredFiles } from "./test/support/slowTests.js";

// Tests are ES modules that run untransformed, so jest needs `node --experimental-vm-modules`.
const project = (name) => ({
  displayName: name,
  testMatch: [`<rootDir>/test/${name}/**/*.test.js`],
  testPathIgnorePatterns: ignoredFiles(),
  modulePathIgnorePatterns: ["<rootDir>/.cache/"],
  transform: {},
});

export default {
  globalSetup: "<rootDir>/test/support/jestSetup.js",
  testSequencer: "<rootDir>/test/support/sequencer.js",
  // Compiling shaders and bundling take one core each, so even two cores have room for two files.
  maxWorkers: 2,
  projects: ["unit", "headless", "browser", "package", "firefox"].map(project),
};
