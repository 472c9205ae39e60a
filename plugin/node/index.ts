/** @module babylon-immersed-fluid/node */
export { CreateHeadlessEngineAsync, type IHeadlessEngineOptions } from "./headlessEngine.js";
export { LoadHavokAsync } from "./havok.js";
