import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateRibbon } from "@babylonjs/core/Meshes/Builders/ribbonBuilder.js";
import { CreateTube } from "@babylonjs/core/Meshes/Builders/tubeBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { paint, TWO_SIDED } from "../shared/studio.js";

export const [LENGTH, BEAM, HEIGHT] = [3.2, 1.4, 0.85];

/** A closed ring round the hull, at a share of the way from the stern to the bow. */
function sectionAt(along: number, scale = 1): Vector3[] {
  const fullness = along < 0.45 ? 0.86 + 0.31 * along : Math.max(0.02, 1 - ((along - 0.45) / 0.55) ** 2.3);
  const [deck, keel] = [HEIGHT * (0.45 + 0.2 * along ** 2), HEIGHT * (-0.5 + 0.75 * along ** 7)];
  const half = [
    [0, 0],
    [0.5, 0.07],
    [0.8, 0.25],
    [0.94, 0.6],
    [1, 0.97],
    [1, 1],
    [0.93, 1],
  ];
  const ring = [...half, ...half.toReversed().map(([out, up]) => [-out, up])];
  return ring.map(
    ([out, up]) =>
      new Vector3(
        LENGTH * (along - 0.5),
        (keel + up * (deck - keel)) * scale,
        (scale * out * fullness * BEAM) / 2,
      ),
  );
}

/** A small motor launch, with its bow along +x. The hull is a closed solid, and the rest are its children. */
export function createLaunch(scene: Scene): Mesh {
  const stations = [0, 0.002, 0.15, 0.3, 0.45, 0.55, 0.65, 0.75, 0.83, 0.9, 0.96, 1];
  const pathArray = [sectionAt(0, 0), ...stations.map((along) => sectionAt(along))];
  const hull = CreateRibbon("boat", { pathArray }, scene);
  hull.rotationQuaternion = Quaternion.Identity();
  paint(hull, "#e0351f", TWO_SIDED);

  const add = (part: Mesh, color: string, x: number, y: number): void => {
    paint(part, color);
    part.position.set(x, y, 0);
    part.parent = hull;
  };
  add(CreateBox("cabin", { width: 1, height: 0.62, depth: 0.85 }, scene), "#f5f1e6", -0.1, 0.66);
  add(CreateBox("windows", { width: 1.02, height: 0.2, depth: 0.87 }, scene), "#1d3550", -0.1, 0.8);
  add(CreateBox("roof", { width: 1.16, height: 0.06, depth: 0.98 }, scene), "#f5f1e6", -0.1, 1);
  add(CreateCylinder("funnel", { diameter: 0.26, height: 0.8 }, scene), "#ffc857", -0.85, 0.78);
  // A white rail along each side of the deck.
  for (const corner of [5, 8]) {
    const path = stations.map((along) => sectionAt(along)[corner]);
    add(CreateTube("rail", { path, radius: 0.045, tessellation: 8 }, scene), "#f5f1e6", 0, 0);
  }
  return hull;
}
