// Small scenes that between them use every kind of body, grid and term, on the public API alone.
// `npm run compare` runs them. The saved states in test/headless/fixtures are of them, so none may ever change.
import "@babylonjs/core/Animations/animatable.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { Fluids } from "babylon-immersed-fluid";
import { Tissue, Windkessel } from "babylon-immersed-fluid/tissue";
import { addDynamicBody, createBox, createSphere } from "./bodies.js";
import { vec } from "./measures.js";
import { createRiggedFishUrl } from "./riggedFish.js";
import { define, SAVED_SCENES } from "./savedScenes.js";
import { createCapsule, createSheet } from "./soft.js";
import { GRAVITY } from "./world.js";

const COARSE_3D = { dimensions: 3, cellSize: 1 / 12 };

/** A sheet across a 2D pool, at `x`. */
const createCap = (scene, x) => createSheet(scene, 1, 1, (s, t) => vec(x, s - 0.5, t - 0.5));

async function addSkinnedFishAsync(volume, scene) {
  const gltf = { animationStartMode: 0, skipMaterials: true };
  const model = await ImportMeshAsync(createRiggedFishUrl(), scene, { pluginOptions: { gltf } });
  const fish = new TransformNode("fish", scene);
  model.meshes[0].parent = fish;
  model.meshes[0].scaling.scaleInPlace(1 / 40);
  model.animationGroups[0].start(true);
  model.animationGroups[0].goToFrame(0);
  const mass = 1000 * volume.addBody(fish).displacedVolume;
  new PhysicsAggregate(fish, PhysicsShapeType.SPHERE, { mass, radius: 0.1 }, scene);
}

export const REFERENCE_SCENES = {
  rigid: SAVED_SCENES["a cube that lands, in 3D"],
  light: define({ contain: true }, GRAVITY, (volume, scene) => {
    addDynamicBody(volume, createSphere(scene, 0.3, vec(-0.3, -0.25, 0)), 50);
  }),
  linkage: SAVED_SCENES["a jointed robot"],
  skinnedSwimmer: define(
    { dimensions: 3, size: vec(0.75, 0.5, 1.5), cellSize: 1 / 16 },
    0,
    addSkinnedFishAsync,
  ),
  flag: define({ ...COARSE_3D, flow: vec(1.5, 0, 0) }, 2, (volume, scene) => {
    const cloth = createSheet(scene, 6, 4, (s, t) => vec(0.6 * s - 0.5, 0.4 * (t - 0.5), 0.1 * s));
    const pinned = ({ x }) => x < -0.49;
    volume.addSoftBody(cloth, { density: 2000, thickness: 0.02, youngModulus: 2e5, pinned });
  }),
  softSolid: SAVED_SCENES["a soft block on a swinging crate"],
  muscles: SAVED_SCENES["a muscle"],
  port: define(
    { boundaries: { xMin: { type: "pressure", pressure: 2000 }, xMax: "outflow" } },
    0,
    (volume, scene) => {
      const direction = vec(1, 0, 0);
      const outlet = volume.addPort(createCap(scene, 0.5), { flowRate: 0, direction });
      new Windkessel(outlet, { impedance: 4e3, compliance: 1e-4, resistance: 2e4 });
      const pump = createSheet(scene, 1, 1, (s, t) => vec(-0.4, 0.3 * s, t - 0.5));
      volume.addPort(pump, { flowRate: 0.1, direction });
    },
  ),
  tissue: define(
    { size: vec(0.16, 0.08, 1), cellSize: 0.01, fluid: { density: 1000, kinematicViscosity: 5e-4 } },
    0,
    async (volume, scene) => {
      const strip = createSheet(scene, 8, 1, (s, t) => vec(0.08 * (s - 0.5), 0, t - 0.5));
      const body = volume.addSoftBody(strip, {
        density: 1000,
        thickness: 0.01,
        elementSize: 0.01,
        youngModulus: 2e4,
        damping: 0.01,
        fibers: { direction: vec(1, 0, 0), modulus: 0 },
      });
      await Tissue.CreateAsync(volume, body, {
        conductivity: { along: 0.3, across: 0.3 },
        stimuli: [{ where: ({ x }) => x < -0.02, current: 1e5 }],
        tension: { peak: 4000, riseTime: 0.1 },
      });
    },
  ),
  following: SAVED_SCENES["an animated eel"],
  stretched: define(
    { flow: vec(1, 0, 0), refine: { center: vec(-0.3, 0, 0), size: vec(0.8, 0.5, 1), growth: 1.2 } },
    0,
    (volume, scene) => volume.addBody(createSphere(scene, 0.3, vec(-0.4, 0.02, 0))),
  ),
  subgrid: define({ ...COARSE_3D, fluid: Fluids.Water, flow: vec(2, 0, 0) }, 0, (volume, scene) => {
    volume.addBody(createSphere(scene, 0.4, vec(-0.4, 0.02, 0)));
  }),
  creeping: SAVED_SCENES["pressure faces, a jet and a scripted paddle in honey"],
  thinning: define(
    {
      fluid: {
        density: 1000,
        kinematicViscosity: 2e-4,
        shearThinning: { restViscosity: 5, relaxationTime: 1, powerIndex: 0.4 },
      },
      forcing: { scheme: "hybrid", tolerance: 2e-3 },
      boundaries: { xMin: "periodic", xMax: "periodic", yMax: { type: "wall", velocity: vec(1, 0, 0) } },
    },
    0,
    (volume, scene) => {
      volume.addBody(createBox(scene, vec(0.3, 0.2, 1), vec(0.5, 0.1, 0)));
      volume.addFan({ position: vec(-0.5, 0, 0), radius: 0.2, direction: vec(1, 0.3, 0), thrust: 300 });
      volume.addStirrer({ position: vec(0, -0.2, 0), radius: 0.15, spin: vec(0, 0, 8) });
    },
  ),
  capsules: define({ ...COARSE_3D, contain: true }, GRAVITY, (volume, scene) => {
    const shell = { thickness: 0.03, youngModulus: 1e5 };
    volume.addSoftBody(createCapsule(scene, 0.2, 2, vec(0, -0.25, 0)), { ...shell, density: 1000 });
    const upper = createCapsule(scene, 0.2, 2, vec(0.05, 0.22, 0));
    volume.addSoftBody(upper, { ...shell, density: 8000, loads: "stresses" });
  }),
};
