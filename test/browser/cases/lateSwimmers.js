import { addPhysics, createBox } from "../../support/scenes/bodies.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { addRobot, driveByMotors } from "../../support/scenes/robot.js";
import { addSwimmer, createEelMesh } from "../../support/scenes/swimmers.js";
import { createHavokScene, createVolumeAsync, FRAME, stepAsync } from "../../support/scenes/world.js";

const LATENCY = 3;

async function createPoolAsync(context) {
  const scene = createHavokScene(context, { gravity: 0 });
  const options = { size: vec(3, 1.5, 1), dimensions: 2, cellSize: 1 / 16, boundaries: "periodic" };
  const volume = await createVolumeAsync(scene, options);
  volume.system.onWarningObservable.add(() => undefined);
  return { scene, volume, system: volume.system };
}

function addDrivenRobot({ scene, volume }) {
  const robot = addRobot(volume, scene, { count: 4, thickness: 0.1 });
  driveByMotors(volume, robot, "position");
  return robot;
}

const renderAsync = ({ scene, system }, until, record) =>
  withFrameLoopAsync(scene, LATENCY, (loop) => loop.renderUntilAsync(system, until, FRAME, record));

export default [
  {
    name: "lateSwimmerMomentum",
    title: "a swimmer whose loads come late gains only the momentum that the water loses",
    async run(context) {
      const pool = await createPoolAsync(context);
      const robot = addDrivenRobot(pool);
      await renderAsync(pool, 1.5);
      await stepAsync(pool.volume, 4);
      const own = robot.velocity().scale(robot.mass);
      const { momentum } = await pool.volume.getDiagnosticsAsync();
      return [
        { label: "its speed, m/s", measured: robot.velocity().length(), atLeast: 0.03 },
        {
          label: "the sum along its way, over its own",
          measured: Math.abs((own.x + momentum.x) / own.x),
          atMost: 0.1,
        },
      ];
    },
  },
  {
    name: "lateSwimmerWall",
    title: "it stops at a wall, and a second one may come and go",
    async run(context) {
      const pool = await createPoolAsync(context);
      const { mesh } = createEelMesh(pool.volume, pool.scene, { radius: 0.06 });
      mesh.position.y = 0.5;
      const { body } = addSwimmer(pool.volume, mesh, { deforming: true });
      const robot = addDrivenRobot(pool);
      addPhysics(createBox(pool.scene, vec(0.2, 0.6, 1), vec(-0.61, 0, 0)), 0);
      const fastest = () => peak(robot.links.map(({ physics }) => physics.getLinearVelocity().length()));
      const speeds = await renderAsync(pool, 0.8, fastest);
      body.dispose();
      speeds.push(...(await renderAsync(pool, 1.6, fastest)));
      return [
        { label: "its centre, m", measured: robot.centre().x, atLeast: -0.06, atMost: 0.02 },
        { label: "its fastest link, m/s", measured: peak(speeds), atLeast: 0.1, atMost: 1.5 },
      ];
    },
  },
  {
    name: "lateSwimmerResume",
    title: "a reset and a saved state leave nothing of its late loads behind",
    async run(context) {
      const pool = await createPoolAsync(context);
      const { system, volume } = pool;
      const robot = addDrivenRobot(pool);
      const goOnAsync = async () =>
        (await stepAsync(volume, 6, FRAME, () => robot.centre().asArray())).at(-1);
      const first = await goOnAsync();
      await renderAsync(pool, 0.6);
      const state = await system.saveStateAsync();
      const unbroken = await goOnAsync();
      await renderAsync(pool, 0.8);
      await system.loadStateAsync(state);
      const resumed = await goOnAsync();
      await renderAsync(pool, 0.8);
      await system.resetAsync();
      return [
        { label: "resumed", measured: resumed, equals: unbroken },
        { label: "after a reset", measured: await goOnAsync(), equals: first },
      ];
    },
  },
];
