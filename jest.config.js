// Tests are ES modules that run untransformed, so jest needs `node --experimental-vm-modules`.
const project = (name) => ({
  displayName: name,
  testMatch: [`<rootDir>/test/${name}/**/*.test.js`],
  modulePathIgnorePatterns: ["<rootDir>/.cache/"],
  transform: {},
});

export default {
  globalSetup: "<rootDir>/test/support/jestSetup.js",
  projects: ["unit", "headless", "browser", "package"].map(project),
};
