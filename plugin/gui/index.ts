export { FluidPanel, type IFluidPanelOptions } from "./fluidPanel.js";
