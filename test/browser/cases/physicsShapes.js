import "@babylonjs/core/Meshes/instancedMesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { PhysicsShapeContainer, PhysicsShapeSphere } from "@babylonjs/core/Physics/v2/physicsShape.js";
import { addDynamicBody, createSphere, meshVolume } from "../../support/scenes/bodies.js";
import { group } from "../../support/scenes/boxVariants.js";
import { vec } from "../../support/scenes/measures.js";
import { createTankAsync, WATER } from "../../support/scenes/tank.js";
import { stepAsync } from "../../support/scenes/world.js";

const DIAMETER = 0.2;
const PLACES = [vec(-0.2, 0, 0), vec(0.2, 0, 0)];

const sphereShape = (scene, center = vec(0, 0, 0)) => new PhysicsShapeSphere(center, DIAMETER / 2, scene);

function createDynamic(mesh, shape) {
  const physics = new PhysicsBody(mesh, PhysicsMotionType.DYNAMIC, false, mesh.getScene());
  physics.shape = shape;
  return physics;
}

/** Each puts two spheres of these densities at `PLACES`, and returns a reader of their vertical velocities. */
const pairs = {
  meshes(scene, volume, densities) {
    const bodies = PLACES.map((place, i) =>
      addDynamicBody(volume, createSphere(scene, DIAMETER, place), densities[i]),
    );
    return () => bodies.map(({ physics }) => physics.getLinearVelocity().y);
  },
  instances(scene, volume, densities) {
    const source = createSphere(scene, DIAMETER, vec(0, 50, 0));
    const bodies = PLACES.map((place, i) => {
      const instance = source.createInstance(`instance ${i}`);
      instance.position.copyFrom(place);
      const physics = createDynamic(instance, sphereShape(scene));
      physics.setMassProperties({ mass: densities[i] * meshVolume(source) });
      volume.addBody(instance);
      return physics;
    });
    return () => bodies.map((physics) => physics.getLinearVelocity().y);
  },
  "thin instances"(scene, volume, densities) {
    const mesh = createSphere(scene, DIAMETER);
    const matrices = PLACES.flatMap(({ x, y, z }) => [...Matrix.Translation(x, y, z).asArray()]);
    mesh.thinInstanceSetBuffer("matrix", new Float32Array(matrices), 16, false);
    const physics = createDynamic(mesh, sphereShape(scene));
    densities.forEach((density, thinInstanceIndex) => {
      physics.setMassProperties({ mass: density * meshVolume(mesh) }, thinInstanceIndex);
      volume.addBody(mesh, { thinInstanceIndex });
    });
    return () => PLACES.map((_, index) => physics.getLinearVelocity(index).y);
  },
  compound(scene, volume, densities) {
    const parts = PLACES.map((place) => createSphere(scene, DIAMETER, place));
    const root = group(scene, parts);
    const shape = new PhysicsShapeContainer(scene);
    for (const place of PLACES) shape.addChild(sphereShape(scene, place));
    const physics = createDynamic(root, shape);
    physics.setMassProperties({ mass: (densities[0] + densities[1]) * meshVolume(parts[0]) });
    volume.addBody(root);
    return () => PLACES.map(() => physics.getLinearVelocity().y);
  },
};

async function releaseAsync(context, kind, ratios) {
  const { scene, volume } = await createTankAsync(context);
  const densities = ratios.map((ratio) => ratio * WATER);
  const velocities = pairs[kind](scene, volume, densities);
  await stepAsync(volume, 15);
  return velocities();
}

const likeMeshes = (kinds, ratios) => async (context) => {
  const references = await releaseAsync(context, "meshes", ratios);
  const rows = [];
  for (const kind of kinds) {
    for (const [index, measured] of (await releaseAsync(context, kind, ratios)).entries()) {
      const label = `${kind}, ratio ${ratios[index]}: velocity, m/s`;
      rows.push({ label, measured, reference: references[index], tolerance: 0.03 });
    }
  }
  return rows;
};

export default [
  {
    name: "instancedBodies",
    title: "instances and thin instances rise and sink as meshes do",
    run: likeMeshes(["instances", "thin instances"], [0.5, 2]),
  },
  {
    name: "compoundBody",
    title: "two spheres in a compound shape sink as they do apart",
    run: likeMeshes(["compound"], [2, 2]),
  },
  {
    name: "centreOfMass",
    title: "a neutral sphere weighted on one side turns that side down",
    async run(context) {
      const { scene, volume } = await createTankAsync(context, {
        fluid: { density: WATER, kinematicViscosity: 5e-3 },
      });
      const { mesh, physics, mass } = addDynamicBody(volume, createSphere(scene, DIAMETER), WATER);
      physics.setMassProperties({ mass, centerOfMass: vec(0.04, 0, 0) });
      await stepAsync(volume, 120);
      const heavySide = vec(1, 0, 0).applyRotationQuaternion(mesh.rotationQuaternion);
      return [
        { label: "y of the heavy side's direction", measured: heavySide.y, atMost: -0.98 },
        { label: "shift of the sphere, m", measured: mesh.position.length(), atMost: 0.08 },
      ];
    },
  },
];
