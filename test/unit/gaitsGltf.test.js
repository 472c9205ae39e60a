import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import "@babylonjs/loaders/glTF/glTFFileLoader.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TravellingWave } from "../../dist/plugin/index.js";
import { range, vec } from "../support/scenes/measures.js";
import { createScene, drawnVertices } from "./meshScene.js";

const JOINTS = 8;

/** A ribbon 1 m long with its nose to +z, whose spine of joints runs along their own y, as modelling tools write it. */
function createRibbonGltf() {
  const turn = Quaternion.RotationAxis(vec(1, 0, 0), -Math.PI / 2);
  const zOf = (at) => 0.5 - at / JOINTS;
  const vertices = range(2 * JOINTS + 2).map((vertex) => ({ at: vertex >> 1, y: 0.1 * (vertex % 2) }));
  const inverseBind = (at) => Matrix.Compose(Vector3.One(), turn, vec(0, 0, zOf(at))).invert();
  const arrays = [
    ["VEC3", 3, Float32Array.from(vertices.flatMap(({ at, y }) => [0, y, zOf(at)]))],
    ["VEC4", 4, Uint16Array.from(vertices.flatMap(({ at }) => [Math.min(at, JOINTS - 1), 0, 0, 0]))],
    ["VEC4", 4, Float32Array.from(vertices.flatMap(() => [1, 0, 0, 0]))],
    ["MAT4", 16, Float32Array.from(range(JOINTS).flatMap((at) => [...inverseBind(at).m]))],
    ["SCALAR", 1, Uint16Array.from(range(2 * JOINTS).flatMap((first) => [first, first + 1, first + 2]))],
  ];
  const joints = range(JOINTS).map((at) => ({
    ...(at === 0
      ? { translation: [0, 0, 0.5], rotation: turn.asArray() }
      : { translation: [0, 1 / JOINTS, 0] }),
    children: at + 1 < JOINTS ? [at + 1] : undefined,
  }));
  return JSON.stringify({
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0, JOINTS] }],
    nodes: [...joints, { mesh: 0, skin: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, JOINTS_0: 1, WEIGHTS_0: 2 }, indices: 4 }] }],
    skins: [{ joints: range(JOINTS), inverseBindMatrices: 3 }],
    buffers: arrays.map(([, , { buffer, byteLength }]) => ({
      byteLength,
      uri: `data:application/octet-stream;base64,${Buffer.from(buffer).toString("base64")}`,
    })),
    bufferViews: arrays.map(([, , { byteLength }], buffer) => ({ buffer, byteLength })),
    accessors: arrays.map(([type, size, values], bufferView) => ({
      bufferView,
      type,
      count: values.length / size,
      componentType: values instanceof Float32Array ? 5126 : 5123,
    })),
  });
}

test.each([false, true])("a glTF model's skin follows the wave, right-handed: %s", async (rightHanded) => {
  const scene = createScene();
  scene.useRightHandedSystem = rightHanded;
  const options = { pluginOptions: { gltf: { skipMaterials: true } } };
  const { meshes, skeletons } = await ImportMeshAsync(`data:${createRibbonGltf()}`, scene, options);
  const [root, ribbon] = meshes;
  root.position.set(1, 2, 3);
  const axes = { forward: vec(0, 0, 1), sideways: vec(1, 0, 0) };
  const wave = new TravellingWave({ length: 1, frequency: 1, amplitude: 0.08, ...axes });
  wave.pose(root, skeletons[0].bones, 1.3);
  const toRoot = root.computeWorldMatrix(true).clone().invert();
  const points = drawnVertices(ribbon, ribbon.computeWorldMatrix(true).multiply(toRoot));
  expect(points).toHaveLength(2 * JOINTS + 2);
  for (const [vertex, { x }] of points.entries()) {
    expect(x).toBeCloseTo(0.08 * Math.sin(2 * Math.PI * ((vertex >> 1) / JOINTS - 1.3)), 2);
  }
  scene.dispose();
});
