import { CreateDisc } from "@babylonjs/core/Meshes/Builders/discBuilder.js";
import { createLevelSurface } from "../../support/scenes/levelSurface.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [MAIN, BRANCH] = [0.5, 0.25];
const [INLET, OUTLET, BRANCH_END] = [-1.6, 1.7, 1.5];
/** Poiseuille's flow with a peak speed of 1 m/s. */
const FLOW_RATE = (Math.PI * MAIN ** 2) / 2;
/** In s. The wall gives a little under the sudden start, and the flow rings until it has settled. */
const [STEP, SETTLED, DURATION] = [0.25, 10, 13];

/** Negative inside a pipe along x with a branch along y. */
function insidePipes({ x, y, z }) {
  return Math.min(Math.hypot(y, z) - MAIN, Math.hypot(x, z, Math.min(y, 0)) - BRANCH);
}

export default {
  title: "a branched pipe at Re 300 loses almost none of its inflow through its wall",
  kind: "regression",
  source: "after Chen, Zou, Cai & Yang",
  setup:
    "A pipe of 1 m, fed by a port, with a branch of 0.5 m at a right angle; both ends open into the volume",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(4.5, 3, 1.5),
      center: vec(0, 0.6, 0),
      cellSize: 1 / 20,
      fluid: fluidAt(300),
      boundaries: "slip",
    });
    const pipes = createLevelSurface(
      scene,
      insidePipes,
      vec(INLET, -0.6, -0.6),
      vec(OUTLET, BRANCH_END, 0.6),
      0.05,
    );
    volume.addBody(pipes, { surface: "sheet" });
    const cap = CreateDisc("inlet", { radius: MAIN }, scene);
    cap.rotation.y = Math.PI / 2;
    cap.position.x = INLET + 0.1;
    volume.addPort(cap, { flowRate: FLOW_RATE, direction: vec(1, 0, 0) });

    const through = (center, normal, radius) => volume.getFlowRateAsync({ center, normal, radius });
    const record = async (time) => ({
      time,
      inflow: await through(vec(INLET + 0.4, 0, 0), vec(1, 0, 0), MAIN),
      outflow:
        (await through(vec(OUTLET - 0.3, 0, 0), vec(1, 0, 0), MAIN)) +
        (await through(vec(0, BRANCH_END - 0.3, 0), vec(0, 1, 0), BRANCH)),
    });
    const flows = await stepAsync(volume, DURATION / STEP, STEP, record);
    context.plot({
      title: "Branched pipe",
      x: "time, s",
      y: "flow rate, m³/s",
      series: ["inflow", "outflow"].map((label) => ({
        label,
        points: flows.map((flow) => [flow.time, flow[label]]),
      })),
    });
    const losses = flows
      .filter(({ time }) => time >= SETTLED)
      .map(({ inflow, outflow }) => 1 - outflow / inflow);
    return [
      { label: "inflow, m³/s", measured: flows.at(-1).inflow, reference: FLOW_RATE, tolerance: 0.02 },
      { label: "largest share of the inflow lost, once settled", measured: peak(losses), atMost: 0.01 },
    ];
  },
};
