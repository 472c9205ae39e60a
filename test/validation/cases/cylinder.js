import { near, plotHistories } from "../../support/scenes/findings.js";
import { interpolate, pointsAlong, vec } from "../../support/scenes/measures.js";
import { runOpenFlowAsync } from "../../support/scenes/openFlow.js";
import { createCylinder } from "../../support/scenes/sections.js";
import { velocitiesAtAsync } from "../../support/scenes/world.js";

const CELLS_ACROSS = 32;
const linnick = "Linnick & Fasel, in Goncharuk et al. 2025";

const steady = [
  { reynolds: 20, duration: 35, drag: 2.06, wake: 0.93 },
  { reynolds: 40, duration: 50, drag: 1.54, wake: 2.28 },
];

const re100 = {
  reynolds: 100,
  settled: 45,
  duration: 66,
  drag: 1.35,
  strouhal: 0.165,
  source: "Henderson, in Mittal et al. 2008; Williamson 1996",
};

const shedding = [
  { ...re100, name: "cylinderCoarse", cellsAMetre: 16, tolerance: 0.05, quick: true },
  re100,
  { reynolds: 200, settled: 35, duration: 53, drag: 1.34, strouhal: 0.197, source: linnick },
];

const runAsync = (context, setUp) =>
  runOpenFlowAsync(context, (scene) => createCylinder(scene, 1), {
    dimensions: 2,
    cellsAMetre: CELLS_ACROSS,
    box: { x: [-30, 30], height: 60 },
    fine: { x: [-0.75, 3], height: 2 },
    growth: 1.1,
    area: 1,
    ...setUp,
  });

/** From the back of the cylinder to where the flow on the axis turns downstream again, in diameters. */
async function wakeLengthAsync(volume) {
  const points = pointsAlong(vec(0.75, 0, 0), vec(5, 0, 0), 400);
  const velocities = await velocitiesAtAsync(volume, points);
  const axis = points.map(({ x }, index) => ({ behind: x - 0.5, speed: velocities[index].x }));
  return interpolate(axis, "speed", 0, "behind");
}

const describe = ({ reynolds, name = `cylinderRe${reynolds}`, cellsAMetre = CELLS_ACROSS, quick }, what) => ({
  name,
  quick,
  title: `a cylinder at Re ${reynolds} has its drag and ${what}`,
  kind: "published",
  setup: `Box of 60×60 D, ${cellsAMetre} cells across`,
});

export default [
  ...steady.map((flow) => ({
    ...describe(flow, "wake length"),
    source: linnick,
    async run(context) {
      const { volume, drag } = await runAsync(context, { ...flow, step: 0.5 });
      return [
        near("drag coefficient", drag.window(flow.duration - 1).mean, flow.drag, 0.03),
        near("wake length, D", await wakeLengthAsync(volume), flow.wake, 0.05),
      ];
    },
  })),
  ...shedding.map((flow) => ({
    ...describe(flow, "shedding frequency"),
    source: flow.source,
    async run(context) {
      const { drag, lift } = await runAsync(context, { ...flow, nudge: true });
      plotHistories(context, `Cylinder, Re ${flow.reynolds}`, "coefficient", { drag, lift }, 1, {
        "mean drag": flow.drag,
      });
      const strouhal = lift.window(flow.settled).getStrouhalNumber({ length: 1, speed: 1 });
      const { tolerance = 0.03 } = flow;
      return [
        near("mean drag coefficient", drag.window(flow.settled).wholeCycles().mean, flow.drag, tolerance),
        near("Strouhal number", strouhal, flow.strouhal, tolerance),
      ];
    },
  })),
];
