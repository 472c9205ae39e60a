import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateLathe } from "@babylonjs/core/Meshes/Builders/latheBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { CreateFoil } from "babylon-immersed-fluid";
import { METAL, paint } from "../shared/studio.js";

/** Of the main wing, in m. The last two are how far its tips lie behind its root, and above it. */
export const WING = { span: 2, chord: 0.58, taper: 0.55, sweep: 0.12, dihedral: 0.07 };

/** The fuselage's radius at places along it, in m. */
const PROFILE = [
  [0, -0.86],
  [0.045, -0.82],
  [0.09, -0.72],
  [0.118, -0.56],
  [0.13, -0.3],
  [0.122, 0],
  [0.095, 0.35],
  [0.06, 0.7],
  [0.03, 0.98],
  [0, 1.02],
];

/** Half a tapered wing, from its root at z = 0 toward the side given. */
function createPanel(scene: Scene, naca: string, shape: typeof WING, side: number): Mesh {
  const { span, chord, taper, sweep, dihedral } = shape;
  const panel = CreateFoil("panel", { naca, chord, span: 1, tessellation: 24 }, scene);
  panel.updateMeshPositions((positions) => {
    for (let at = 0; at < positions.length; at += 3) {
      const out = 0.5 + side * positions[at + 2];
      const scale = 1 + (taper - 1) * out;
      positions[at] = scale * positions[at] + sweep * out;
      positions[at + 1] = scale * positions[at + 1] + dihedral * out;
      positions[at + 2] = (side * out * span) / 2;
    }
  });
  panel.refreshBoundingInfo();
  return panel;
}

/** A model aircraft with its nose to −x, and its main wing at the origin. The fuselage holds the other parts. */
export function createAirframe(scene: Scene): Mesh {
  const shape = PROFILE.map(([radius, along]) => new Vector3(radius, along, 0));
  const fuselage = CreateLathe("aircraft", { shape, tessellation: 24 }, scene);
  fuselage.rotation.z = -Math.PI / 2;
  fuselage.bakeCurrentTransformIntoVertices();
  paint(fuselage, "#f4f6fa");
  function add(part: Mesh, color: string, x: number, y: number, finish = {}): Mesh {
    paint(part, color, finish);
    part.position.set(x, y, 0);
    part.parent = fuselage;
    return part;
  }
  const tail = { span: 0.8, chord: 0.3, taper: 0.55, sweep: 0.08, dihedral: 0 };
  for (const side of [-1, 1]) {
    add(createPanel(scene, "4415", WING, side), "#f0452f", -0.1, -0.06);
    add(createPanel(scene, "0012", tail, side), "#f0452f", 0.82, 0.02);
  }
  const fin = createPanel(scene, "0012", { ...tail, chord: 0.36, span: 0.7, sweep: 0.16 }, 1);
  add(fin, "#f4f6fa", 0.78, 0.02).rotation.x = -Math.PI / 2;
  add(
    CreateSphere("canopy", { diameter: 0.19, diameterX: 0.55, segments: 12 }, scene),
    "#2d5f94",
    -0.3,
    0.09,
    METAL,
  );
  return fuselage;
}
