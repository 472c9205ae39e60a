import "@babylonjs/core/Animations/animatable.js";
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { addDynamicBody, addPhysics, createBox, createSphere } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { errorOfAsync, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { FRAME, GRAVITY, maxSpeedAsync } from "../../support/scenes/world.js";

/** Readbacks this many frames late stand for a device that cannot keep up. */
const SLOW_DEVICE = 12;

/** A sphere that sinks slowly, and far from the tank one in free fall, whose speed tells Havok's time. */
async function createClocksAsync(context) {
  const tank = await createTankAsync(context, { cellSize: 0.05, contain: true });
  const sinker = addDynamicBody(tank.volume, createSphere(tank.scene, 0.2, vec(0, 0.2, 0)), 1.1 * WATER);
  const faller = addPhysics(createSphere(tank.scene, 0.2, vec(5, 0, 0)), WATER);
  await tank.system.stepAsync(FRAME);
  return { ...tank, sinker, havokTime: () => -faller.getLinearVelocity().y / GRAVITY };
}

async function renderFramesAsync(loop, count) {
  for (let frame = 0; frame < count; frame++) await loop.renderAsync(FRAME);
}

const sinkingRow = ({ physics }) => ({
  label: "speed of the sinker, m/s",
  measured: -physics.getLinearVelocity().y,
  atLeast: 0.01,
  atMost: 0.8,
});

export default [
  {
    name: "clockAccurate",
    title: "on a slow device, physics and animation slow down with the fluid",
    async run(context) {
      const { scene, system, sinker, havokTime } = await createClocksAsync(context);
      const hand = createBox(scene, 0.1, vec(0, 5, 0));
      Animation.CreateAndStartAnimation(
        "hand",
        hand,
        "position.x",
        60,
        600,
        system.time,
        system.time + 10,
        0,
      );
      await withFrameLoopAsync(scene, SLOW_DEVICE, (loop) => renderFramesAsync(loop, 120));
      return [
        { label: "fluid time after 2 s, s", measured: system.time, atLeast: 0.1, atMost: 1.5 },
        { label: "Havok's time, s", measured: havokTime(), reference: system.time, tolerance: 0.01 },
        {
          label: "lead of the animation, s",
          measured: Math.abs(hand.position.x - system.time),
          atMost: 3 * FRAME,
        },
        { label: "realTimeRatio", measured: system.realTimeRatio, atMost: 0.9 },
        sinkingRow(sinker),
      ];
    },
  },
  {
    name: "clockRealTime",
    title: "in real-time mode Havok keeps the wall clock on a slow device",
    async run(context) {
      const { scene, system, sinker, havokTime } = await createClocksAsync(context);
      system.timing = "realTime";
      await withFrameLoopAsync(scene, SLOW_DEVICE, (loop) => renderFramesAsync(loop, 47));
      return [
        { label: "Havok's time, s", measured: havokTime(), reference: 48 * FRAME, tolerance: 0.05 },
        sinkingRow(sinker),
      ];
    },
  },
  {
    name: "clockLongFrames",
    title: "a frame of 2 s, or an hour in a hidden tab, makes no jump in either timing mode",
    async run(context) {
      const rows = [];
      for (const timing of ["accurate", "realTime"]) {
        const { scene, volume, system, sinker, havokTime } = await createClocksAsync(context);
        system.timing = timing;
        await withFrameLoopAsync(scene, 2, async (loop) => {
          for (const seconds of [2, 3600]) {
            await loop.renderAsync(seconds);
            await renderFramesAsync(loop, 10);
          }
        });
        rows.push(
          { label: `${timing}: Havok's time, s`, measured: havokTime(), atLeast: 0.1, atMost: 1 },
          { label: `${timing}: speed of the water, m/s`, measured: await maxSpeedAsync(volume), atMost: 1.5 },
          sinkingRow(sinker),
        );
      }
      return rows;
    },
  },
  {
    name: "clockBudget",
    title: "the fluid keeps to its frame budget, and a budget in milliseconds is refused",
    async run(context) {
      const { scene, system } = await createClocksAsync(context);
      const error = await errorOfAsync(() => (system.frameBudget = 8));
      // On this clock, a tick takes 4 ms and nothing else takes any time.
      let now = 0;
      scene.onAfterPhysicsObservable.add(() => (now += 4));
      const spentAsync = async (loop, frameBudget) => {
        system.frameBudget = frameBudget;
        await renderFramesAsync(loop, 8);
        const start = now;
        await renderFramesAsync(loop, 24);
        return (now - start) / 24;
      };
      const runAsync = async (loop) => [await spentAsync(loop, 0.001), await spentAsync(loop, 0.002)];
      const spent = await withPatchAsync(
        performance,
        "now",
        () => now,
        () => withFrameLoopAsync(scene, 1, runAsync),
      );
      return [
        { label: "the error", measured: error?.message, matches: "frameBudget, in s" },
        { label: "ms a frame, with a budget of 1", measured: spent[0], reference: 1, tolerance: 0.2 },
        { label: "ms a frame, with a budget of 2", measured: spent[1], reference: 2, tolerance: 0.2 },
      ];
    },
  },
  {
    name: "clockPause",
    title: "a time scale of 0 stops the world, and 1 sets it going again",
    async run(context) {
      const { scene, system, sinker, havokTime } = await createClocksAsync(context);
      const state = () => [system.time, havokTime(), sinker.mesh.position.y];
      return withFrameLoopAsync(scene, 1, async (loop) => {
        await renderFramesAsync(loop, 10);
        system.timeScale = 0;
        const before = state();
        await renderFramesAsync(loop, 20);
        const paused = state();
        system.timeScale = 1;
        await renderFramesAsync(loop, 12);
        return [
          { label: "state after the pause", measured: paused, equals: before },
          {
            label: "time in 12 more frames, s",
            measured: system.time - before[0],
            reference: 12 * FRAME,
            tolerance: 0.2,
          },
          sinkingRow(sinker),
        ];
      });
    },
  },
];
