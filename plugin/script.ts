// The entry of the script-tag build, which has one global for the root and the panel.
export * from "./gui/index.js";
export * from "./index.js";
