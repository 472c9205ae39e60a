// Meshes that deform, each with a function that poses it for a time from 0 to 1. Sizes are in m.
import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCapsule } from "@babylonjs/core/Meshes/Builders/capsuleBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget.js";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";

function addMorph(mesh, change) {
  const target = new MorphTarget("target", 0, mesh.getScene());
  target.setPositions(mesh.getVerticesData("position").map(change));
  mesh.morphTargetManager = new MorphTargetManager(mesh.getScene());
  mesh.morphTargetManager.addTarget(target);
  return target;
}

/** A capsule along y that bends at its middle, by a bone that is linked to a node as in glTF, and swells. */
export function createArm(scene) {
  const mesh = CreateCapsule("arm", { height: 2, radius: 0.3, subdivisions: 16, tessellation: 24 }, scene);
  const skeleton = (mesh.skeleton = new Skeleton("arm", "arm", scene));
  const elbow = new TransformNode("elbow", scene);
  const upper = new Bone("upper", skeleton, null, Matrix.Identity());
  new Bone("lower", skeleton, upper, Matrix.Identity()).linkTransformNode(elbow);
  const heights = [...mesh.getVerticesData("position")].filter((_, at) => at % 3 === 1);
  const shares = heights.map((y) => Math.min(1, Math.max(0, 0.5 + y / 1.2)));
  mesh.setVerticesData(
    "matricesIndices",
    shares.flatMap(() => [0, 1, 0, 0]),
  );
  mesh.setVerticesData(
    "matricesWeights",
    shares.flatMap((share) => [1 - share, share, 0, 0]),
  );
  const swelling = addMorph(mesh, (value, at) => (at % 3 === 1 ? value : 1.2 * value));
  const pose = (time) => {
    elbow.rotation.z = 0.7 * time;
    swelling.influence = time;
  };
  return { mesh, pose };
}

/** A sphere of radius 0.5 that a morph target swells to 0.6. */
export function createBalloon(scene) {
  const mesh = CreateSphere("balloon", { segments: 24 }, scene);
  const swelling = addMorph(mesh, (value) => 1.2 * value);
  return { mesh, pose: (time) => (swelling.influence = time) };
}

/** A sheet whose vertices are edited into a wave. */
export function createFlag(scene) {
  const mesh = CreateGround("flag", { width: 2, height: 1, subdivisions: 20, updatable: true }, scene);
  const flat = mesh.getVerticesData("position").slice();
  const pose = (time) => {
    const waved = flat.map((value, at) => (at % 3 === 1 ? 0.25 * time * Math.sin(3 * flat[at - 1]) : value));
    mesh.updateVerticesData("position", waved);
  };
  return { mesh, pose, options: { deforming: true } };
}
