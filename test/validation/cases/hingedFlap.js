import { PhysicsConstraintAxis } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { Physics6DoFConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { addDynamicBody, addPhysics, createBox } from "../../support/scenes/bodies.js";
import { interpolate, mean, peak, range, vec } from "../../support/scenes/measures.js";
import { angleOf } from "../../support/scenes/sections.js";
import { createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [HEIGHT, FLAP_LENGTH] = [0.2, 0.17];
const HINGE = vec(-0.05, FLAP_LENGTH / 2, 0);
/** The flap hangs across the channel when shut, and turns downstream by this many degrees. */
const OPEN = 60;
/** It is at a stop when it is within this many degrees of it. */
const PLAY = 2;
/** A cycle takes 1 s. The start from rest fades threefold in each, so ten are compared after the first four. */
const [CYCLES, FIRST_CYCLES, STEPS_A_CYCLE] = [14, 4, 400];
/** The flow lags behind the pressure, so the flap's cycles start this many steps after the pressure's. */
const LAG = 60;

const degrees = (radians) => (180 * radians) / Math.PI;

function hingeFlap(scene, physics) {
  const { LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_X, ANGULAR_Y, ANGULAR_Z } = PhysicsConstraintAxis;
  const locked = [LINEAR_X, LINEAR_Y, LINEAR_Z, ANGULAR_Y, ANGULAR_Z].map((axis) => ({
    axis,
    minLimit: 0,
    maxLimit: 0,
  }));
  const [axis, across] = [vec(0, 0, 1), vec(1, 0, 0)];
  const frames = {
    pivotA: vec(0, 0, 0),
    pivotB: vec(0, FLAP_LENGTH / 2, 0),
    axisA: axis,
    axisB: axis,
    perpAxisA: across,
    perpAxisB: across,
  };
  const limits = [...locked, { axis: ANGULAR_X, minLimit: 0, maxLimit: (OPEN * Math.PI) / 180 }];
  addPhysics(createBox(scene, 0.01, HINGE), 0).addConstraint(
    physics,
    new Physics6DoFConstraint(frames, limits, scene),
  );
}

/** What the flap did in one cycle, which starts and ends with it shut. */
function describeCycle(records) {
  const angles = records.map(({ angle }) => angle);
  const start = records[0].time;
  const widest = angles.indexOf(Math.max(...angles));
  return {
    works: angles[widest] > OPEN - PLAY && Math.min(...angles.slice(widest)) < PLAY,
    opens: interpolate(records, "angle", OPEN / 2, "time") - start,
    shuts: interpolate(records.toReversed(), "angle", OPEN / 2, "time") - start,
    volume: mean(records.map(({ flowRate }) => flowRate)),
  };
}

const spread = (values) => Math.max(...values) - Math.min(...values);

export default {
  title: "a flap on a Havok hinge with limits opens and shuts for ten cycles, the same each time",
  kind: "regression",
  setup:
    "2D channel, 32 cells high, driven by ±3 kPa at 1 Hz; the flap is twice as dense as the fluid; ten cycles are compared, after four from rest",
  source: "after de Tullio et al.",
  async run(context) {
    const scene = createHavokScene(context, { gravity: 0 });
    const volume = await createVolumeAsync(scene, {
      size: vec(4 * HEIGHT, HEIGHT, HEIGHT),
      cellSize: HEIGHT / 32,
      dimensions: 2,
      fluid: { density: 1000, kinematicViscosity: 1e-3 },
      boundaries: {
        xMin: { type: "pressure", pressure: (time) => 3000 * Math.sin(2 * Math.PI * time) },
        xMax: { type: "pressure", pressure: 0 },
      },
    });
    const flap = createBox(scene, vec(0.02, FLAP_LENGTH, HEIGHT), vec(HINGE.x, 0, 0));
    hingeFlap(scene, addDynamicBody(volume, flap, 2000).physics);
    const record = async (time) => ({
      time,
      angle: degrees(angleOf(flap)),
      flowRate: await volume.getFlowRateAsync({ center: vec(0.3, 0, 0), normal: vec(1, 0, 0) }),
    });
    const path = await stepAsync(volume, LAG + CYCLES * STEPS_A_CYCLE, 1 / STEPS_A_CYCLE, record);
    const points = path.map(({ time, angle }) => [time, angle]);
    context.plot({
      title: "Hinged flap",
      x: "time, s",
      y: "angle, degrees",
      series: [{ label: "flap", points }],
    });
    const cycles = range(CYCLES).map((cycle) =>
      describeCycle(path.slice(LAG).slice(cycle * STEPS_A_CYCLE, (cycle + 1) * STEPS_A_CYCLE)),
    );
    const later = (key) => cycles.slice(FIRST_CYCLES).map((cycle) => cycle[key]);
    const beyond = path.map(({ angle }) => Math.max(0, -angle, angle - OPEN));
    return [
      {
        label: "cycles that reach both stops",
        measured: cycles.filter(({ works }) => works).length,
        equals: CYCLES,
      },
      { label: "farthest beyond a stop, degrees", measured: peak(beyond), atMost: PLAY },
      { label: "spread of the opening times, cycles", measured: spread(later("opens")), atMost: 0.01 },
      { label: "spread of the shutting times, cycles", measured: spread(later("shuts")), atMost: 0.01 },
      {
        label: "spread of the volumes pumped, over their mean",
        measured: spread(later("volume")) / mean(later("volume")),
        atLeast: 0,
        atMost: 0.02,
      },
    ];
  },
};
