import { PhysicsConstraintAxis } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { LockConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { addDynamicBody, addPhysics, createBox, createGround } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { withFrameLoopAsync } from "../../support/scenes/frames.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { addRobot, driveByMotors, driveByTorques } from "../../support/scenes/robot.js";
import { createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

async function createPoolAsync(context, { cells = 32, viscosity = 1e-3, gravity = 0, ...options } = {}) {
  const scene = createHavokScene(context, { gravity });
  const fluid = { density: 1000, kinematicViscosity: viscosity };
  const volume = await createVolumeAsync(scene, {
    size: vec(3, 2, 1),
    cellSize: 1 / cells,
    dimensions: 2,
    boundaries: "slip",
    fluid,
    ...options,
  });
  return { scene, volume };
}

const byPosition = (volume, robot) => driveByMotors(volume, robot, "position");

const fastest = ({ links }) => peak(links.map(({ physics }) => physics.getLinearVelocity().length()));

/** Swims for some cycles. Gives the last one, the fastest that a link went, and the widest that a joint opened. */
async function swimAsync(context, { pool, robot: shape, drive, cycles = 2, steps = 60, latency }) {
  const { scene, volume } = await createPoolAsync(context, pool);
  const robot = addRobot(volume, scene, shape);
  (drive ?? byPosition)(volume, robot, scene);
  const swimming = volume.recordSwimming(robot.bodies, { frequency: 1 });
  const record = () => ({ speed: fastest(robot), gap: robot.widestGap() });
  const records = await (latency
    ? withFrameLoopAsync(scene, latency, (loop) =>
        loop.renderUntilAsync(volume.system, cycles, 1 / steps, record),
      )
    : stepAsync(volume, cycles * steps, 1 / steps, record));
  const { lastCycle } = swimming;
  scene.dispose();
  return {
    ...lastCycle,
    fastest: peak(records.map(({ speed }) => speed)),
    gap: peak(records.map(({ gap }) => gap)),
  };
}

const linkedSteps = {
  name: "linkedSteps",
  title: "a robot of thin neutral links swims as fast at any step, and with late loads",
  kind: "regression",
  setup: "2D, eight links one cell thick on position motors, second cycle; against 800 steps a cycle",
  async run(context) {
    const { speed } = await swimAsync(context, { steps: 800 });
    return [
      near("200 steps a cycle: speed, m/s", (await swimAsync(context, { steps: 200 })).speed, speed, 0.05),
      near("60 steps a cycle", (await swimAsync(context, {})).speed, speed, 0.1),
      near(
        "in the render loop, with loads two frames late",
        (await swimAsync(context, { latency: 2 })).speed,
        speed,
        0.1,
      ),
    ];
  },
};

function clampHead(volume, robot, scene) {
  const axis = vec(1, 0, 0);
  const post = addPhysics(createBox(scene, 0.01, vec(-0.6, 0, 0)), 0);
  post.addConstraint(
    robot.links[0].physics,
    new LockConstraint(vec(0.1, 0, 0), vec(-0.0625, 0, 0), axis, axis, scene),
  );
  driveByMotors(volume, robot, "position");
}

const TWENTY_LINKS = {
  pool: { cells: 64, viscosity: 1e-6, size: vec(2, 1.5, 1) },
  robot: { count: 20, thickness: 0.008 },
};

const HARD_CHAINS = {
  "twenty links, half a cell thick, in water": TWENTY_LINKS,
  "the same, with loads three frames late": { ...TWENTY_LINKS, latency: 3 },
  "links of a thirtieth of the fluid's density": { pool: { viscosity: 1e-6 }, robot: { density: 33 } },
  "in a channel 0.6 lengths wide": { pool: { size: vec(3, 0.6, 1), boundaries: "wall" } },
  "in syrup": { pool: { viscosity: 0.3 }, cycles: 1 },
  "velocity motors, with loads three frames late": {
    drive: (volume, robot) => driveByMotors(volume, robot, "velocity"),
    latency: 3,
  },
  "motors too weak for the gait": { drive: (volume, robot) => driveByMotors(volume, robot, "position", 10) },
  "springs and torques, with loads three frames late": {
    drive: (volume, robot) => driveByTorques(volume, robot, { stiffness: 200, damping: 0.5 }),
    latency: 3,
  },
  "its head clamped, so that its tail sweeps twice as far": { drive: clampHead, limit: 3 },
  "a ribbon in 3D": {
    pool: { dimensions: 3, cells: 24, size: vec(2, 1, 1), viscosity: 1e-6 },
    robot: { count: 6, depth: 0.25, thickness: 0.02 },
  },
};

const linkedHard = {
  name: "linkedHard",
  title: "thin, light links that share their added mass hold together, and never run away",
  kind: "calibrated",
  setup: "a chain of length 1 at 1 Hz, whose gait moves its tail at up to about 1 m/s; 2D but for the last",
  async run(context) {
    const rows = [];
    for (const [name, options] of Object.entries(HARD_CHAINS)) {
      const { fastest, gap } = await swimAsync(context, options);
      rows.push(
        {
          label: `${name}: fastest link, m/s`,
          measured: fastest,
          atLeast: 0.1,
          atMost: options.limit ?? 1.5,
        },
        { label: `${name}: widest joint, m`, measured: gap, atMost: 0.01 },
      );
    }
    return rows;
  },
};

/** The depth that a plate has sunk to after each tenth of a second, until it lies on the floor. */
async function sinkAsync(context, add) {
  const { scene, volume } = await createPoolAsync(context, {
    gravity: 9.81,
    size: vec(3, 1.5, 1),
    viscosity: 1e-2,
  });
  createGround(scene, -0.5);
  const meshes = add(volume, scene);
  const depths = await stepAsync(
    volume,
    40,
    0.1,
    () => -meshes.reduce((sum, { position }) => sum + position.y, 0) / meshes.length,
  );
  scene.dispose();
  return depths;
}

const linkedPlate = {
  name: "linkedPlate",
  title: "links that are locked together sink as the one plate that they make, and come to rest on a floor",
  kind: "regression",
  setup: "2D, a plate of 32 by 2 cells and twice the fluid's density, whole or in four links",
  quick: true,
  async run(context) {
    const whole = await sinkAsync(context, (volume, scene) => [
      addDynamicBody(volume, createBox(scene, vec(1, 0.06, 1)), 2000).mesh,
    ]);
    const linked = await sinkAsync(context, (volume, scene) => {
      const robot = addRobot(volume, scene, { count: 4, thickness: 0.06, density: 2000 });
      const plugin = scene.getPhysicsEngine().getPhysicsPlugin();
      const LOCKED = 2;
      robot.hinges.forEach((hinge) => plugin.setAxisMode(hinge, PhysicsConstraintAxis.ANGULAR_X, LOCKED));
      return robot.links.map(({ mesh }) => mesh);
    });
    return [
      near("depth after 0.3 s, m", linked[2], whole[2], 0.1),
      near("depth after 1 s, m", linked[9], whole[9], 0.1),
      near("depth after 4 s, m", linked.at(-1), 0.47, 0.01),
    ];
  },
};

export default [linkedSteps, linkedHard, linkedPlate];
