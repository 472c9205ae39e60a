import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { near } from "../../support/scenes/findings.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import {
  createAquariumAsync,
  createEelRobotAsync,
  createFinRobotAsync,
  createFishAsync,
  createServoFinAsync,
} from "../../support/scenes/games.js";
import { peak } from "../../support/scenes/measures.js";
import { FRAME, stepAsync } from "../../support/scenes/world.js";

/** The first ticks of a new body are short, and the work of a frame starts small. In s. */
const WARM_UP = 0.25;

/** Runs a scene in lockstep, or with a `latency` in the render loop of an infinitely fast GPU. */
async function playAsync(context, createAsync, { latency, step = FRAME, duration: given, ...options }) {
  const { scene, volume, swimming, place, duration } = await createAsync(context, options);
  const { system } = volume;
  const end = given ?? duration;
  const record = () => ({ time: system.time, places: place() });
  const path = [record()];
  path.push(
    ...(await (latency
      ? withFrameLoopAsync(scene, latency, (loop) => loop.renderUntilAsync(system, end, FRAME, record))
      : stepAsync(volume, Math.round(end / step), step, record))),
  );
  const warm = path.filter(({ time }) => time >= WARM_UP);
  const ratio = (warm.at(-1).time - warm[0].time) / ((warm.length - 1) * FRAME);
  const cycle = swimming?.lastCycle;
  scene.dispose();
  return { path, ratio, cycle };
}

/** The farthest that any point strays from its lockstep path, over the farthest that it goes there. */
function departure({ path }, { path: lockstep }) {
  const placeAt = (time, point) => {
    const after = Math.max(
      1,
      lockstep.findIndex((record) => record.time >= time),
    );
    const [a, b] = [lockstep[after - 1], lockstep[after]];
    return Vector3.Lerp(a.places[point], b.places[point], (time - a.time) / (b.time - a.time));
  };
  const shared = path.filter(({ time }) => time <= lockstep.at(-1).time);
  const ofPoint = (start, point) =>
    peak(shared.map(({ time, places }) => Vector3.Distance(places[point], placeAt(time, point)))) /
    peak(lockstep.map(({ places }) => Vector3.Distance(places[point], start)));
  return peak(lockstep[0].places.map(ofPoint));
}

function realTime(name, subject, createAsync, { latencies = [1, 2, 4], step, options, ...more } = {}) {
  return {
    name,
    title: `${subject} keeps real time and its lockstep path, with readbacks up to ${latencies.at(-1)} frames late`,
    kind: "regression",
    ...more,
    async run(context) {
      const lockstep = await playAsync(context, createAsync, { ...options, step });
      const rows = [];
      for (const latency of latencies) {
        const late = await playAsync(context, createAsync, { ...options, latency });
        const label = (text) => `${latency} late: ${text}`;
        rows.push(
          { label: label("share of real time"), measured: late.ratio, atLeast: latency > 2 ? 0.5 : 0.9 },
          { label: label("departure over travel"), measured: departure(late, lockstep), atMost: 0.05 },
        );
        for (const load of lockstep.cycle ? ["thrust", "power"] : []) {
          rows.push(near(label(load), late.cycle[load], lockstep.cycle[load], 0.05));
        }
      }
      return rows;
    },
  };
}

export default [
  realTime("realTimeEel", "an eel robot", createEelRobotAsync, {
    setup: "2D, eight links on position motors, 34 cells long; three beats",
  }),
  realTime("realTimeFish", "a fish", createFishAsync, {
    setup: "30 cm, on 28 cells; three beats from rest",
    options: { cells: 28, duration: 1.5 },
    latencies: [2],
  }),
  realTime("realTimeServoFin", "a soft fin on a servo", createServoFinAsync, {
    setup: "2D, a fin 10 cells long in a stream; the path is its arm's",
  }),
  realTime("realTimeFinRobot", "a free robot with a soft fin", createFinRobotAsync, {
    setup:
      "2D, a fin 10 cells long; against lockstep at 240 steps a second, since so coarse a robot goes a quarter less far at 60",
    step: 1 / 240,
    latencies: [2],
  }),
  realTime("realTimeTank", "a tank of balls and cubes", createAquariumAsync, {
    setup: "Densities from 500 to 1,800 kg/m³, 8 cells across",
    options: { cells: 8 },
    latencies: [1, 2],
  }),
  realTime("realTimeQuick", "a coarse eel robot", createEelRobotAsync, {
    options: { cells: 24, duration: 1.5 },
    latencies: [3],
    quick: true,
  }),
  {
    name: "realTimeWeakMotors",
    title: "a robot whose motors give way waits for its loads, and so stays near its lockstep path",
    kind: "regression",
    async run(context) {
      const options = { maxTorque: 1, duration: 2 };
      const lockstep = await playAsync(context, createEelRobotAsync, options);
      const late = await playAsync(context, createEelRobotAsync, { ...options, latency: 2 });
      return [
        { label: "share of real time", measured: late.ratio, atMost: 0.6 },
        { label: "departure over travel", measured: departure(late, lockstep), atMost: 0.1 },
      ];
    },
  },
];
