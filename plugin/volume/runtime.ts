// What a volume runs on. `CreateAsync` loads it, so a page draws, or learns that it has no WebGPU, without the solver.
export { FrameLoop } from "../clock/frameLoop.js";
export { Stepper } from "../clock/stepper.js";
export { addDebris, carryParticles, VelocityTexture } from "../effects/effects.js";
export { Toolkit } from "../measure/toolkit.js";
export { createView } from "../views/createView.js";
export { View } from "../views/view.js";
export { chooseOptionsAroundAsync } from "./around.js";
export { Contents } from "./contents.js";
export { createModel, loadModelAsync } from "./createModel.js";
export { gridForAsync } from "./deviceGrid.js";
export { checkFollow } from "./follower.js";
export { createFieldReader, Instruments } from "../measure/instruments.js";
export { restartAsync } from "./restart.js";
export { createRegridder } from "./savedGrid.js";
export { serializeSetUp } from "./setUp/serialize.js";
export { copyOptions } from "./setUp/values.js";
export { Simulation } from "../simulation/simulation.js";
