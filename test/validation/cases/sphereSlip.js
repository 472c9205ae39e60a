import { vec } from "../../support/scenes/measures.js";
import { createSphereTunnelAsync } from "../../support/scenes/tunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

const refine = { center: vec(0.25, 0, 0), size: vec(2, 1.5, 1.5), growth: 1.3 };

async function slipAsync(context, forcing) {
  const { scene, volume } = await createSphereTunnelAsync(context, { cellsAcross: 12, forcing, refine });
  await stepAsync(volume, 8, 0.5);
  const { slip } = await volume.getDiagnosticsAsync();
  context.log(`${forcing?.scheme ?? "corrected"}: ${slip.toExponential(2)} m/s`);
  scene.dispose();
  return slip;
}

export default {
  title: "one corrected pass leaves about as little slip on a sphere as five plain ones",
  kind: "regression",
  async run(context) {
    const corrected = await slipAsync(context, undefined);
    const baseline = await slipAsync(context, { scheme: "baseline" });
    const iterative = await slipAsync(context, { scheme: "iterative", iterations: 5 });
    const hybrid = await slipAsync(context, { scheme: "hybrid" });
    return [
      { label: "corrected over baseline", measured: corrected / baseline, atMost: 1 / 5 },
      { label: "corrected over five iterations", measured: corrected / iterative, atMost: 1.5 },
      { label: "hybrid over baseline", measured: hybrid / baseline, atMost: 1 / 5 },
    ];
  },
};
