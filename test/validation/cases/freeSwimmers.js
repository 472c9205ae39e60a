import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateEel } from "babylon-immersed-fluid";
import { createBox } from "../../support/scenes/bodies.js";
import { addBone, addMorphTarget, positionsOf } from "../../support/scenes/deformers.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { addRobot, driveByMotors, driveByTorques } from "../../support/scenes/robot.js";
import { addEel, addSwimmer, measureSolid } from "../../support/scenes/swimmers.js";
import { createHavokScene, createVolumeAsync, NEAR_VACUUM, stepAsync } from "../../support/scenes/world.js";

const WATER = { density: 1000, kinematicViscosity: 1e-3 };

async function createPoolAsync(context, fluid, { gravity = 0, cells = 32 } = {}) {
  const scene = createHavokScene(context, { gravity });
  const volume = await createVolumeAsync(scene, {
    size: vec(3, 2, 1),
    cellSize: 1 / cells,
    dimensions: 2,
    boundaries: "periodic",
    fluid,
  });
  return { scene, volume };
}

const drawn = (swimmer) => ({ ...swimmer, centre: () => measureSolid(swimmer.mesh).centroid });

/** Each adds a swimmer of length 1 and density 1000 that beats once a second. */
const swimmers = {
  "edited vertices": (volume, scene) => drawn(addEel(volume, scene)),
  "links on motors": (volume, scene) => {
    const robot = addRobot(volume, scene);
    driveByMotors(volume, robot, "position");
    return robot;
  },
  "links on torques": (volume, scene, stiffness = 500) => {
    const robot = addRobot(volume, scene);
    driveByTorques(volume, robot, { stiffness, damping: stiffness / 500 });
    return robot;
  },
};

const swimmerMomentum = {
  name: "swimmerMomentum",
  title: "an animated or jointed swimmer moves, and with the fluid keeps its momentum",
  kind: "exact",
  setup:
    "2D periodic box, 32 cells a length, two cycles in 400 steps each; the robot is eight neutral links, one cell thick; the error is the worst of twenty readings a cycle, over the swimmer's greatest momentum",
  async run(context) {
    const rows = [];
    for (const [name, add] of Object.entries(swimmers)) {
      const { scene, volume } = await createPoolAsync(context, WATER);
      const swimmer = add(volume, scene);
      const start = swimmer.centre();
      const records = [];
      while (records.length < 40) {
        await stepAsync(volume, 20, 1 / 400);
        const own = swimmer.velocity().scale(swimmer.mass);
        records.push({
          own: own.length(),
          total: own.add((await volume.getDiagnosticsAsync()).momentum).length(),
        });
      }
      rows.push(
        { label: `${name}: advance, lengths`, measured: start.x - swimmer.centre().x, atLeast: 0.1 },
        {
          label: `${name}: total momentum`,
          measured: peak(records.map(({ total }) => total)) / peak(records.map(({ own }) => own)),
          atMost: 0.02,
        },
      );
      scene.dispose();
    }
    return rows;
  },
};

/** A morph target curls an eel into an arc, and back. */
function addCurlingEel(volume, scene, options) {
  const mesh = CreateEel("eel", { tessellation: 24 }, scene);
  const curled = positionsOf(mesh).map((value, at, all) =>
    at % 3 === 1 ? value + 0.3 * (all[at - 1] + 0.5) ** 2 : value,
  );
  const target = addMorphTarget(mesh, curled);
  volume.system.onBeforeStepObservable.add(
    ({ time }) => (target.influence = Math.sin(2 * Math.PI * time) ** 2),
  );
  return drawn(addSwimmer(volume, mesh, options));
}

/** The farthest that a swimmer's centre goes from where it began, in a time. */
async function wanderAsync(volume, swimmer, seconds, steps = 60) {
  const start = swimmer.centre();
  return peak(
    await stepAsync(volume, steps * seconds, 1 / steps, () => Vector3.Distance(swimmer.centre(), start)),
  );
}

const swimmerVacuum = {
  name: "swimmerVacuum",
  title: "with no fluid to push, an animated or jointed swimmer's centre of mass stays still",
  kind: "exact",
  setup:
    "3D, 32 cells a length, at a millionth of the swimmer's density, for two cycles; centres come from the meshes' own triangles; lengths",
  async run(context) {
    const kinds = {
      ...swimmers,
      "links on torques": (volume, scene) => swimmers["links on torques"](volume, scene, 5),
      "a morph target": addCurlingEel,
      "a morph target, outside the volume": (volume, scene) => {
        const eel = addCurlingEel(volume, scene);
        eel.physics.disablePreStep = false;
        eel.mesh.position.y = 5;
        return eel;
      },
    };
    const rows = [];
    for (const [name, add] of Object.entries(kinds)) {
      const isOutside = name.includes("outside");
      const scene = createHavokScene(context, { gravity: 0 });
      const volume = await createVolumeAsync(scene, {
        size: vec(1.5, 0.75, 0.25),
        resolution: 48,
        fluid: isOutside ? WATER : NEAR_VACUUM,
      });
      // Havok keeps the momentum of links to rounding. That of an animated mesh is summed over a sample of its points.
      const atMost = name.startsWith("links") ? 2e-5 : 1e-3;
      rows.push({ label: name, measured: await wanderAsync(volume, add(volume, scene), 2), atMost });
      scene.dispose();
    }
    return rows;
  },
};

const recoil = {
  name: "recoil",
  title:
    "an animation that only slides and turns a free body does nothing at all, and one taken for massless does",
  kind: "exact",
  setup:
    "2D; a bone carries a neutral box one length along and a radian round, under gravity; the farthest that a vertex goes, in lengths",
  quick: true,
  async run(context) {
    const moveAsync = async (options) => {
      const { scene, volume } = await createPoolAsync(context, WATER, { gravity: 9.81, cells: 16 });
      const mesh = createBox(scene, vec(1, 0.5, 1));
      const bone = addBone(mesh);
      volume.system.onBeforeStepObservable.add(({ time }) => {
        const share = Math.sin(Math.PI * time) ** 2;
        bone.position = vec(0.6 * share, 0.8 * share, 0);
        bone.rotationQuaternion = Quaternion.RotationAxis(vec(0, 0, 1), share);
      });
      addSwimmer(volume, mesh, options);
      const { points } = measureSolid(mesh);
      const farthest = () =>
        peak(measureSolid(mesh).points.map((point, at) => Vector3.Distance(point, points[at])));
      const moved = peak(await stepAsync(volume, 30, 1 / 60, farthest));
      scene.dispose();
      return moved;
    };
    return [
      { label: "with recoil", measured: await moveAsync({}), atMost: 0.01 },
      { label: "with recoil: false", measured: await moveAsync({ recoil: false }), atLeast: 0.2 },
    ];
  },
};

export default [swimmerMomentum, swimmerVacuum, recoil];
