import { Windkessel } from "babylon-immersed-fluid/tissue";
import { near } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { createSheet } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [DRIVE, IMPEDANCE, COMPLIANCE, RESISTANCE] = [1000, 4e4, 2.5e-5, 1.2e5];
/** Of the column of fluid, ρ·length/section. */
const INERTANCE = (1000 * 1) / (0.25 * 1);

/** The flow and the store's pressure in the circuit, by small Euler steps. */
function circuitAt(time) {
  let [flow, pressure] = [0, 0];
  for (let step = 0; step < 1e5; step++) {
    flow += ((time / 1e5) * (DRIVE - pressure - IMPEDANCE * flow)) / INERTANCE;
    pressure += ((time / 1e5) * (flow - pressure / RESISTANCE)) / COMPLIANCE;
  }
  return { flow, pressure };
}

export default {
  title: "a port under a Windkessel fills it as the circuit's equations say",
  kind: "exact",
  setup: "A frictionless duct between two pressures, with a port across it",
  quick: true,
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(1, 0.25, 1),
      dimensions: 2,
      cellSize: 1 / 32,
      fluid: { density: 1000, kinematicViscosity: 1e-3 },
      boundaries: {
        xMin: { type: "pressure", pressure: DRIVE },
        xMax: "outflow",
        yMin: "periodic",
        yMax: "periodic",
      },
    });
    const cap = createSheet(scene, 1, 1, (s, t) => vec(0, 0.25 * (s - 0.5), t - 0.5));
    const port = volume.addPort(cap, { flowRate: 0, direction: vec(1, 0, 0) });
    const load = new Windkessel(port, {
      impedance: IMPEDANCE,
      compliance: COMPLIANCE,
      resistance: RESISTANCE,
    });
    const rows = [];
    for (const time of [0.3, 1, 3]) {
      await stepAsync(volume, Math.round(100 * (time - volume.system.time)), 0.01);
      const { flow, pressure } = circuitAt(time);
      const [before, after] = await volume.sampleAsync([vec(-0.15, 0, 0), vec(0.15, 0, 0)]);
      rows.push(
        near(`${time} s: flow that the port reads, m³/s`, port.flowRate, flow, 0.03),
        near(`${time} s: flow in the duct, m³/s`, 0.25 * before.velocity.x, flow, 0.03),
        near(`${time} s: pressure in the store, Pa`, load.pressure, pressure, 0.03),
        ...(time < 3
          ? []
          : [
              near(
                "jump in pressure at the port, Pa",
                before.pressure - after.pressure,
                load.portPressure,
                0.03,
              ),
            ]),
      );
    }
    return rows;
  },
};
