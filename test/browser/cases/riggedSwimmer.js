// The steps of docs/swimmers.md.
import "@babylonjs/core/Animations/animatable.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { TravellingWave } from "babylon-immersed-fluid";
import { peak, vec } from "../../support/scenes/measures.js";
import { createRiggedFishUrl } from "../../support/scenes/riggedFish.js";
import { measureSolid } from "../../support/scenes/swimmers.js";
import { createHavokScene, createVolumeAsync, NEAR_VACUUM, stepAsync } from "../../support/scenes/world.js";

const LENGTH = 0.5;
const STEPS_A_CYCLE = 20;
/** In a whole episode, and in one that only needs the fish to bend. */
const [STEPS, FEW_STEPS] = [30, 12];
/** The loader mirrors the fish in a left-handed scene. Its markers then fall elsewhere, on a body 3 cells wide. */
const MIRROR_TOLERANCE = 0.05;
const LIQUID = { density: 1000, kinematicViscosity: 2e-4 };

/** Each sets the fish moving, once a second. */
const gaits = {
  Clip: ({ animationGroups: [clip] }) => {
    clip.start(true);
    clip.goToFrame(clip.from);
  },
  Wave: ({ skeletons: [skeleton] }, fish, { system }) => {
    const spine = skeleton.bones.filter(({ name }) => /spine/i.test(name));
    const wave = new TravellingWave({
      length: LENGTH,
      frequency: 1,
      wavelength: 0.8 * LENGTH,
      amplitude: (share) => LENGTH * (0.05 + 0.04 * share),
      rampTime: 0.5,
      forward: vec(0, 0, 1),
      sideways: vec(1, 0, 0),
    });
    system.onBeforeStepObservable.add(({ time }) => wave.pose(fish, spine, time));
  },
};

async function createSwimmerAsync(context, gait, { fluid = LIQUID, rightHanded = false } = {}) {
  const scene = createHavokScene(context, { gravity: 0, rightHanded });
  const gltf = { animationStartMode: 0, skipMaterials: true };
  const model = await ImportMeshAsync(createRiggedFishUrl(), scene, { pluginOptions: { gltf } });
  const [root, skin] = model.meshes;
  const { min, max } = root.getHierarchyBoundingVectors();
  const scale = LENGTH / (max.z - min.z);
  const fish = new TransformNode("fish", scene);
  root.parent = fish;
  root.scaling.scaleInPlace(scale);
  root.position = Vector3.Center(min, max).scale(-scale);

  const sea = await createVolumeAsync(scene, {
    size: vec(0.8, 0.5, 1.6).scale(LENGTH),
    center: vec(0, 0, -0.1 * LENGTH),
    cellSize: LENGTH / 20,
    fluid,
    follow: fish,
  });
  gaits[gait](model, fish, sea);
  const body = sea.addBody(fish);
  const mass = LIQUID.density * body.displacedVolume;
  new PhysicsAggregate(fish, PhysicsShapeType.SPHERE, { mass, radius: 0.1 * LENGTH }, scene);
  const swimming = sea.recordSwimming(body, { frequency: 1, forward: vec(0, 0, 1) });

  /** Gives the path of the drawn centroid, and of the tail's tip, in lengths. */
  async function swimAsync(steps = STEPS) {
    const drawn = await stepAsync(sea, steps, 1 / STEPS_A_CYCLE, () => measureSolid(skin));
    return {
      path: drawn.map(({ centroid }) => centroid.scale(1 / LENGTH)),
      tail: drawn.map(({ points }) => points.at(-1).scale(1 / LENGTH)),
      cycle: swimming.lastCycle,
    };
  }
  return { scene, system: sea.system, swimAsync };
}

async function swimOnceAsync(context, gait, options, steps) {
  const { scene, swimAsync } = await createSwimmerAsync(context, gait, options);
  const episode = await swimAsync(steps);
  scene.dispose();
  return episode;
}

const widestGap = (path, other) => peak(path.map((point, at) => Vector3.Distance(point, other[at])));

async function checkAsync(context, gait) {
  const { scene, system, swimAsync } = await createSwimmerAsync(context, gait);
  const { path, cycle } = await swimAsync();
  await system.resetAsync();
  const again = await swimAsync(FEW_STEPS);
  scene.dispose();
  const mirrored = await swimOnceAsync(context, gait, { rightHanded: true });
  const dry = await swimOnceAsync(context, gait, { fluid: NEAR_VACUUM }, FEW_STEPS);

  const advance = path.at(-1).z - path.at(-1 - STEPS_A_CYCLE).z;
  const sways = dry.tail.map(({ x }) => x);
  return [
    { label: "advance in the last cycle, in lengths", measured: advance, atLeast: 0.05 },
    {
      label: "the recorded advance",
      measured: cycle.velocity.z / LENGTH,
      reference: advance,
      tolerance: 0.05,
    },
    { label: "change in the path after a reset", measured: widestGap(again.path, path), equals: 0 },
    {
      label: "speed in a right-handed scene",
      measured: mirrored.cycle.speed,
      reference: cycle.speed,
      tolerance: MIRROR_TOLERANCE,
    },
    {
      label: "power in a right-handed scene",
      measured: mirrored.cycle.power,
      reference: cycle.power,
      tolerance: MIRROR_TOLERANCE,
    },
    {
      label: "in a near vacuum, the tail's travel, in lengths",
      measured: Math.max(...sways) - Math.min(...sways),
      atLeast: 0.1,
    },
    {
      label: "in a near vacuum, the drawn centroid's, in lengths",
      measured: peak(dry.path.map((point) => Vector3.Distance(point, dry.path[0]))),
      atMost: 0.003,
    },
  ];
}

export default Object.keys(gaits).map((gait) => ({
  name: `riggedSwimmer${gait}`,
  title: `a rigged glTF fish swims by a ${gait.toLowerCase()}, and only where there is fluid to push`,
  run: (context) => checkAsync(context, gait),
}));
