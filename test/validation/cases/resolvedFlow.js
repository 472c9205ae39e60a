import { createSphereTunnelAsync, meanForceAsync } from "../../support/scenes/tunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

async function dragAsync(context, turbulence) {
  const { volume, body } = await createSphereTunnelAsync(context, { cellsAcross: 8, turbulence });
  await stepAsync(volume, 14, 0.5);
  return (await meanForceAsync(volume, body, 2, 0.5)).x;
}

export default {
  title: "the automatic turbulence model leaves a sphere's drag at Re 100 alone",
  kind: "regression",
  async run(context) {
    const reference = await dragAsync(context, "none");
    return [{ label: "drag, N", measured: await dragAsync(context, "auto"), reference, tolerance: 0.01 }];
  },
};
