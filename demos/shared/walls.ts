// The walls of a tank, which the fluid does not know.
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector4, type Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { MATT, paint, UNLIT } from "./studio.js";

/** Thin bars along the edges of a box at the origin. */
export function addFrame(scene: Scene, size: Vector3): void {
  const thickness = size.length() / 260;
  const sides = size.asArray();
  const bars = Array.from({ length: 12 }, (_, edge) => {
    const along = edge >> 2;
    const signs = [0, edge & 1 ? 1 : -1, edge & 2 ? 1 : -1];
    const bar = CreateBox("frame", {}, scene);
    bar.scaling.fromArray(sides.map((side, axis) => thickness + (axis === along ? side : 0)));
    bar.position.fromArray(sides.map((side, axis) => (signs[(axis + 3 - along) % 3] * side) / 2));
    return bar;
  });
  const frame = Mesh.MergeMeshes(bars);
  if (frame) {
    paint(frame, "#3f5a80");
    frame.isPickable = false;
  }
}

/** The floor and the far walls of a box at the origin, in pale tiles that show how the water bends the light. */
export function addTiles(scene: Scene, size: Vector3): void {
  const [side, texels] = [size.y / 8, 32];
  const counts = size.asArray().map((length) => Math.round(length / side));
  // The axes that u and v run along, on each pair of faces.
  const faceUV = [
    [0, 1],
    [1, 2],
    [2, 0],
  ].flatMap(([u, v]) => [0, 1].map(() => new Vector4(0, 0, counts[u], counts[v])));
  const options = { width: size.x, height: size.y, depth: size.z, faceUV, sideOrientation: Mesh.BACKSIDE };
  const walls = CreateBox("tiles", options, scene);
  const pixels = Uint8Array.from({ length: 4 * texels ** 2 }, (_, index) =>
    index % 4 < 3 && ((index >> 2) % texels < 2 || index < 8 * texels) ? 150 : 255,
  );
  const texture = RawTexture.CreateRGBATexture(pixels, texels, texels, scene);
  texture.wrapU = texture.wrapV = RawTexture.WRAP_ADDRESSMODE;
  paint(walls, "#c4d2de", { ...MATT, albedoTexture: texture });
  walls.isPickable = false;
}

/** The far walls of a box at the origin, in a blue that deepens downwards. */
export function addWaterBackdrop(scene: Scene, size: Vector3): void {
  const options = { width: size.x, height: size.y, depth: size.z, sideOrientation: Mesh.BACKSIDE };
  const walls = CreateBox("backdrop", options, scene);
  const [deep, shallow] = ["#08182e", "#0f3c5c"].map((hex) => Color3.FromHexString(hex));
  const normals = walls.getVerticesData("normal") ?? [];
  const positions = walls.getPositionData() ?? [];
  const shades = Array.from({ length: walls.getTotalVertices() }, (_, vertex) => {
    const shade = 1 + 0.4 * normals[3 * vertex + 1] - 0.2 * Math.abs(normals[3 * vertex]);
    return (positions[3 * vertex + 1] > 0 ? shallow : deep).scale(shade).toLinearSpace().toColor4().asArray();
  });
  walls.setVerticesData("color", shades.flat());
  paint(walls, "#ffffff", UNLIT);
  walls.isPickable = false;
}
