import { timePerCellCrossingAsync } from "../../support/scenes/timing.js";
import { createSphereTunnelAsync } from "../../support/scenes/tunnel.js";

async function costAsync(context, reynolds) {
  const { volume } = await createSphereTunnelAsync(context, { cellsAcross: 8, reynolds });
  return timePerCellCrossingAsync(volume);
}

export default {
  title: "creeping flow costs little more than flow at Re 100",
  async run(context) {
    const inertial = await costAsync(context, 100);
    const creeping = await costAsync(context, 0.1);
    return [
      { label: "one cell crossing at Re 100, ns a cell", measured: inertial },
      { label: "one cell crossing at Re 0.1, ns a cell", measured: creeping },
      { label: "Re 0.1 over Re 100", measured: creeping / inertial, atMost: 10 },
    ];
  },
};
