import { Observable } from "@babylonjs/core/Misc/observable.js";
import { addPhysics, createSphere } from "./bodies.js";
import { vec } from "./measures.js";
import { WATER } from "./tank.js";
import { createHavokScene, createVolumeAsync, FRAME } from "./world.js";

function countObservers(owners) {
  const observables = owners
    .flatMap((owner) => Object.values(owner))
    .filter((value) => value instanceof Observable);
  return observables.reduce((sum, { observers }) => sum + observers.length, 0);
}

async function inventoryAsync(scene, mesh) {
  // Babylon unregisters observers in a later task.
  await new Promise((resolve) => setTimeout(resolve, 10));
  const engine = scene.getEngine();
  return {
    "storage buffers": engine._storageBuffers.length,
    observers: countObservers([engine, scene, mesh]),
    meshes: scene.meshes.length,
    "transform nodes": scene.transformNodes.length,
    "Havok bodies": scene.getPhysicsEngine().getBodies().length,
  };
}

/** Rows that compare a scene before and after rounds of creating, using and disposing a volume. */
export async function leakRowsAsync(context, rounds) {
  const scene = createHavokScene(context, { gravity: 0 });
  const mesh = createSphere(scene, 0.2);
  addPhysics(mesh, WATER);
  const before = await inventoryAsync(scene, mesh);
  for (let round = 0; round < rounds; round++) {
    const volume = await createVolumeAsync(scene, {
      size: vec(0.6, 0.6, 0.6),
      cellSize: 0.05,
      contain: true,
    });
    volume.addBody(mesh);
    volume.addView({ type: round % 2 === 0 ? "tracers" : "slice" });
    await volume.system.stepAsync(FRAME);
    await volume.sampleAsync([vec(0.2, 0, 0)]);
    volume.dispose();
  }
  const after = await inventoryAsync(scene, mesh);
  return Object.keys(before).map((label) => ({ label, measured: after[label], equals: before[label] }));
}
