/** @module babylon-immersed-fluid/gui */
export { FluidPanel, type IFluidPanelOptions } from "./fluidPanel.js";
