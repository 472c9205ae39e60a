// All that a volume with a free surface needs beyond any other. It is loaded when one is first asked for.
export { TwoFluidFlow } from "../../src/models/twoFluids/twoFluidFlow.js";
export { FreeSurface } from "./freeSurface.js";
export { checkFreeSurface } from "./surfaceSettings.js";
