/** @module babylon-immersed-fluid/video */
export { RecordVideoAsync } from "./recordVideo.js";
export type { IFluidVideoOptions } from "./videoOptions.js";
