import { createSphere } from "../../support/scenes/bodies.js";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { turnTo } from "../../support/scenes/sections.js";

const [SETTLED, DURATION] = [36, 60];

/** It rolls slowly while its wake forms, which spares the wait for the wake to lean to one side. */
const roll = (sphere, time) => turnTo(sphere, -0.2 * Math.min(time, 8));

const grids = [
  {
    cells: 20,
    missNote:
      "The wake leans to one side but does not shed, so it has no frequency. The boundary layer is little over one cell thick, and the diffuse wall delays the wake's instabilities: on 12 cells across it does not even lean, with or without the subgrid model.",
    pins: {
      "amplitude of the lift coefficient": { reference: 0.0029894, tolerance: 0.1 },
      "Strouhal number": { mayBeNaN: true },
    },
  },
  {
    cells: 32,
    missNote:
      "The run ends too soon. A swing of 7 to 8 s, near the published 7.3 s, appears in the last 20 s, but a slower one left from the start still sets the measured frequency and part of the amplitude.",
    pins: { "Strouhal number": { reference: 0.057931, tolerance: 0.1 } },
  },
];

export default grids.map(({ cells, missNote, pins }) => ({
  name: `sphereWake${cells}`,
  title: "a sphere at Re 300 has its drag and shedding frequency",
  kind: "published",
  setup: `Box of 15×10×10 D, halved at the wake's plane of symmetry, ${cells} cells across`,
  source: "Johnson & Patel 1999",
  missNote,
  pins,
  async run(context) {
    const { drag, lift } = await runOpenFlowAsync(context, (scene) => createSphere(scene, 1), {
      reynolds: 300,
      cellsAMetre: cells,
      box: { x: [-5, 10], height: 10, depth: 10 },
      fine: { x: [-0.6, 2.25], height: 1.4, depth: 1.3 },
      growth: 1.2,
      halved: true,
      move: roll,
      area: Math.PI / 4,
      duration: DURATION,
      step: 0.4,
    });
    plotHistories(context, `Sphere, Re 300, ${cells} cells across`, "coefficient", { drag, lift }, 2);
    const swing = lift.window(SETTLED);
    return [
      near("mean drag coefficient", drag.window(SETTLED).mean, 0.656, 0.04),
      { label: "amplitude of the lift coefficient", measured: swing.amplitude, atLeast: 0.005 },
      near("Strouhal number", swing.getStrouhalNumber({ length: 1, speed: 1 }), 0.137, 0.05),
    ];
  },
}));
