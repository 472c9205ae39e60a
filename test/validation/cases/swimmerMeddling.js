import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { near } from "../../support/scenes/findings.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { addRobot, driveByMotors } from "../../support/scenes/robot.js";
import { addEel } from "../../support/scenes/swimmers.js";
import { createHavokScene, createVolumeAsync, FRAME, stepAsync } from "../../support/scenes/world.js";

async function createPoolAsync(context, gravity = 0) {
  const scene = createHavokScene(context, { gravity });
  const fluid = { density: 1000, kinematicViscosity: 1e-3 };
  const volume = await createVolumeAsync(scene, {
    size: vec(3, 2, 1),
    cellSize: 1 / 32,
    dimensions: 2,
    boundaries: "slip",
    fluid,
  });
  return { scene, volume };
}

/** The eel's second cycle. `drive` takes the system through two. */
async function eelAsync(context, drive, gravity) {
  const { scene, volume } = await createPoolAsync(context, gravity);
  const eel = addEel(volume, scene);
  volume.follow = eel.body;
  const swimming = volume.recordSwimming(eel.body, { frequency: eel.wave });
  await drive(volume, scene, eel);
  const { lastCycle } = swimming;
  scene.dispose();
  return lastCycle;
}

const inSteps = (steps) => (volume) => stepAsync(volume, 2 * steps, 1 / steps);

const eelSteps = {
  name: "eelSteps",
  title:
    "an animated swimmer goes as fast at any step, with late loads, under gravity and after a reset in the render loop",
  kind: "regression",
  setup: "the 2D eel on 32 cells, second cycle, against 300 steps a cycle",
  async run(context) {
    const { speed, power } = await eelAsync(context, inSteps(300));
    const [usual, sparse] = [await eelAsync(context, inSteps(150)), await eelAsync(context, inSteps(25))];
    const heavy = await eelAsync(context, inSteps(150), 9.81);
    const late = await eelAsync(context, ({ system }, scene) =>
      withFrameLoopAsync(scene, 3, async (loop) => {
        await loop.renderUntilAsync(system, 0.3, FRAME);
        const reset = system.resetAsync();
        for (let isDone = false; !isDone;) {
          await loop.renderAsync(FRAME);
          isDone = await Promise.race([
            reset.then(() => true),
            new Promise((resolve) => setTimeout(resolve)),
          ]);
        }
        await loop.renderUntilAsync(system, 2, FRAME);
      }),
    );
    return [
      near("150 steps a cycle: speed, m/s", usual.speed, speed, 0.05),
      near("150 steps a cycle: power, W", usual.power, power, 0.1),
      near("25 steps a cycle: speed", sparse.speed, speed, 0.1),
      near("25 steps a cycle: power", sparse.power, power, 0.3),
      near("under gravity: speed", heavy.speed, usual.speed, 0.01),
      near("with loads three frames late: speed", late.speed, speed, 0.1),
    ];
  },
};

const swimmerMeddling = {
  name: "swimmerMeddling",
  title: "swimmers stand being cut, stopped, robbed of links and run in real time",
  kind: "regression",
  setup: "2D; the fastest that a body goes afterwards, in m/s; the gait moves a tail at about 0.7",
  async run(context) {
    const { scene, volume } = await createPoolAsync(context);
    const robot = addRobot(volume, scene);
    driveByMotors(volume, robot, "position");
    const swimming = volume.recordSwimming(robot.bodies, { frequency: 1 });
    const speedOf = ({ physics }) => (physics.isDisposed ? 0 : physics.getLinearVelocity().length());
    const runAsync = async (steps) =>
      peak(await stepAsync(volume, steps, FRAME, () => peak(robot.links.map(speedOf))));
    const row = (label, measured) => ({ label, measured, atLeast: 0.01, atMost: 1.5 });
    const rows = [row("whole", await runAsync(40))];
    robot.hinges[3].dispose();
    rows.push(row("cut in two", await runAsync(20)));
    robot.links[1].body.dispose();
    rows.push(row("one link out of the fluid", await runAsync(15)));
    robot.links[0].physics.setMotionType(PhysicsMotionType.STATIC);
    rows.push(row("its head made static", await runAsync(15)));
    robot.hinges[6].dispose();
    robot.links[7].mesh.dispose();
    rows.push(
      row("its tail disposed", await runAsync(15)),
      row("the readouts' speed", swimming.lastCycle.speed),
    );
    scene.dispose();

    const hurried = await eelAsync(context, ({ system }, scene) => {
      system.timing = "realTime";
      return withFrameLoopAsync(scene, 3, (loop) => loop.renderUntilAsync(system, 2, 2 * FRAME));
    });
    return [
      ...rows,
      { ...row("an eel in real time, which swims at 0.14 otherwise", hurried.speed), atMost: 0.3 },
    ];
  },
};

export default [eelSteps, swimmerMeddling];
