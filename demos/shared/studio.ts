// The camera, the lights and the scenery, none of which the fluid knows.
import { ArcRotateCamera } from "@babylonjs/core/Cameras/arcRotateCamera.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3, Vector4 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** Lights, and an orbiting camera that keeps a box at the origin in view at any shape of window. Returns the sun. */
export function addStudio(scene: Scene, size: Vector3, { turn = 0, tilt = 0 } = {}): DirectionalLight {
  const radius = 2.2 * size.length();
  const camera = new ArcRotateCamera(
    "camera",
    turn - Math.PI / 2,
    Math.PI / 2 - tilt,
    radius,
    Vector3.Zero(),
    scene,
  );
  camera.minZ = radius / 50;
  camera.lowerRadiusLimit = radius / 3;
  camera.upperRadiusLimit = 2 * radius;
  camera.wheelDeltaPercentage = 0.01;
  camera.attachControl();

  const width = size.x * Math.cos(turn) + size.z * Math.abs(Math.sin(turn));
  const height = size.y * Math.cos(tilt) + size.z * Math.abs(Math.sin(tilt));
  scene.onBeforeRenderObservable.add(() => {
    const aspect = scene.getEngine().getAspectRatio(camera);
    camera.fov = 2 * Math.atan((0.54 * Math.max(height, width / aspect)) / (radius - size.z / 2));
  });

  const sky = new HemisphericLight("sky", Vector3.Up(), scene);
  sky.intensity = 0.6;
  sky.groundColor = new Color3(0.25, 0.4, 0.6);
  sky.specular = Color3.Black();
  const sun = new DirectionalLight("sun", new Vector3(0.5, -0.7, 0.7), scene);
  sun.intensity = 0.55;
  return sun;
}

/** A fixed camera that looks straight at a 2D box at the origin, and leaves the pointer free. */
export function addFlatStudio(scene: Scene, size: Vector3): void {
  addStudio(scene, new Vector3(size.x, size.y, 0).scale(0.94));
  scene.activeCamera?.detachControl();
}

/** Gives a mesh a glossy material of its own, in a CSS hex colour. */
export function paint(mesh: Mesh, color: string): StandardMaterial {
  const material = new StandardMaterial(mesh.name, mesh.getScene());
  material.diffuseColor = Color3.FromHexString(color);
  material.specularColor.setAll(0.5);
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- the rule misreads Babylon's mixins
  mesh.material = material;
  return material;
}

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
  const material = paint(walls, "#b9c6d2");
  material.diffuseTexture = texture;
  material.specularColor.setAll(0);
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
    return (positions[3 * vertex + 1] > 0 ? shallow : deep).scale(shade).toColor4().asArray();
  });
  walls.setVerticesData("color", shades.flat());
  const material = paint(walls, "#ffffff");
  material.disableLighting = true;
  material.emissiveColor = Color3.White();
  walls.isPickable = false;
}
