import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphereVertexData } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Triangles } from "./triangles.js";

/** Ellipsoids, each with its sides, its centre and its sweep. */
const PARTS = [
  [[1, 0.19, 0.19], [0, 0, 0], 0],
  [[0.26, 0.16, 0.12], [-0.2, 0.05, 0], 0],
  [[0.3, 0.05, 0.6], [0, -0.02, 0.2], 0.35],
  [[0.3, 0.05, 0.6], [0, -0.02, -0.2], -0.35],
  [[0.15, 0.03, 0.42], [0.41, 0.02, 0], 0],
  [[0.16, 0.26, 0.03], [0.41, 0.09, 0], 0],
] as const;

/** A toy aeroplane with its nose to −x, to stand in the tunnel until the user brings a model. */
export function createAeroplane(): Triangles {
  const [first, ...others] = PARTS.map(([sides, center, sweep]) =>
    CreateSphereVertexData({ segments: 12 }).transform(
      Matrix.Compose(
        Vector3.FromArray(sides),
        Quaternion.FromEulerAngles(0, sweep, 0),
        Vector3.FromArray(center),
      ),
    ),
  );
  const { positions, indices } = first.merge(others);
  return { positions: positions ?? [], indices: indices ?? [] };
}
