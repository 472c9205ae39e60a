import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { createBox } from "./bodies.js";

export function createWhiteMaterial(scene) {
  const material = Object.assign(new StandardMaterial("white", scene), { disableLighting: true });
  material.emissiveColor.setAll(1);
  return material;
}

/** White cubes of this side, as thin instances. */
export function createThinPieces(scene, positions, side) {
  const mesh = createBox(scene, side);
  mesh.material = createWhiteMaterial(scene);
  mesh.thinInstanceSetBuffer(
    "matrix",
    Float32Array.from(positions.flatMap(({ x, y, z }) => [...Matrix.Translation(x, y, z).m])),
  );
  return mesh;
}
